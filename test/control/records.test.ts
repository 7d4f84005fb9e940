import { describe, expect, test } from 'vitest';
import { ENGINES, POSTGRES } from './engines.js';
import { COLUMN, COMPLETE_RULE, configDatabase, open, RUN, SEAL } from './setup.js';

const SHOP = { name: 'shop', workspace: null };

describe.each(ENGINES)('on $name', (engine) => {
  test('the record of a run', async () => {
    const { control, sql, name, url } = await configDatabase(engine);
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
    if (engine === POSTGRES)
      await sql(`
    ALTER DATABASE ${name} SET TimeZone = 'Pacific/Chatham';
    ALTER TABLE cfg.MaskingLog ADD Later text DEFAULT 'x';
    ALTER TABLE cfg.MaskingRun ALTER Flags TYPE text USING Flags::jsonb::text`);
    else
      await sql(`ALTER TABLE cfg.MaskingLog ADD Later int;
      UPDATE cfg.MaskingRun SET Flags = replace(Flags, ',', ', '), StartedAt = SWITCHOFFSET(StartedAt, '+12:45')`);
    expect(JSON.stringify(await (await open(url)).records.rows(RUN.runId))).toBe(JSON.stringify(before));

    expect(await records.summaries(SHOP, 1)).toMatchObject([{ runId: RUN.runId, rows: 7 }]);
    expect(await records.summaries({ ...SHOP, workspace: 'other' })).toEqual([]);
    expect(await records.maskedTables(RUN.runId)).toEqual([{ schema: 's', name: 't' }]);
    const search = async (filter: object) =>
      (await records.searchLog(RUN.runId, { limit: 9, ...filter })).map(({ id }) => id);
    expect([await search({ text: '0% d' }), await search({ problemsOnly: true })]).toEqual([[1], [2]]);
    expect([await search({ text: '😀' }), await search({ text: '[1]' })]).toEqual([[], []]);
    const [change] = await records.history('shop');
    expect(change).toMatchObject({ operation: 'INSERT', before: null, after: { maskingrule: 'null' } });
    expect(await records.history('shop', null, change.at)).toEqual([change]);
    expect(await records.history('shop', change.at)).toEqual([]);

    expect(await sql('SELECT DatabaseName, RunID FROM cfg.MaskingLastRun ORDER BY 1')).toEqual([
      { databasename: 'crm', runid: null },
      { databasename: 'shop', runid: RUN.runId },
    ]);
    expect(await sql('SELECT CheckName FROM cfg.MaskingFailedCheck')).toEqual([{ checkname: 'rows' }]);
    const [counts] = await sql(
      'SELECT MaskedColumns, KeptColumns, UnreviewedColumns FROM cfg.MaskingTableCoverage',
    );
    expect(Object.values(counts!).map(Number)).toEqual([1, 0, 1]);

    // Seals that are made at once follow one another.
    await Promise.all(
      [1, 2, 3].map(() => seals.append(SHOP, async (chain) => ({ ...SEAL, number: chain.length + 1 }))),
    );
    expect((await seals.chain(SHOP)).map(({ number }) => number)).toEqual([1, 2, 3]);
    expect(await seals.document(SHOP, 2)).toBe(SEAL.text);
    const long = { ...SEAL, number: 4, text: `${'é😀\r\n'.repeat(50_000)}  ` };
    await seals.append(SHOP, async () => long);
    expect({ ...(await seals.chain(SHOP))[3], text: await seals.document(SHOP, 4) }).toEqual(long);
  });

  test('the history and the log read the same on every engine', async () => {
    const { control, sql } = await configDatabase(engine);
    await sql(COMPLETE_RULE);
    // A change of letter case or of spaces is a change, and a second one to the same value is none.
    for (const name of ['Email', 'Email ', 'Email '])
      await sql(`UPDATE cfg.MaskingConfigTable SET ColumnName = '${name}', SamplePercent = 33.3`);
    await sql('DELETE FROM cfg.MaskingConfigTable');
    const first = {
      ...{
        columnname: 'email',
        databasename: 'shop',
        description: null,
        id: 1,
        isenabled: 1,
        maskingrule: 'fake',
      },
      ...{ maskingtype: 'email', options: null, primarykeycolumn: null, rowcondition: null, ruleorder: null },
      ...{ samplepercent: null, schemaname: 'public', tablename: 'customers' },
    };
    const [second, third] = ['Email', 'Email '].map((columnname) => ({
      ...first,
      columnname,
      samplepercent: 33.3,
    }));
    const history = await control.records.history('shop');
    expect(history.map(({ operation, ruleId, before, after }) => [operation, ruleId, before, after])).toEqual(
      [
        ['INSERT', 1, null, first],
        ['UPDATE', 1, first, second],
        ['UPDATE', 1, second, third],
        ['DELETE', 1, third, null],
      ],
    );

    // SQL Server's datetime would round these milliseconds.
    const at = '2021-03-14T02:30:59.999Z';
    const entry = {
      stage: 'mask',
      level: 'info',
      message: 'Größe 😀 \0 \ud800 ',
      durationMs: 2 ** 53 - 1,
    } as const;
    await control.runs.log('r', [{ ...entry, at: new Date(at) }]);
    expect(JSON.stringify((await control.records.rows('r')).log)).toBe(
      `[{"id":1,"at":"${at}","stage":"mask","level":"info","table":null,"message":"Größe 😀 \uFFFD \uFFFD ",` +
        '"statement":null,"outcome":null,"durationMs":9007199254740991}]',
    );
  });
});
