import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { acquireEmbeddedServer } from '../../src/embedded/index.js';
import { scratchFolder } from '../shared/scratch-folder.js';
import { scenario, type Scenario } from '../support/scenario.js';
import { SHOP_RULES, shopSql, UP_TO } from '../support/shop.js';

const SEED = 20261220;
/** `.ci/run` asks for 50. */
const RANDOM_KILLS = Number(process.env.MASKWRIGHT_TEST_KILLS ?? 8);
const STAGES = [...UP_TO.enable, 'post_validate', 'cleanup'];
const CHUNK_ROWS = 70;

/** Every kind of step: direct and staged loads, carried keys, collisions, a shuffle, a query and a command. */
const EVERYTHING = {
  sql: `${shopSql()}; CREATE TABLE pins (pin text UNIQUE, holder text); INSERT INTO pins SELECT 'canary' || n, 'canary' FROM generate_series(1, 40) n`,
  rules: [
    ...SHOP_RULES,
    ['pins.pin', 'pattern', { pattern: '##' }],
    ['pins.holder', 'sql', { query: 'SELECT name FROM customers WHERE id = @pin::int + 1' }],
    ['notes.body', 'shuffle', null, { condition: `author <> 'x'` }],
    ['', 'command', { sql: 'UPDATE orders SET total = total + 1' }],
  ],
};

/** Runs and restores once without a fault, and gives the check that a disturbed run must pass. */
async function baseline(target: Scenario) {
  const original = await target.state();
  let entries = 0;
  await target.run({ chunkRows: CHUNK_ROWS, onEvent: ({ type }) => (entries += Number(type === 'log')) });
  const masked = await target.state();
  await target.restore();
  const expectRecovery = async (what: string) => {
    const [latest] = await target.cfg(
      'SELECT Status FROM cfg.MaskingRun WHERE DatabaseName = $1 ORDER BY RunNumber DESC LIMIT 1',
    );
    // A fault after the last write leaves nothing to resume.
    if (latest.status !== 'Completed') expect(await target.run(), what).toMatchObject({ safeToShare: true });
    expect(await target.state(), what).toEqual(masked);
    await target.restore();
    expect(await target.state(), what).toEqual(original);
  };
  return { original, masked, entries, expectRecovery };
}

const startRun = (target: Scenario) =>
  target.start(['run', target.name, '--yes', '--log-level', 'debug', '--chunk-rows', String(CHUNK_ROWS)]);
const afterLines = (lines: number) => (text: string) => text.split('\n').length > lines;

describe('after SIGKILL the same command ends as an undisturbed run does, and restore gives the original', () => {
  test('at every boundary of a stage', async () => {
    const target = await scenario(EVERYTHING);
    const { expectRecovery } = await baseline(target);
    for (const stage of STAGES) {
      const running = startRun(target);
      await running.printed(new RegExp(`^${stage} completed`, 'm'));
      running.child.kill('SIGKILL');
      await running.ended;
      await expectRecovery(`killed after ${stage}`);
    }
  });

  test(`at ${RANDOM_KILLS} random moments`, { timeout: 30_000 + RANDOM_KILLS * 15_000 }, async () => {
    const target = await scenario(EVERYTHING);
    const { entries, expectRecovery } = await baseline(target);
    const moment = fc.noBias(fc.tuple(fc.integer({ min: 1, max: entries - 3 }), fc.nat(25)));
    let killed = 0;
    for (const [lines, delayMs] of fc.sample(moment, { seed: SEED, numRuns: RANDOM_KILLS })) {
      const running = startRun(target);
      await running.printed(afterLines(lines));
      await sleep(delayMs);
      running.child.kill('SIGKILL');
      killed += Number((await running.ended).signal === 'SIGKILL');
      await expectRecovery(`killed ${delayMs} ms after line ${lines}`);
    }
    expect(killed).toBe(RANDOM_KILLS);
  });
});

