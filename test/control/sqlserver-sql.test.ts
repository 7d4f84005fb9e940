// What no server at hand can run is checked as the SQL that would be sent.
import { readdirSync, readFileSync } from 'node:fs';
import type { Knex } from 'knex';
import { expect, test } from 'vitest';
import { catalogMatches, replaceCatalog } from '../../src/control/catalog.js';
import type { RuleRow, Target, Validation } from '../../src/control/index.js';
import { logIn } from '../../src/control/log.js';
import { recordsIn } from '../../src/control/records.js';
import { rulesIn } from '../../src/control/rules.js';
import { runsIn } from '../../src/control/runs.js';
import { sealsIn } from '../../src/control/seals.js';
import { parameterOf } from '../../src/control/sqlserver/client.js';
import { dialect } from '../../src/control/sqlserver/dialect.js';
import { faultOf } from '../../src/control/sqlserver/errors.js';
import { connect } from '../../src/control/sqlserver/index.js';
import { tableStatusesIn } from '../../src/control/table-statuses.js';
import { targetsIn } from '../../src/control/targets.js';
import { validationsIn } from '../../src/control/validations.js';
import { createOrAdoptTable } from '../../migrations/sqlserver/adopt.js';
import { CATALOG, COLUMN, RUN, SEAL } from './setup.js';

const ROOT = new URL('../../', import.meta.url);

const TABLE = {
  name: 'Rules',
  comment: 'c',
  columns: {
    ID: { type: 'id', comment: 'c' },
    DatabaseName: { type: 'text', required: true, short: true, comment: 'c' },
    TableName: { type: 'text', comment: 'c' },
    IsEnabled: { type: 'flag', default: 1, comment: 'c' },
  },
};

const column = (name: string, base: string, more: object = {}) => ({
  ...{
    name,
    base,
    bytes: 8,
    scale: 0,
    collation: /char|text/.test(base) ? 'French_CS_AS' : null,
    nullable: 0,
  },
  ...{ isIdentity: 0, computed: 0, defaultName: null, defaultValue: null, inKey: 0, uses: 0, ...more },
});

/** The statements that change something, when the catalog's answers are these. */
async function adoption(answers: Record<string, object[]>): Promise<string[]> {
  const all = {
    'sys.tables': [{ name: 'Rules' }],
    'AS differ': [{ differ: 0 }],
    'AS repeats': [{ repeats: 0 }],
    ...answers,
  };
  const sent: string[] = [];
  const raw = async (sql: string) => {
    if (!/^SELECT|extendedproperty/.test(sql)) sent.push(sql.replace('ALTER TABLE cfg.Rules ', ''));
    return Object.entries(all).find(([part]) => sql.includes(part))?.[1] ?? [];
  };
  await createOrAdoptTable({ raw }, TABLE);
  return sent;
}

test('adoption restates NOT NULL and collations, and leaves the type of an indexed column', async () => {
  const sent = await adoption({
    'FROM sys.columns': [
      column('ID', 'int', { nullable: 1 }),
      column('DatabaseName', 'text'),
      column('TableName', 'varchar', { uses: 1 }),
      column('IsEnabled', 'int', { defaultName: 'DF]1', defaultValue: '((0))' }),
      column('Who]', 'nchar'),
      column('Notes', 'ntext'),
      column('Version', 'timestamp'),
    ],
    'AS [first]': [{ first: '8' }],
    'sys.key_constraints': [{ name: 'PK', referenced: 0 }],
  });
  expect(sent).toEqual([
    'CREATE SEQUENCE cfg.Rules_ID AS bigint START WITH 8',
    'UPDATE cfg.Rules SET [ID] = NEXT VALUE FOR cfg.Rules_ID WHERE [ID] IS NULL',
    'ALTER COLUMN [ID] int NOT NULL',
    'ADD DEFAULT (NEXT VALUE FOR cfg.Rules_ID) FOR [ID]',
    'DROP CONSTRAINT [PK]',
    'ADD PRIMARY KEY (ID)',
    'ALTER COLUMN [DatabaseName] nvarchar(max) NOT NULL',
    'ALTER COLUMN [DatabaseName] nvarchar(400) NOT NULL',
    'ALTER COLUMN [TableName] varchar(8) COLLATE French_CS_AS',
    'DROP CONSTRAINT [DF]]1]',
    'ALTER COLUMN [IsEnabled] bit',
    'ADD DEFAULT 1 FOR [IsEnabled]',
    'ALTER COLUMN [Who]]] nchar(4) COLLATE French_CS_AS',
    'ALTER COLUMN [Notes] nvarchar(max)',
  ]);
});

test('adoption respells names in a case-sensitive database, and keeps a key that is referred to', async () => {
  const sent = await adoption({
    'sys.tables': [{ name: 'RULES' }],
    'AS differ': [{ differ: 1 }],
    'FROM sys.columns': [
      column('id', 'int', { isIdentity: 1 }),
      column('databasename', 'varchar', { inKey: 1, uses: 2 }),
    ],
    'sys.key_constraints': [{ name: 'PK', referenced: 1 }],
  });
  expect(sent).toEqual([
    `EXEC sp_rename N'cfg.[RULES]', N'Rules', 'OBJECT'`,
    `EXEC sp_rename N'cfg.Rules.[id]', N'ID', 'COLUMN'`,
    `EXEC sp_rename N'cfg.Rules.[databasename]', N'DatabaseName', 'COLUMN'`,
    'ADD UNIQUE (ID)',
    'ADD [TableName] nvarchar(max) NULL',
    'ADD [IsEnabled] bit NOT NULL DEFAULT 1',
    'ALTER COLUMN [IsEnabled] bit',
  ]);
});

