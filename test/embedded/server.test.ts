import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { installedBinaries } from '../../src/embedded/binaries.js';
import { pidFilePath, serverFiles } from '../../src/embedded/files.js';
import { acquireEmbeddedServer } from '../../src/embedded/index.js';
import { query } from '../support/server.js';
import { acquire, childOf, eventually, isRunning, startHolder } from './processes.js';

// One home for the whole file, because making its data folder is the slow part.
const home = fs.mkdtempSync(path.join(tmpdir(), 'maskwright-test-'));
const files = serverFiles(home);
afterAll(() => fs.rmSync(home, { recursive: true, force: true }));

describe('the server', () => {
  test('is a PostgreSQL 17 on loopback with default durability, UTF-8 and contrib', async () => {
    const server = await acquireEmbeddedServer(home);
    onTestFinished(() => server.release());
    await Promise.all([1, 2, 3].map(() => server.ensureDatabase('my "shop"')));
    const [facts] = await query(
      server.url('my "shop"'),
      `CREATE EXTENSION citext;
       SELECT 'É'::citext = 'é' AS citext, current_setting('server_version_num')::int / 10000 AS version,
              (SELECT json_object_agg(name, setting) FROM pg_settings) AS settings`,
    );
    expect(facts).toMatchObject({
      citext: true,
      version: 17,
      settings: {
        listen_addresses: '127.0.0.1',
        unix_socket_directories: '',
        server_encoding: 'UTF8',
        max_connections: '200',
        fsync: 'on',
        synchronous_commit: 'on',
      },
    });
  });

  test('lets in only those who can read its private password', async () => {
    const url = new URL((await acquire(home)).url('postgres'));
    expect(fs.statSync(files.password).mode & 0o777).toBe(0o600);
    url.password = 'wrong';
    await expect(query(url.href, 'SELECT 1')).rejects.toMatchObject({ code: '28P01' });
  });

  test('keeps values out of its log', async () => {
    const server = await acquire(home);
    for (const sql of [
      `SELECT 'Hildegard'::int`,
      `CREATE TEMP TABLE t (name text UNIQUE); INSERT INTO t VALUES ('Hildegard'), ('Hildegard')`,
      `DO $$ BEGIN RAISE LOG 'Hildegard'; RAISE 'Hildegard'; END $$`,
      `SELECT pg_terminate_backend(pg_backend_pid()), 'Hildegard'`,
    ]) {
      await expect(query(server.url('postgres'), sql)).rejects.toThrow();
    }
    await server.release();
    expect(fs.readFileSync(files.log, 'utf8')).toContain('terminating connection');
    expect(fs.readFileSync(files.log, 'utf8')).not.toContain('Hildegard');
  });

  test('names a platform that it has no binary for', () => {
    expect(() => installedBinaries('freebsd-x64')).toThrow(
      /^There is no .* freebsd-x64: set MASKWRIGHT_CONFIG_DB.*$/,
    );
  });
});

describe('sharing', () => {
  test('the last release stops it, and the next start has the same URL', async () => {
    const [first, second] = await Promise.all([acquire(home), acquire(home)]);
    expect(second.pid).toBe(first.pid);
    await Promise.all([first.release(), first.release()]);
    expect(await query(second.url('postgres'), 'SELECT 1 AS one')).toEqual([{ one: 1 }]);
    await second.release();
    expect(isRunning(first.pid)).toBe(false);
    expect((await acquire(home)).url('postgres')).toBe(first.url('postgres'));
  });

  test('whoever arrives while it is stopping gets a working server', async () => {
    let server = await acquire(home);
    for (let round = 0; round < 3; round++) {
      [, server] = await Promise.all([server.release(), acquire(home)]);
      expect(await query(server.url('postgres'), 'SELECT 1 AS one')).toEqual([{ one: 1 }]);
    }
  });

  test('Ctrl-C takes it neither from the interrupted command nor from another', async () => {
    const starter = startHolder(home);
    const { pid } = await starter.next();
    const other = await acquire(home);
    process.kill(-starter.pid, 'SIGINT');
    expect(await starter.next()).toEqual({ lastUsed: 'shared' });
    expect([other.pid, await query(other.url('shared'), 'SELECT 1 AS one')]).toEqual([pid, [{ one: 1 }]]);
    await other.release();
    expect(isRunning(pid)).toBe(false);
  });

  test('it outlives one killed command but not the last', async () => {
    const [first, second] = [startHolder(home), startHolder(home)];
    const [{ pid, url }] = await Promise.all([first.next(), second.next()]);
    const watchdog = await childOf(first.pid, /watchdog/);
    process.kill(-first.pid, 'SIGKILL');
    await eventually(() => !isRunning(watchdog));
    expect(await query(url, 'SELECT 1 AS one')).toEqual([{ one: 1 }]);

    const lastWatchdog = await childOf(second.pid, /watchdog/);
    process.kill(-second.pid, 'SIGKILL');
    await eventually(() => !isRunning(lastWatchdog));
    expect(isRunning(pid)).toBe(false);
  });
});

