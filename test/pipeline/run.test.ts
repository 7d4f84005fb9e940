import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { statisticsDump } from '../support/dumps.js';
import { KEY, runAndRestore, scenario } from '../support/scenario.js';
import { SHOP, SHOP_RULES, shopSql, UP_TO } from '../support/shop.js';

describe('a whole run', () => {
  test('leaves no original, and changes nothing else', async () => {
    const shop = await scenario(SHOP);
    const untouched = () =>
      Promise.all(
        [
          'id, seen, balance FROM customers',
          'id, customer_id, total FROM orders',
          'body FROM notes',
          '* FROM products',
        ].map((list) => shop.rows(`SELECT ${list} ORDER BY 1`)),
      );
    const before = await untouched();
    await runAndRestore(shop, async () => {
      expect(JSON.stringify(await shop.data())).not.toContain('canary');
      expect(await statisticsDump(shop.url)).not.toContain('canary');
      expect(await untouched()).toEqual(before);
      expect(await shop.value('SELECT count(*) FROM audit')).toBe('0');
      expect(await shop.value('SELECT count(DISTINCT name) FROM customers')).toBe('50');
      expect(
        await shop.value(
          `SELECT count(*) FROM newsletter JOIN customers USING (email) WHERE since = date '2024-01-01' + id`,
        ),
      ).toBe('100');
    });
  });

  test('records its stages, statements and checks, and no value or secret', async () => {
    const shop = await scenario(SHOP);
    const events = [];
    const { runId, backup, log, tables } = await shop.run({ onEvent: (event) => events.push(event) });
    const ofRun = `WHERE RunID = '${runId}'`;

    expect(tables.map(({ table, rows }) => [table, rows])).toEqual([
      ['customers', 300],
      ['newsletter', 100],
      ['notes', 100],
      ['orders', 600],
    ]);
    expect(events.filter(({ status }) => status === 'completed').map(({ stage }) => stage)).toEqual([
      ...UP_TO.enable,
      'post_validate',
      'cleanup',
    ]);
    expect(events.findLast(({ type, stage }) => type === 'progress' && stage === 'mask')).toMatchObject({
      done: 1100,
      total: 1100,
    });
    expect(await shop.cfg(`SELECT Status, SafeToShare FROM cfg.MaskingRun ${ofRun}`)).toEqual([
      { status: 'Completed', safetoshare: 1 },
    ]);
    const statuses = await shop.cfg(
      `SELECT CloneDBStatus, CloneStorageStatus, PreValidation, MaskingStatus, PostValidation FROM cfg.MaskingTableStatus ${ofRun}`,
    );
    expect(statuses.flatMap(Object.values)).toEqual(Array(20).fill('Completed'));
    expect(await shop.cfg(`SELECT DISTINCT Verdict FROM cfg.MaskingValidation ${ofRun}`)).toEqual([
      { verdict: 'Passed' },
    ]);
    // A trigger, two foreign keys, three keys and an index, each off and on.
    expect(await shop.cfg(`SELECT FROM cfg.MaskingLog ${ofRun} AND Statement IS NOT NULL`)).toHaveLength(14);

    const lines = readFileSync(log, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines.at(-1)).toMatchObject({ runId, level: 'info', stage: 'cleanup', outcome: 'Completed' });
    expect(readdirSync(path.join(backup, 'logs'))).toHaveLength(1);
    expect(readdirSync(path.join(backup, 'data', 'public.customers'))).toEqual(['part-00000.parquet']);
    for (const file of [log, backup, path.join(backup, 'manifest.json')])
      expect(statSync(file).mode & 0o077).toBe(0);

    const records = await shop.records();
    for (const secret of ['canary', KEY, new URL(shop.env.TARGET_URL).password])
      expect(records).not.toContain(secret);
  });

  test('gives the same rows for any jobs, chunk size, time zone and server settings', async () => {
    // Large enough to use worker threads.
    const large = {
      sql: shopSql(6000),
      rules: [...SHOP_RULES, ['customers.seen', 'date_shift', { min: -9, max: 9 }]],
    };
    const [one, other] = [await scenario(large), await scenario(large)];
    await other.rows(`
      UPDATE customers SET name = name WHERE id % 2 = 0;
      ALTER DATABASE ${other.name} SET TimeZone = 'Pacific/Chatham';
      ALTER DATABASE ${other.name} SET DateStyle = 'German'`);
    await one.run({ jobs: 1 });
    const { code } = await other.command(['run', other.name, '--yes', '--jobs', '4', '--chunk-rows', '777'], {
      TZ: 'America/St_Johns',
    });
    expect(code).toBe(0);
    expect(await other.data()).toEqual(await one.data());
  });

  test('gives other masks under another key', async () => {
    const [one, other] = [await scenario(SHOP), await scenario(SHOP)];
    await one.run();
    await other.run({ env: { ...other.env, MASKWRIGHT_KEY: `not ${KEY}` }, chunkRows: 37 });
    const emails = await one.column('SELECT email FROM customers');
    expect(
      (await other.column('SELECT email FROM customers')).filter((email) => emails.includes(email)),
    ).toEqual([]);
  });

  test('stores ten scripts that a DBA can run by hand', async () => {
    const shop = await scenario(SHOP);
    const { scripts } = await shop.plan();
    const folder = path.join((await shop.run()).backup, 'scripts');
    const files = readdirSync(folder);
    expect(files).toHaveLength(10);
    expect(
      Object.fromEntries(files.map((file) => [file, readFileSync(path.join(folder, file), 'utf8')])),
    ).toEqual(scripts);

    const before = await shop.schema();
    for (const file of files.slice(0, 5)) await shop.asLogin(scripts[file]);
    expect(await shop.column(`SELECT indexname FROM pg_indexes WHERE schemaname = 'public'`)).toEqual([
      'products_pkey',
    ]);
    for (const file of files.slice(5)) await shop.asLogin(scripts[file]);
    expect(await shop.schema()).toEqual(before);
  });

  test('warns when it masks what is masked already', async () => {
    const shop = await scenario(SHOP);
    const [first, second] = [await shop.run(), await shop.run()];
    expect(second.runId).not.toBe(first.runId);
    expect(second.findings.map(({ code }) => code)).toContain('already-masked');
  });
});