test('every statement spells names as the migrations do, for a case-sensitive database', async () => {
  const migrations = readdirSync(new URL('migrations', ROOT)).filter((name) => /^\d/.test(name));
  const source = migrations.map((name) => readFileSync(new URL(`migrations/${name}`, ROOT), 'utf8')).join();
  const declared = [...source.matchAll(/^ {4}([A-Z]\w+)[:,]|name: '(\w+)'/gm)].map(
    ([, one, other]) => (one ?? other)!,
  );
  const known = new Set([...declared, 'cfg', 'Place']);

  const { db } = connect('Server=127.0.0.1,1;Database=d;User ID=u');
  const sent: string[] = [];
  // Nothing connects: each statement is noted, and answered with no rows.
  const client = Object.getPrototypeOf(db.client) as Knex.Client;
  client.acquireRawConnection = () => Promise.reject(new Error('A statement was not caught'));
  client.runner = (query: Knex.QueryBuilder) => ({
    run: async () => (
      sent.push(query.toSQL().sql),
      /sp_getapplock/.test(sent.at(-1)!) ? [{ result: 0 }] : []
    ),
  });
  Object.assign(db, { isTransaction: true });
  Object.defineProperty(db, 'transaction', { value: (work: (inner: Knex) => unknown) => work(db) });
  await useEverything(db);
  await db.destroy();

  const names = sent.flatMap((sql) =>
    [...sql.replace(/ as \[\w+\]/g, '').matchAll(/\[(\w{2,})\]/g)].map(([, name]) => name!),
  );
  expect(new Set(names).size).toBeGreaterThan(80);
  expect(names.filter((name) => !known.has(name))).toEqual([]);
});

async function useEverything(db: Knex): Promise<void> {
  const [target, table] = [
    { name: 'shop', workspace: 'eu' },
    { schema: 's', name: 't' },
  ];
  await catalogMatches(db, CATALOG);
  await replaceCatalog(db as Knex.Transaction, CATALOG);
  await expect(targetsIn(db).add(target)).rejects.toThrow('There is no target');
  await targetsIn(db).remove({ id: 1 } as Target);
  await rulesIn(db).add([{ database: 'shop' }]);
  await rulesIn(db).edit('shop', async (current) => ({
    remove: [1],
    update: [{ id: 2 } as RuleRow],
    add: await current.list('shop'),
    lists: new Map([['l', [{ value: 'v', weight: 1 }]]]),
  }));
  await runsIn(db).record(RUN);
  await runsIn(db).update('r', {
    status: 'Failed',
    message: 'm',
    findings: [],
    flags: RUN.flags,
    backupLocation: 'b',
  });
  await runsIn(db).list({ databaseName: 'shop', workspace: 'eu' });
  await tableStatusesIn(db).setTableStatus('r', [table], 'MaskingStatus', 'Completed', 1);
  await validationsIn(db).addValidations('r', [{ stage: 's', check: 'c' } as Validation]);
  await validationsIn(db).validations('r');
  await logIn(db).log('r', [{ at: new Date(), stage: 's', level: 'info', message: 'm' }]);
  const records = recordsIn(db);
  await Promise.all([records.rows('r'), records.summaries(target), records.history('shop', SEAL.sealedAt)]);
  await Promise.all([records.maskedTables('r'), records.replaceCoverage('r', [COLUMN])]);
  await records.searchLog('r', { limit: 1, problemsOnly: true, beforeId: 1, text: 't' });
  await Promise.all([sealsIn(db).append(target, async () => SEAL), sealsIn(db).document(target, 1)]);
}

test('no batch has more parameters or rows than a statement takes', () => {
  for (const width of [1, 3, 13, 19]) {
    const row = Object.fromEntries(Array.from({ length: width }, (_, at) => [`c${at}`, at]));
    const sizes = dialect.batches(Array<typeof row>(5001).fill(row)).map((batch) => batch.length);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(Math.min(1000, 2098 / width));
    expect(sizes.reduce((sum, size) => sum + size)).toBe(5001);
  }
});

test('values travel in types that the driver keeps exact', () => {
  expect([2 ** 31 - 1, 2 ** 31, 19.99, new Date(999), 'x'.repeat(4001)].map(parameterOf)).toEqual([
    ['Int', 2147483647],
    ['BigInt', '2147483648'],
    ['Float', 19.99],
    ['NVarChar', '1970-01-01T00:00:00.999Z', 4000],
    ['NVarChar', 'x'.repeat(4001), 4001],
  ]);
});

test("the server's error numbers decide the advice", () => {
  const raised = (number: number, message = 'Text.') =>
    Object.assign(new Error(message), { number, class: 16 });
  const kinds = [229, 208, 1205, 1222, 40613, 547].map((number) => faultOf(raised(number)).kind);
  expect(kinds).toEqual(['denied', 'missing', 'busy', 'busy', 'unreachable', 'content']);
  const both = [raised(5074, "The object 'v' is dependent on column 'c'."), raised(4922, 'ALTER failed.')];
  expect(faultOf(new AggregateError(both)).cause).toBe(
    "The object 'v' is dependent on column 'c'. ALTER failed",
  );
});
