import { expect, test } from 'vitest';
import { COLUMN, configDatabase, open, RUN, SEAL } from './setup.js';

const SHOP = { name: 'shop', workspace: null };

test('the record of a run', async () => {
  const { control, sql, name, url } = await configDatabase();
  const { runs, records, seals } = control;
  await control.targets.add({ name: 'shop' });
  await control.targets.add({ name: 'crm' });
  await control.rules.add([{ database: ' Shop', rule: 'null' }, { database: 'crm' }]);
  for (const runId of ['run-0', RUN.runId]) await runs.record({ ...RUN, runId });
  await runs.setTableStatus(RUN.runId, [{ schema: 's', name: 't' }], 'CloneDBStatus', 'Completed', 7);
  const check = { stage: 'mask', schema: 's', table: 't', column: null, expected: '1', found: '2' };
  await runs.addValidations(RUN.runId, [
    { ...check, check: 'rows', verdict: 'Failed' },
    { ...check, check: 'sum', verdict: 'Counted' },
  ]);
  const entry = { at: new Date(SEAL.sealedAt), stage: 'mask', level: 'info' } as const;
  await runs.log(RUN.runId, [
    { ...entry, message: '100% Done', durationMs: 5 },
    { ...entry, message: '100 done', level: 'warn' },
  ]);
  await records.replaceCoverage(RUN.runId, [{ ...COLUMN, column: 'replaced' }]);
  await records.replaceCoverage(RUN.runId, [COLUMN, { ...COLUMN, column: 'b', coverage: 'Unreviewed' }]);

  // It reads the same in another time zone, with JSON spelt otherwise, and with a column added.
  const before = await records.rows(RUN.runId);
  expect(before.log[0]).toMatchObject({ id: 1, at: SEAL.sealedAt, durationMs: 5 });
  await sql(`
    ALTER DATABASE ${name} SET TimeZone = 'Pacific/Chatham';
    ALTER TABLE cfg.MaskingLog ADD Later text DEFAULT 'x';
    ALTER TABLE cfg.MaskingRun ALTER Flags TYPE text USING Flags::jsonb::text`);
  expect(JSON.stringify(await (await open(url)).records.rows(RUN.runId))).toBe(JSON.stringify(before));

  expect(await records.summaries(SHOP, 1)).toMatchObject([{ runId: RUN.runId, rows: 7 }]);
  expect(await records.summaries({ ...SHOP, workspace: 'other' })).toEqual([]);
  expect(await records.maskedTables(RUN.runId)).toEqual([{ schema: 's', name: 't' }]);
  const search = async (filter: object) =>
    (await records.searchLog(RUN.runId, { limit: 9, ...filter })).map(({ id }) => id);
  expect([await search({ text: '0% d' }), await search({ problemsOnly: true })]).toEqual([[1], [2]]);
  const [change] = await records.history('shop');
  expect(change).toMatchObject({ operation: 'INSERT', before: null, after: { maskingrule: 'null' } });
  expect(await records.history('shop', null, change.at)).toEqual([change]);
  expect(await records.history('shop', change.at)).toEqual([]);

  expect(await sql('SELECT DatabaseName, RunID FROM cfg.MaskingLastRun ORDER BY 1')).toEqual([
    { databasename: 'crm', runid: null },
    { databasename: 'shop', runid: RUN.runId },
  ]);
  expect(await sql('SELECT CheckName FROM cfg.MaskingFailedCheck')).toEqual([{ checkname: 'rows' }]);
  expect(await sql('SELECT * FROM cfg.MaskingTableCoverage')).toMatchObject([
    { maskedcolumns: '1', keptcolumns: '0', unreviewedcolumns: '1' },
  ]);

  // Seals that are made at once follow one another.
  await Promise.all(
    [1, 2, 3].map(() => seals.append(SHOP, async (chain) => ({ ...SEAL, number: chain.length + 1 }))),
  );
  expect((await seals.chain(SHOP)).map(({ number }) => number)).toEqual([1, 2, 3]);
  expect(await seals.document(SHOP, 2)).toBe(SEAL.text);
});