describe('clones', () => {
  test('are exact and private, and with --keep-src withhold the verdict until they are purged', async () => {
    const shop = await scenario({
      ...SHOP,
      sql: `${SHOP.sql}; ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO PUBLIC; ALTER DEFAULT PRIVILEGES GRANT USAGE ON SCHEMAS TO PUBLIC`,
    });
    const before = await shop.state();
    expect(await shop.run({ keepSrc: true })).toMatchObject({ status: 'Completed', safeToShare: false });
    expect((await shop.data())['public_src.customers']).toEqual(before.data.customers);
    const open = `
      SELECT relname FROM pg_class WHERE relnamespace::regnamespace::text IN ('public_src', 'maskwright_run') AND relkind = 'r'
        AND (has_table_privilege('public', oid, 'SELECT') OR has_schema_privilege('public', relnamespace, 'USAGE'))`;
    expect(await shop.column(open)).toEqual([]);
    expect(await shop.failedRun()).toMatchObject({ exitCode: 3, message: expect.stringContaining('purge') });

    expect(await shop.purge()).toMatchObject({ safeToShare: true });
    expect(await shop.schema()).toEqual(before.schema);
  });

  test("never take the place of a user's own table, and leave a user's own schema", async () => {
    const shop = await scenario({
      ...SHOP,
      sql: `${SHOP.sql}; CREATE SCHEMA public_src; CREATE TABLE public_src.orders AS SELECT 1 AS mine`,
    });
    expect(await shop.codes()).toEqual(['clone-name-taken']);
    await shop.asLogin('ALTER TABLE public_src.orders RENAME TO old_orders');
    await runAndRestore(shop, async () =>
      expect(await shop.value('SELECT mine FROM public_src.old_orders')).toBe('1'),
    );
  });

  test('need no privilege on the database where a DBA has made the schemas', async () => {
    const shop = await scenario({
      ...SHOP,
      sql: `${SHOP.sql}; CREATE SCHEMA public_src; CREATE SCHEMA maskwright_run`,
    });
    await shop.rows(`REVOKE CREATE ON DATABASE ${shop.name} FROM ${shop.role}`);
    await runAndRestore(shop, ({ tables }) => expect(tables).toHaveLength(4));
  });
});

describe('--dry-run', () => {
  test('masks every row and writes nothing', async () => {
    const shop = await scenario(SHOP);
    const before = await shop.state();
    const result = await shop.run({ dryRun: true });
    expect(result).toMatchObject({ status: 'DryRun', safeToShare: false, runId: null });
    expect(result.tables.map(({ rows }) => rows)).toEqual([300, 100, 100, 600]);
    expect(await shop.state()).toEqual(before);
    expect(readdirSync(shop.home)).toEqual([]);
    expect(await shop.cfg('SELECT FROM cfg.MaskingRun WHERE DatabaseName = $1')).toEqual([]);
  });

  test('finds the one value that a rule cannot handle', async () => {
    const target = await scenario({
      sql: `CREATE TABLE t AS SELECT CASE n WHEN 20000 THEN 'canary' ELSE 'a' END AS grade FROM generate_series(1, 20000) n`,
      rules: [['t.grade', 'map', { mappings: { a: 'b' } }]],
    });
    const { exitCode, message } = await target.failedRun({ dryRun: true });
    expect(exitCode).toBe(1);
    expect(message).toMatch(/public\.t\.grade, rule row \d+ \(map\)/);
    expect(message).not.toContain('canary');
  });
});

test('one value agrees across types: a day in a date and a timestamp, a seed in an integer and a decimal', async () => {
  const shift = (column: string, options = {}) => [
    `t.${column}`,
    'date_shift',
    { min: -900, max: 900, ...options },
  ];
  const target = await scenario({
    sql: `CREATE TABLE t AS SELECT date '1980-05-05' AS a, timestamp '1980-05-05 10:00' AS b, timestamptz '1980-05-05 23:00+00' AS c,
            70 AS whole, 70.00 AS decimal, date '2000-01-01' AS d, date '2000-01-01' AS e, ''::bytea AS blank`,
    rules: [
      shift('a'),
      shift('b'),
      shift('c'),
      shift('d', { seedColumn: 'whole' }),
      shift('e', { seedColumn: 'decimal' }),
      ['t.blank', 'hash'],
    ],
  });
  await target.run();
  expect(
    await target.rows(`SELECT a = b::date, a = c::date, d = e, a = '1980-05-05', length(blank) FROM t`),
  ).toEqual([['t', 't', 't', 'f', '0']]);
});
