import { expect, test } from 'vitest';
import { baseline, EVERYTHING, STAGES, startRun } from '../support/faults.js';
import { scenario } from '../support/scenario.js';
import { shopSql } from '../support/shop.js';

test('after SIGKILL in the middle of masking, the same command ends as an undisturbed run does', async () => {
  const target = await scenario(EVERYTHING);
  const { expectRecovery } = await baseline(target);
  const running = startRun(target);
  await running.printed(/MaskingStatus/);
  running.child.kill('SIGKILL');
  expect(await running.ended).toMatchObject({ signal: 'SIGKILL' });
  await expectRecovery('killed');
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
