import { expect, onTestFinished, test } from 'vitest';
import { acquireEmbeddedServer } from '../../src/embedded/index.js';
import { scratchFolder } from '../shared/scratch-folder.js';
import { baseline, EVERYTHING, STAGES, startRun } from '../support/faults.js';
import { scenario } from '../support/scenario.js';
import { shopSql } from '../support/shop.js';

test('after SIGKILL at each boundary of a stage, the rerun and the restore are exact', async () => {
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
