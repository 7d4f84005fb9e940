import { describe, expect, onTestFinished, test } from 'vitest';
import { UP_TO } from '../support/shop.js';
import { shopQueries, shopTarget } from './conformance/shop.js';
import { engineTarget, maskAndRestore } from './support/engine-target.js';
import { asAdmin, hasMysql, mysqlEngine } from './support/mysql.js';

const engine = mysqlEngine();
const targetOf = (statements: string[], rules) =>
  engineTarget(engine, (database) => database.execute(...statements), rules);
const databaseOf = ({ url }) => new URL(url).username;

describe.skipIf(!hasMysql)('MySQL and MariaDB', () => {
  test('a query through a view is refused until the login can see what the view reads', async () => {
    const target = await targetOf(
      [
        ...['a', 'b'].flatMap((table) => [
          `CREATE TABLE ${table} (id int, x varchar(6))`,
          `INSERT INTO ${table} VALUES (1, 'canary')`,
        ]),
        'CREATE VIEW v AS SELECT id, x FROM b',
      ],
      [
        ['a.x', 'sql', { query: 'SELECT x FROM v WHERE id = @id' }],
        ['b.x', 'sql', { query: `SELECT 'masked, and too long' UNION ALL SELECT 'second' LIMIT 2` }],
      ],
    );
    expect(await target.codes()).toEqual(['bad-query']);
    await target.execute(`GRANT SHOW VIEW ON ${databaseOf(target)}.* TO ${databaseOf(target)}`);
    await target.run();
    expect(await target.rows('SELECT x FROM a')).toEqual([['masked']]);
  });

  test('rows that were written under a lax mode load again', async () => {
    const target = await targetOf(
      [
        'CREATE TABLE t (name varchar(20), digest varbinary(4), zip varchar(9) CHECK (zip > 0), n int AS (CAST(zip AS UNSIGNED)) STORED, v int AS (zip + 1))',
        `INSERT INTO t (name, digest, zip) VALUES ('canary', 'abcd', '12-3')`,
      ],
      [
        ['t.name', 'fake last_name'],
        ['t.digest', 'hash'],
      ],
    );
    await maskAndRestore(target, ['SELECT name, HEX(digest), zip, n FROM t']);
  });

  test('values that would change, and keys between databases, are refused', async () => {
    const target = await targetOf(
      [
        `SET time_zone = '-05:00'`,
        `CREATE TABLE t (name varchar(20) PRIMARY KEY, at timestamp NULL, day date AS (DATE(at)) STORED, mood enum('😀', 'ok'))`,
        `INSERT INTO t (name, at, mood) VALUES ('canary', '2024-01-01 22:00:00', '😀')`,
      ],
      [['t.name', 'fake last_name']],
    );
    const name = databaseOf(target);
    onTestFinished(
      async () =>
        void (await asAdmin(await engine.server(), undefined, [
          'SET foreign_key_checks = 0',
          `DROP DATABASE other_${name}`,
        ])),
    );
    await target.execute(
      'SET foreign_key_checks = 0',
      `CREATE DATABASE other_${name} CHARACTER SET utf8mb4`,
      `CREATE TABLE other_${name}.p (name varchar(20) PRIMARY KEY, FOREIGN KEY (name) REFERENCES ${name}.t (name))`,
      `ALTER TABLE t ADD FOREIGN KEY (name) REFERENCES other_${name}.p (name)`,
    );
    expect(await target.codes()).toEqual(['foreign-database', 'unrestorable-value', 'unrestorable-value']);
    expect(await target.codes('warning')).toContain('unseen-databases');
    await target.execute(`GRANT REFERENCES ON *.* TO ${name}`);
    expect((await target.codes()).filter((code) => code === 'foreign-database')).toHaveLength(2);
  });

  test('a run that is stopped between two triggers is restored with them in their order', async () => {
    const target = await targetOf(
      [
        'CREATE TABLE t (name varchar(20))',
        ...['a', 'b', 'c'].map(
          (name) => `CREATE TRIGGER ${name} BEFORE INSERT ON t FOR EACH ROW SET @last = '${name}'`,
        ),
      ],
      [['t.name', 'fake last_name']],
    );
    const before = await target.definitions();
    const stop = new AbortController();
    const onEvent = ({ message }) => message?.startsWith('01_DisableTrigger') && stop.abort();
    expect(await target.failedRun({ signal: stop.signal, onEvent })).toMatchObject({ exitCode: 130 });
    await target.restore();
    expect(await target.definitions()).toEqual(before);
  });

  test('tables whose run has lost its ledger are refused, and restored from the backup', async () => {
    const target = await shopTarget(engine);
    const before = await target.state(shopQueries(engine));
    await target.run({ stages: UP_TO.mask });
    await target.execute(`DROP DATABASE ${databaseOf(target)}_src`);
    expect(await target.codes()).toContain('abandoned-run');
    await target.restore();
    expect(await target.state(shopQueries(engine))).toEqual(before);
  });
});