test('a killed run can be restored instead, and a killed restore goes on', async () => {
  const target = await scenario(EVERYTHING);
  const { original } = await baseline(target);
  for (const [runUntil, restoreUntil] of [
    [/MaskingStatus/, /05_Drop|06_Create/],
    [/08_Enable/, /02_Disable|03_Disable/],
    [/safe to share\.\n$/, /04_Disable/],
  ]) {
    for (const [running, until] of [
      [() => startRun(target), runUntil],
      [() => target.start(['restore', target.name, '--yes', '--log-level', 'debug']), restoreUntil],
    ]) {
      const { child, printed, ended } = running();
      expect(await printed(until)).toBeDefined();
      child.kill('SIGKILL');
      await ended;
    }
    await target.restore();
    expect(await target.state()).toEqual(original);
  }
});

test.each(['SIGINT', 'SIGTERM'] as const)(
  '%s stops a run cleanly, even while it waits for a lock',
  async (signal) => {
    const target = await scenario(EVERYTHING);
    const { expectRecovery } = await baseline(target);
    const blocker = target
      .rows('BEGIN; LOCK orders IN ACCESS SHARE MODE; SELECT pg_sleep(100)')
      .catch(() => undefined);
    const running = startRun(target);
    await running.printed(/01_DisableTrigger/);
    running.child.kill(signal);
    expect(await running.ended).toMatchObject({
      code: 130,
      stderr: expect.stringContaining('Run the same command'),
    });
    expect(
      await target.cfg(`SELECT FROM cfg.MaskingRun WHERE DatabaseName = $1 AND Status = 'Stopped'`),
    ).toHaveLength(1);
    await target.rows(
      `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'`,
    );
    await blocker;
    await expectRecovery(signal);
  },
);

test('connections that are cut in every stage are made again by the same command', async () => {
  // Large enough to cut those of worker threads too.
  const target = await scenario({
    ...EVERYTHING,
    sql: EVERYTHING.sql.replace(shopSql(), () => shopSql(4000)),
  });
  await target.run();
  const masked = await target.state();
  await target.restore();

  const config = new URL(target.env.MASKWRIGHT_CONFIG_DB).pathname.slice(1);
  const uncut = new Set(STAGES.slice(1));
  const cuts = [];
  let retries = 0;
  const onEvent = (event) => {
    retries += Number(event.type === 'log' && event.message.startsWith('Trying again'));
    if (event.type !== 'progress' || event.done === 0 || !uncut.delete(event.stage)) return;
    const others = `datname IN (current_database(), '${config}') AND pid <> pg_backend_pid() AND query !~ 'pg_terminate'`;
    cuts.push(
      target
        .rows(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE ${others}`)
        .catch(() => undefined),
    );
  };
  expect(await target.run({ onEvent, chunkRows: 500 })).toMatchObject({ safeToShare: true });
  await Promise.all(cuts);
  expect([...uncut]).toEqual([]);
  expect(retries).toBeGreaterThan(3);
  expect(await target.state()).toEqual(masked);
});

test('a run outlasts crashes of the server', async () => {
  const home = scratchFolder();
  const servers = [await acquireEmbeddedServer(home)];
  onTestFinished(async () => void (await Promise.all(servers.map((server) => server.release()))));
  await servers[0].ensureDatabase('crashing');
  const database = { name: 'crashing', url: servers[0].url('crashing'), drop: async () => undefined };
  const target = await scenario({ ...EVERYTHING, database, login: 'superuser' });
  const { expectRecovery } = await baseline(target);
  // Otherwise recovery would move the sequences on.
  await target.rows('CHECKPOINT');

  const running = startRun(target);
  for (const moment of [/CloneStorageStatus/, /MaskingStatus/, /08_Enable/]) {
    expect(await running.printed(moment)).toBeDefined();
    process.kill(servers.at(-1).pid, 'SIGKILL');
    servers.push(await acquireEmbeddedServer(home));
  }
  expect(await running.ended).toMatchObject({ code: 0, stderr: expect.stringContaining('Trying again') });
  await expectRecovery('the server crashed');
});
