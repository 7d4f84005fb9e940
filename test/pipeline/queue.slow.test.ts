import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { audited } from '../audit/support.js';
import { scratchFolder } from '../shared/scratch-folder.js';
import { MAIN } from '../support/command.js';
import { installed } from '../support/installs.js';
import { scenario } from '../support/scenario.js';
import { createDatabase } from '../support/server.js';
import { UP_TO } from '../support/shop.js';
import {
  BADGES,
  inspect,
  partFiles,
  PLUGIN,
  serve,
  startWorker,
  survivesTwoMishaps,
  until,
} from './queue-support.js';

const REDIS = installed('redis-server');
const OPTIONS = { queue: 'config', plugins: [PLUGIN], chunkRows: 200 };

async function startRedis() {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), 'close');
  const args = ['--bind', '127.0.0.1', '--port', `${port}`, '--requirepass', 'hunter2', '--save', ''];
  let server;
  const start = async () => {
    server = spawn(REDIS!, args, { cwd: scratchFolder() });
    let output = '';
    server.stdout.on('data', (piece) => (output += piece));
    await until(() => output.includes('Ready to accept'));
  };
  const stop = async () => void (server.kill('SIGKILL') && (await once(server, 'exit')));
  await start();
  onTestFinished(stop);
  return { url: `redis://:hunter2@127.0.0.1:${port}`, start, stop };
}

describe.skipIf(!REDIS)('a run through a queue on Redis', () => {
  test('equals a local run, though one worker is killed and one is frozen', async () => {
    const redis = await startRedis();
    await survivesTwoMishaps(() => redis.url);
  });

  test('outlasts a restart that loses its jobs, and gives up on a server that stays away', async () => {
    const [redis, target] = [await startRedis(), await scenario(BADGES)];
    const options = { ...OPTIONS, queue: redis.url };
    const wrong = await target.failedRun({ ...options, queue: redis.url.replace('hunter2', 'hunter3') });
    expect(wrong.result.findings[0].message).toMatch(/Cannot use the queue .*WRONGPASS/);

    const queue = await inspect(redis.url);
    const running = target.run({ ...options, stages: UP_TO.pre_validate });
    await until(() => queue.getWaitingCount());
    await redis.stop();
    await redis.start();
    const stop = await serve(target, redis.url);
    expect(await running).toMatchObject({ status: 'Partial' });
    await stop();

    const failing = target.failedRun({ ...options, queueWait: 1 });
    await until(() => queue.getWaitingCount());
    await redis.stop();
    expect(await failing).toMatchObject({
      exitCode: 1,
      message: expect.stringContaining('No worker has done'),
    });
    await redis.start();
    expect(await target.run({ plugins: [PLUGIN] })).toMatchObject({ safeToShare: true });
    expect(await target.records()).not.toContain('hunter');
  });
});

