import pg from 'pg';
import { describe, expect, test } from 'vitest';
import { scenario } from '../support/scenario.js';
import { UP_TO } from '../support/shop.js';
import { until } from './queue-support.js';

/** With a key a table is masked directly, and without one it is staged. */
const table = (name: string, rows: number, key = 'PRIMARY KEY') =>
  `CREATE TABLE ${name} (id int ${key}, name text, filler text);
   INSERT INTO ${name} SELECT n, 'canary' || n, repeat('x', 300) FROM generate_series(1, ${rows}) n; ANALYZE ${name};`;

describe('a local run', () => {
  test('starts the largest tables first, in every stage', async () => {
    const sizes = { a: 30, b: 900, c: 300, d: 600, e: 100 };
    const target = await scenario({
      sql: Object.entries(sizes)
        .map(([name, rows]) => table(name, rows, 'cde'.includes(name) ? '' : undefined))
        .join(''),
      rules: Object.keys(sizes).map((name) => [`${name}.name`, 'fake first_name']),
    });
    const order: Record<string, string> = {};
    const maskedRows: number[] = [];
    // With one job, tables end in the order in which they start.
    await target.run({
      jobs: 1,
      onEvent({ message = '', type, stage, done }) {
        const [, name, step] = /^public\.(\w): (\w+) Completed/.exec(message) ?? [];
        if (name) order[step] = (order[step] ?? '') + name;
        if (type === 'progress' && stage === 'mask') maskedRows.push(done);
      },
    });
    expect(order).toEqual({
      CloneDBStatus: 'bdcea',
      CloneStorageStatus: 'bdcea',
      PreValidation: 'bdcea',
      MaskingStatus: 'bdcea',
      PostValidation: 'bdcea',
    });
    // Statuses are written in batches, and each table still has its own rows.
    expect(
      await target.cfg(`SELECT TableName, TotalRows::int, PostValidation FROM cfg.MaskingTableStatus
                        JOIN cfg.MaskingRun USING (RunID) WHERE DatabaseName = $1 ORDER BY 1`),
    ).toEqual(
      Object.entries(sizes).map(([tablename, totalrows]) => ({
        tablename,
        totalrows,
        postvalidation: 'Completed',
      })),
    );
    // Staging comes before any load, and counts half of each table's rows: d, c, e.
    expect(maskedRows.slice(0, 4)).toEqual([0, 300, 450, 500]);
  });

  test('keeps every job busy with one table, on at most 2 × jobs + 2 connections', async () => {
    const jobs = 3;
    const small = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];
    const target = await scenario({
      sql: table('huge', 4000) + small.map((name) => table(name, 5)).join(''),
      rules: ['huge', ...small].map((name) => [`${name}.name`, 'fake first_name']),
      // One connection too many must fail the run, and not be tried again.
      target: { options: '{"retries": 0}' },
    });
    await target.rows(`ALTER ROLE ${target.role} CONNECTION LIMIT ${2 * jobs + 2}`);
    const options = { jobs, chunkRows: 500 };
    const waiting = `SELECT count(*) FROM pg_locks WHERE NOT granted AND relation = 'public_src.huge'::regclass
                     AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;

    // While the clone is locked no chunk can end, so all that wait for it were begun side by side.
    const withCloneLocked = async (stages: string[]) => {
      const blocker = new pg.Client(target.url);
      await blocker.connect();
      await blocker.query('BEGIN; LOCK public_src.huge');
      const running = target.run({ ...options, stages });
      await Promise.race([running, until(async () => Number(await target.value(waiting)) >= jobs)]);
      expect(await target.value(waiting)).toBe(String(jobs));
      await blocker.end();
      return running;
    };
    await target.run({ ...options, stages: ['plan', 'clone'] });
    await withCloneLocked(['backup', ...UP_TO.mask.slice(3, -1)]);
    expect(await withCloneLocked(['mask', 'enable', 'post_validate', 'cleanup'])).toMatchObject({
      safeToShare: true,
    });
  });
});
