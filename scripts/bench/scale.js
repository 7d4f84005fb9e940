import pg from 'pg';
import { seconds, withWorkbench } from './workbench.js';

const table = (rows, columns) =>
  `CREATE TABLE t AS SELECT n AS id, ${columns} FROM generate_series(1, ${rows}) n; ALTER TABLE t ADD PRIMARY KEY (id);`;

/** Work whose cost could grow faster than its rows. A run that ends has rebuilt every unique index. */
const CASES = {
  'unique e-mails, phones and user names': (rows) => ({
    sql: `${table(rows, `'user' || n || '@corp.test' AS email, (5550000000 + n)::char(10) AS phone, ('u' || n)::varchar(30) AS login`)}
          CREATE UNIQUE INDEX ON t (lower(email)); ALTER TABLE t ADD UNIQUE (phone), ADD UNIQUE (login)`,
    rules: [
      ['t', 'email', 'fake', 'email'],
      ['t', 'phone', 'fake', 'phone'],
      ['t', 'login', 'fake', 'user_name'],
    ],
  }),
  'unique first names, nearly all colliding': (rows) => ({
    sql: `${table(rows, `'Name' || n AS name`)} ALTER TABLE t ADD UNIQUE (name)`,
    rules: [['t', 'name', 'fake', 'first_name']],
  }),
  'a key carried to as many children': (rows) => ({
    sql: `${table(rows, '1 AS n')} CREATE TABLE child AS SELECT id FROM t; ALTER TABLE child ADD FOREIGN KEY (id) REFERENCES t`,
    rules: [['t', 'id', 'fpe']],
  }),
  shuffle: (rows) => ({ sql: table(rows, `'Town' || n AS city`), rules: [['t', 'city', 'shuffle']] }),
  'sql from another masked table': (rows) => ({
    sql: `${table(rows, `'Name' || n AS name`)} CREATE TABLE copy AS SELECT * FROM t`,
    rules: [
      ['t', 'name', 'fake', 'last_name'],
      ['copy', 'name', 'sql', null, '{"query": "SELECT name FROM t WHERE id = @id"}'],
    ],
  }),
};

function insertSql(rules) {
  const row = (rule) =>
    `('bench', ${[0, 1, 2, 3, 4].map((at) => (rule[at] ? pg.escapeLiteral(rule[at]) : 'NULL'))})`;
  return `INSERT INTO cfg.MaskingConfigTable (DatabaseName, TableName, ColumnName, MaskingRule, MaskingType, Options) VALUES ${rules.map(row)}`;
}

export function benchScale(settings, only = /./) {
  return withWorkbench(settings, async ({ sql, timeRun, freshCopyOf }) => {
    console.log(
      `Whole runs at ${settings.rows.toLocaleString('en-US')} rows, and their time against a quarter of the rows (4.0 is linear)\n`,
    );
    for (const [name, make] of Object.entries(CASES).filter(([title]) => only.test(title))) {
      const runs = [];
      for (const rows of [Math.ceil(settings.rows / 4), settings.rows]) {
        await freshCopyOf('template0');
        await sql('bench', make(rows).sql, 'VACUUM ANALYZE', 'CHECKPOINT');
        await sql('maskwright', 'DELETE FROM cfg.MaskingConfigTable', insertSql(make(rows).rules));
        runs.push(await timeRun(settings));
      }
      const [small, { ms, peakMb }] = runs;
      console.log(
        `${name.padEnd(42)}${seconds(ms).padStart(8)}${`${Math.round(peakMb)} MB`.padStart(9)}${(ms / small.ms).toFixed(1).padStart(6)} ×`,
      );
    }
  });
}
