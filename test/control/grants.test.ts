import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openControl } from '../../src/control/index.js';
import { createDatabase, createRole, query, type TestDatabase, type TestRole } from '../support/server.js';
import { CATALOG, COLUMN, open, RUN, SEAL } from './setup.js';

const manual = readFileSync(new URL('../../docs/config-database.md', import.meta.url), 'utf8');
const documentedSql = [...manual.matchAll(/```sql\n(.*?)```/gs)].map(([, sql]) => sql!);
const [completeRule, historyQuery, grants] = documentedSql as [string, string, string];
const DENIED = { code: '42501' };

let database: TestDatabase;
const roles = {} as Record<'owner' | 'analyst' | 'runner' | 'auditor', TestRole>;
const urlOf = (role: keyof typeof roles) => roles[role].urlFor(database.url);

beforeAll(async () => {
  database = await createDatabase();
  for (const role of ['owner', 'analyst', 'runner', 'auditor'] as const) roles[role] = await createRole();
  await query(database.url, `CREATE SCHEMA cfg AUTHORIZATION ${roles.owner.name}`);
  await query(urlOf('owner'), 'CREATE TABLE cfg.MaskingConfigTable (ID serial PRIMARY KEY)');
  const control = await openControl(urlOf('owner'));
  await control.migrate(CATALOG).finally(() => control.close());
  await query(
    urlOf('owner'),
    grants.replace(/maskwright_(\w+)/g, (_, role: keyof typeof roles) => roles[role].name),
  );
});

afterAll(async () => {
  await database.drop();
  for (const role of Object.values(roles)) await role.drop();
});

test('an analyst edits rules under their own name, but not the history or the runs', async () => {
  await query(urlOf('analyst'), completeRule);
  expect(await query(urlOf('analyst'), historyQuery)).toMatchObject([
    { changedby: roles.analyst.name, operation: 'INSERT', was: null, became: 'fake' },
  ]);
  for (const sql of [
    'DELETE FROM cfg.MaskingConfigHistory',
    'INSERT INTO cfg.MaskingConfigHistory DEFAULT VALUES',
    'UPDATE cfg.MaskingRun SET SafeToShare = 1',
  ]) {
    await expect(query(urlOf('analyst'), sql)).rejects.toMatchObject(DENIED);
  }
});

test('a runner does everything but migrate', async () => {
  const control = await open(urlOf('runner'));
  await control.assertCurrent();
  expect(await control.migrate(CATALOG.slice(1))).toEqual({ applied: [] });
  await control.targets.remove(await control.targets.add({ name: 'crm' }));
  await control.rules.add([{ database: 'crm' }]);
  await control.rules.removeAll('crm');
  await control.rules.lookups(['streets']);
  await control.runs.record(RUN);
  await control.runs.setTableStatus(RUN.runId, [{ schema: 's', name: 't' }], 'CloneDBStatus', 'Started');
  const place = { stage: 'clone', schema: null, table: null, column: null };
  await control.runs.addValidations(RUN.runId, [
    { ...place, check: 'rows', expected: '1', found: '1', verdict: 'Passed' },
  ]);
  await control.runs.log(RUN.runId, [{ at: new Date(), stage: 'clone', level: 'info', message: 'done' }]);
  await control.runs.update(RUN.runId, { status: 'Completed' });
  expect(await control.runs.list({})).toMatchObject([{ status: 'Completed' }]);
  await control.records.replaceCoverage(RUN.runId, [COLUMN]);
  await control.seals.append({ name: 'shop', workspace: null }, async () => SEAL);
  for (const sql of [
    'DELETE FROM cfg.MaskingLog',
    'DELETE FROM cfg.MaskingSeal',
    `UPDATE cfg.MaskingSeal SET Seal = ''`,
  ])
    await expect(query(urlOf('runner'), sql)).rejects.toMatchObject(DENIED);
});

test('an auditor reads every table and writes none', async () => {
  const rights = await query(
    urlOf('auditor'),
    `SELECT DISTINCT has_table_privilege(relid, 'SELECT') AS reads,
            has_table_privilege(relid, 'INSERT, UPDATE, DELETE, TRUNCATE') AS writes
     FROM pg_stat_user_tables`,
  );
  expect(rights).toEqual([{ reads: true, writes: false }]);
  const control = await open(urlOf('auditor'));
  await control.assertCurrent();
  await expect(control.runs.record(RUN)).rejects.toThrow(/lacks a right.*maskingrun.*"Grants"/);
});

test('a login that may not create cfg is told who can', async ({ onTestFinished }) => {
  const empty = await createDatabase();
  onTestFinished(() => empty.drop());
  const control = await open(roles.runner.urlFor(empty.url));
  await expect(control.migrate(CATALOG)).rejects.toThrow(/permission denied.*as the owner/);
});