describe('recovery', () => {
  test('a killed postmaster comes back on its port with what was committed', async () => {
    const crashed = await acquire(home);
    await query(crashed.url('postgres'), 'CREATE TABLE survivor AS SELECT 7 AS seven');
    process.kill(crashed.pid, 'SIGKILL');
    const restarted = await acquire(home);
    expect(restarted.pid).not.toBe(crashed.pid);
    expect(await query(crashed.url('postgres'), 'TABLE survivor')).toEqual([{ seven: 7 }]);
    await restarted.release();
    await crashed.release();
    expect(isRunning(restarted.pid)).toBe(false);
  });

  test('a server whose command and watchdog were both killed is adopted, then stopped', async () => {
    const holder = startHolder(home);
    const { pid } = await holder.next();
    process.kill(await childOf(holder.pid, /watchdog/), 'SIGKILL');
    process.kill(holder.pid, 'SIGKILL');
    await eventually(() => !isRunning(holder.pid));
    const adopted = await acquire(home);
    await adopted.release();
    expect([adopted.pid, isRunning(pid)]).toEqual([pid, false]);
  });

  test('stale files that name a living process neither block the start nor harm that process', async () => {
    const earlier = await acquire(home);
    const pidFile = fs.readFileSync(pidFilePath(files), 'utf8');
    await earlier.release();
    const bystander = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
    onTestFinished(() => void bystander.kill());
    fs.writeFileSync(pidFilePath(files), pidFile.replace(/^\d+/, String(bystander.pid)));
    fs.writeFileSync(files.serverLock, JSON.stringify({ pid: bystander.pid }));
    fs.writeFileSync(files.port, 'garbage');
    await (await acquire(home)).release();
    expect(isRunning(bystander.pid!)).toBe(true);
  });

  test('a taken port gives way to another', async () => {
    const earlier = await acquire(home);
    await earlier.release();
    const squatter = createServer().listen(earlier.port, '127.0.0.1');
    onTestFinished(() => void squatter.close());
    await once(squatter, 'listening');
    const server = await acquire(home);
    expect(server.port).not.toBe(earlier.port);
    expect(await query(server.url('postgres'), 'SELECT 1 AS one')).toEqual([{ one: 1 }]);
  });

  test('a wrong password file is explained, and a deleted one is replaced', async () => {
    await (await acquire(home)).release();
    fs.writeFileSync(files.password, 'edited');
    await expect(acquire(home)).rejects.toThrow(/does not accept the password.*Delete that file/);
    expect(fs.existsSync(pidFilePath(files))).toBe(false);
    fs.rmSync(files.password);
    expect(await query((await acquire(home)).url('postgres'), 'SELECT 1 AS one')).toEqual([{ one: 1 }]);
  });

  test("a server that cannot start gives PostgreSQL's reason in one line", async () => {
    await expect(acquireEmbeddedServer(home, { settings: { work_mem: 'much' } })).rejects.toThrow(
      /^The embedded server could not start: invalid value for parameter "work_mem".*server\.log\.$/,
    );
  });
});
