import { expect, test } from 'vitest';
import { baseline, EVERYTHING, startRun } from '../support/faults.js';
import { scenario } from '../support/scenario.js';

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
