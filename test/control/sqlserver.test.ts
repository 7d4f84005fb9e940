import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { isBabelfish, SQL_SERVER, SQL_SERVER_URL } from './engines.js';
import { CATALOG, COLUMN, COMPLETE_RULE, configDatabase, emptyDatabase, open, RUN, SEAL } from './setup.js';

const manual = readFileSync(new URL('../../docs/config-database.md', import.meta.url), 'utf8');
const section = manual.slice(manual.indexOf('## On SQL Server'));
const [historyQuery, grants] = [...section.matchAll(/```sql\n(.*?)```/gs)].map(([, sql]) => sql!);

const BEYOND_BABELFISH = 'nullability or defaults to change';

async function withTables(statements: string) {
  const database = await emptyDatabase(SQL_SERVER);
  await database.sql('CREATE SCHEMA cfg');
  for (const statement of statements.split(';')) await database.sql(statement);
  return database;
}

describe.runIf(SQL_SERVER_URL)('cfg on SQL Server', () => {
  test('several inits at once apply each migration once, with every column commented', async () => {
    const { control, url, sql } = await emptyDatabase(SQL_SERVER);
    await expect(control.assertCurrent()).rejects.toThrow(/not set up: run "maskwright init".*"Grants"/);
    const results = await Promise.all([1, 2, 3].map(async () => (await open(url)).migrate(CATALOG)));
    const ledger = await sql('SELECT name FROM cfg.MaskingMigration ORDER BY id');
    expect(results.flatMap(({ applied }) => applied)).toEqual(ledger.map(({ name }) => name));
    await control.assertCurrent();

    const uncommented = await sql(
      `SELECT DISTINCT lower(t.name) AS name FROM sys.tables t JOIN sys.columns c ON c.object_id = t.object_id
       LEFT JOIN sys.extended_properties p ON p.major_id = t.object_id AND p.minor_id = c.column_id
       WHERE t.schema_id = SCHEMA_ID('cfg') AND p.name IS NULL`,
    );
    expect(uncommented).toEqual([{ name: 'maskingmigration' }]);
    await expect(sql('TRUNCATE TABLE cfg.MaskingConfigTable')).rejects.toThrow(/foreign key/i);

    expect(await control.migrate(CATALOG.slice(0, 1))).toEqual({ applied: [] });
    expect(await sql('SELECT Summary FROM cfg.MaskingRuleCatalog')).toEqual([{ summary: 'Real?' }]);
    await sql(`INSERT INTO cfg.MaskingMigration (name) VALUES ('999_future.js')`);
    await expect(control.migrate(CATALOG)).rejects.toThrow('newer than this program');
  });

  test.for<[string, string, string, number[]]>([
    [
      'an identity, narrow columns and a bit flag',
      `ID int IDENTITY(5, 4) PRIMARY KEY, DatabaseName varchar(4), TableName char(5), ColumnName varchar(3),
       IsEnabled bit, SamplePercent decimal(5, 2), Owner varchar(9)`,
      `(DatabaseName, TableName, ColumnName, IsEnabled) VALUES ('shop', 't', 'a', 1), ('shop', 't', 'b', 0)`,
      [5, 9, 13],
    ],
    [
      'no ID, and a text flag',
      'DatabaseName nvarchar(9), TableName nvarchar(9), ColumnName nvarchar(9), IsEnabled varchar(3)',
      `VALUES ('shop', 't', 'a', 'Y'), ('shop', 't', 'b', ' no')`,
      [1, 2, 3],
    ],
    [
      'typed IDs, and an integer flag',
      'ID bigint PRIMARY KEY, DatabaseName nvarchar(max), TableName varchar(9), ColumnName varchar(9), IsEnabled int',
      `VALUES (7, 'shop', 't', 'a', NULL), (8, 'shop', 't', 'b', 0)`,
      [7, 8, 9],
    ],
    [
      'IDs that are no numbers',
      'ID varchar(9), DatabaseName varchar(9), TableName varchar(9), ColumnName varchar(9), IsEnabled smallint',
      `VALUES ('R1', 'shop', 't', 'a', -1), ('R2', 'shop', 't', 'b', 0)`,
      [1, 2, 3],
    ],
    [
      `${BEYOND_BABELFISH}: IDs with a gap`,
      'ID int, DatabaseName varchar(9) NOT NULL, TableName varchar(9), ColumnName varchar(9), IsEnabled int DEFAULT 0',
      `VALUES (7, 'shop', 't', 'a', 1), (NULL, 'shop', 't', 'b', 0)`,
      [7, 8, 9],
    ],
    [
      `${BEYOND_BABELFISH}: a key on the names`,
      `DatabaseName varchar(4), TableName varchar(5), ColumnName varchar(3), IsEnabled bit,
       PRIMARY KEY (DatabaseName, TableName, ColumnName)`,
      `VALUES ('shop', 't', 'a', 1), ('shop', 't', 'b', 0)`,
      [1, 2, 3],
    ],
  ])('adopts rules with %s', async ([shape, columns, rows, ids], { skip }) => {
    if (shape.startsWith(BEYOND_BABELFISH))
      skip(await isBabelfish(), 'Babelfish can neither change nullability nor drop a default');
    const { control, sql } = await withTables(
      `CREATE TABLE cfg.MaskingConfigTable (${columns}); INSERT INTO cfg.MaskingConfigTable ${rows}`,
    );
    await control.migrate(CATALOG);
    await sql(COMPLETE_RULE);
    expect(await control.rules.list('shop')).toMatchObject([
      { id: ids[0], table: 't', column: 'a', enabled: true },
      { id: ids[1], table: 't', column: 'b', enabled: false },
      { id: ids[2], table: 'customers', column: 'email', enabled: true },
    ]);
    const rule = { table: 'customers', column: '住所', samplePercent: '0.125' };
    await control.rules.add([rule, rule].map((row) => ({ database: 'shop', ...row })));
    expect((await control.rules.list('shop')).slice(3)).toMatchObject([rule, rule]);
    expect(await control.records.history('shop')).toHaveLength(3);
  });

  test('adopts targets with the port as text', async () => {
    const { control, sql } = await withTables(`
      CREATE TABLE cfg.MaskingConfigDatabase (DatabaseID int IDENTITY PRIMARY KEY, WorkspaceName varchar(9),
        HostName varchar(9), Port varchar(5), DatabaseName varchar(4));
      INSERT INTO cfg.MaskingConfigDatabase VALUES ('eu', 'db', '1433', 'shop'), (NULL, NULL, ' ', 'crm')`);
    await control.migrate(CATALOG);
    await control.targets.add({ name: 'warehouse', connectionEnv: 'WAREHOUSE_URL' });
    expect(await control.targets.list()).toMatchObject([
      { id: 1, name: 'shop', workspace: 'eu', host: 'db', port: 1433 },
      { id: 2, name: 'crm', port: null },
      { id: 3, name: 'warehouse', host: null },
    ]);
    expect(await sql('SELECT DISTINCT IsProduction FROM cfg.MaskingConfigDatabase')).toEqual([
      { isproduction: 0 },
    ]);
  });

  test('a value that cannot be converted is named, and nothing changes', async () => {
    const { control, sql } = await withTables(
      `CREATE TABLE cfg.MaskingConfigTable (RuleOrder varchar(9)); INSERT INTO cfg.MaskingConfigTable VALUES ('first')`,
    );
    await expect(control.migrate(CATALOG)).rejects.toMatchObject({
      kind: 'refused',
      message: expect.stringMatching(/^Cannot set up .* unchanged: .*first.*Mend that/),
    });
    expect(await sql(`SELECT name FROM sys.tables WHERE schema_id = SCHEMA_ID('cfg')`)).toHaveLength(1);
    expect(await sql('SELECT * FROM cfg.MaskingConfigTable')).toEqual([{ ruleorder: 'first' }]);
  });

  test('the documented grants suit an analyst, a runner and an auditor', async () => {
    const logins: string[] = [];
    // Before the database's own, so that it runs after it.
    onTestFinished(async () => {
      for (const login of logins) await SQL_SERVER.query(SQL_SERVER_URL!, `DROP LOGIN ${login}`);
    });
    const { name, url, sql } = await configDatabase(SQL_SERVER);
    const password = `Pw-1-${crypto.randomUUID()}`;
    const urlOf = (role: string) =>
      Object.assign(new URL(url), { username: `${name}_${role}`, password }).href;
    for (const login of ['analyst', 'runner', 'auditor'].map((role) => `${name}_${role}`)) {
      await sql(`CREATE LOGIN ${login} WITH PASSWORD = '${password}'`);
      logins.push(login);
      await sql(`CREATE USER ${login} FOR LOGIN ${login}`);
    }
    await sql(grants!.replaceAll('maskwright_', `${name}_`));

    const runner = await open(urlOf('runner'));
    expect(await runner.migrate(CATALOG.slice(1))).toEqual({ applied: [] });
    await runner.targets.remove(await runner.targets.add({ name: 'crm' }));
    await runner.runs.record(RUN);
    await runner.runs.setTableStatus(RUN.runId, [{ schema: 's', name: 't' }], 'CloneDBStatus', 'Started');
    await runner.runs.log(RUN.runId, [{ at: new Date(), stage: 'clone', level: 'info', message: 'done' }]);
    await runner.runs.update(RUN.runId, { status: 'Completed' });
    await runner.records.replaceCoverage(RUN.runId, [COLUMN]);
    await runner.seals.append({ name: 'shop', workspace: null }, async () => SEAL);
    await expect(SQL_SERVER.query(urlOf('runner'), 'DELETE FROM cfg.MaskingSeal')).rejects.toThrow(
      /permission/,
    );

    const auditor = await open(urlOf('auditor'));
    expect(await auditor.runs.list({})).toMatchObject([{ status: 'Completed' }]);
    await expect(auditor.runs.record({ ...RUN, runId: 'b' })).rejects.toThrow(/permission/);

    const asAnalyst = (statement: string) => SQL_SERVER.query(urlOf('analyst'), statement);
    await expect(asAnalyst('DELETE FROM cfg.MaskingConfigHistory')).rejects.toThrow(/permission/);
    // Babelfish's triggers have no ownership chaining.
    if (await isBabelfish()) await sql(`GRANT INSERT ON cfg.MaskingConfigHistory TO ${name}_analyst`);
    await asAnalyst(COMPLETE_RULE);
    expect(await asAnalyst(historyQuery!)).toMatchObject([
      { changedby: `${name}_analyst`, operation: 'INSERT', was: null, became: 'fake' },
    ]);
  });
});