describe('a worker that wakes late', () => {
  test('cannot replace an encrypted part of a finished run, and leaves no file of its own', async () => {
    const target = await scenario(BADGES);
    const original = await target.state();
    const secret = { MASKWRIGHT_BACKUP_KEY: 'b'.repeat(32) };
    const env = { ...target.env, ...secret };
    const frozen = await startWorker(target, 'config', { ...secret, MISHAP: 'SIGSTOP saving' });
    const running = target.run({ ...OPTIONS, env });
    await frozen.printed(/SIGSTOP while/);
    await serve(target, 'config', secret, { lockSeconds: 1 });
    const { backup, safeToShare } = await running;
    expect(safeToShare).toBe(true);

    await frozen.wakeAndStop();
    const [{ parts }] = JSON.parse(readFileSync(path.join(backup, 'manifest.json'), 'utf8')).tables;
    expect(partFiles(backup)).toEqual(parts.map((part) => part.path).sort());
    await target.restore({ env });
    expect(await target.state()).toEqual(original);
  });

  test('leaves no file in a run that was stopped and sealed, which may go on with another queue', async () => {
    const target = await audited(BADGES);
    const frozen = await startWorker(target, 'config', { MISHAP: 'SIGSTOP saving' });
    const stop = new AbortController();
    const stopping = target.failedRun({ ...OPTIONS, signal: stop.signal });
    await frozen.printed(/SIGSTOP while/);
    stop.abort();
    expect((await stopping).exitCode).toBe(130);
    await frozen.wakeAndStop();
    expect(await target.problems()).toEqual([]);

    const other = await createDatabase();
    onTestFinished(() => other.drop());
    await serve(target, other.url);
    await target.run({ ...OPTIONS, queue: other.url });
    expect(await target.problems()).toEqual([]);
  });

  test.each([
    ['purge', (target) => target.purge()],
    ['restore', (target) => target.restore()],
    ['a local part', (target) => target.run({ plugins: [PLUGIN], tables: ['badges'] })],
  ])('neither holds up nor damages %s after its command was killed', async (name, goOn) => {
    const target = await scenario({ ...BADGES, target: { options: '{"lockTimeoutSeconds": 5}' } });
    const original = await target.state();
    const queue = await inspect(target.env.MASKWRIGHT_CONFIG_DB);
    const frozen = await startWorker(target, 'config', { MISHAP: 'SIGSTOP masking' });
    const flags = ['--yes', '--queue', 'config', '--plugin', PLUGIN, '--chunk-rows', '200'];
    const command = target.start(['run', target.name, ...flags]);
    await frozen.printed(/SIGSTOP while/);
    await until(async () => (await queue.getJobCountByTypes('waiting', 'active')) === 3);
    command.child.kill('SIGKILL');
    await command.ended;

    await goOn(target);
    const after = await target.state();
    if (name === 'restore') expect(after).toEqual(original);
    else if (name === 'purge')
      expect(await target.value(`SELECT to_regclass('public_src.badges')`)).toBeNull();
    else expect(await target.value(`SELECT count(*) FROM badges WHERE code LIKE 'B-%'`)).toBe('600');
    frozen.child.kill('SIGCONT');
    await until(async () => (await queue.getJobCountByTypes('waiting', 'active', 'delayed')) === 0);
    // The chunk that it was frozen in may be delivered to it again.
    expect((await frozen.wakeAndStop()).refused).toBeOneOf([3, 4]);
    expect(await target.state()).toEqual(after);
  });
});

describe('workers', () => {
  // The one path leads each process to a folder of its own, as on two machines.
  test.runIf(process.platform === 'linux')('that do not share the backup place refuse the run', async () => {
    const target = await scenario(BADGES);
    const original = await target.state();
    await serve(target, 'config');
    const backupTo = path.join(scratchFolder(), 'backups');
    const folder = scratchFolder();
    symlinkSync('/proc/self/cwd', backupTo);
    const flags = ['--yes', '--queue', 'config', '--plugin', PLUGIN, '--backup-to', backupTo];
    const command = spawn(process.execPath, [MAIN, 'run', target.name, ...flags], {
      env: target.env,
      cwd: folder,
    });
    let stderr = '';
    command.stderr.on('data', (piece) => (stderr += piece));
    expect((await once(command, 'close'))[0], stderr).toBe(3);
    expect(stderr).toContain(`does not share the backup place ${backupTo}`);
    expect(await target.state()).toEqual(original);
  });

  test('that are fit do the parts of a run, on threads, beside one that is not', async () => {
    const big = (name) =>
      `CREATE TABLE ${name} (id int PRIMARY KEY, code text);
       INSERT INTO ${name} SELECT n, repeat('canary', 50) || n FROM generate_series(1, 4000) n`;
    const tables = ['one', 'two'];
    const target = await scenario({
      sql: tables.map(big).join(';'),
      rules: tables.map((table) => [`${table}.code`, 'badge']),
    });
    const stopUnfit = await serve(target, 'config', { MASKWRIGHT_KEY: 'x'.repeat(32) });
    const stopFit = await serve(target, 'config', {}, { jobs: 1 });
    const results = await Promise.all(
      tables.map((table) => target.run({ ...OPTIONS, chunkRows: 1000, tables: [table] })),
    );
    expect(results.some(({ safeToShare }) => safeToShare)).toBe(true);
    const unfit = await stopUnfit();
    expect([unfit.done, unfit.refused > 0]).toEqual([0, true]);
    expect((await stopFit()).done).toBeGreaterThanOrEqual(18);
  });

  test('report a failing rule without its value, and the run goes on without them', async () => {
    const target = await scenario(BADGES);
    const worker = await startWorker(target, 'config', { BREAK: '1' });
    const { exitCode, message } = await target.failedRun(OPTIONS);
    expect([exitCode, message]).toEqual([
      1,
      expect.stringMatching(/badges\.code, rule row .* \(on the worker /),
    ]);
    expect(await target.column(`SELECT name FROM maskwright_run.step WHERE name LIKE '%lease:%'`)).toEqual(
      [],
    );
    await worker.wakeAndStop();
    expect(await target.run({ plugins: [PLUGIN] })).toMatchObject({ safeToShare: true });
    expect(await target.records()).not.toContain('canary');
  });
});
