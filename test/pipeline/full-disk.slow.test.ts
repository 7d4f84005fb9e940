import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, chownSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { acquireEmbeddedServer } from '../../src/embedded/index.js';
import { scratchFolder } from '../shared/scratch-folder.js';
import { scenario } from '../support/scenario.js';
import { query } from '../support/server.js';
import { SHOP } from '../support/shop.js';

const DISK_MB = 40;

test('after a full disk in any stage, the same command ends as an undisturbed run does', async ({ skip }) => {
  const disk = mkdtempSync(path.join(tmpdir(), 'maskwright-disk-'));
  onTestFinished(() => rmdirSync(disk));
  const mounted = spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${DISK_MB}m,mode=755`, 'tmpfs', disk]);
  skip(mounted.status !== 0, 'needs the right to mount a small file system');
  onTestFinished(() => void spawnSync('umount', ['--lazy', disk]));

  // The tables, the clones and the backup share the small disk.
  const server = await acquireEmbeddedServer(scratchFolder(), { settings: { fsync: 'off' } });
  onTestFinished(() => server.release());
  const tablespace = path.join(disk, 'tables');
  const { uid, gid } = statSync(`/proc/${server.pid}/cwd/.`);
  mkdirSync(tablespace, { mode: 0o700 });
  chownSync(tablespace, uid, gid);
  await query(server.url('postgres'), `CREATE TABLESPACE small LOCATION '${tablespace}'`);
  await query(server.url('postgres'), 'CREATE DATABASE cramped TABLESPACE small');
  const database = { name: 'cramped', url: server.url('cramped'), drop: async () => undefined };
  const shop = await scenario({
    ...SHOP,
    database,
    login: 'superuser',
    target: { options: '{"retries": 0}' },
  });
  const backupTo = path.join(disk, 'backups');

  const original = await shop.state();
  await shop.run({ backupTo });
  const masked = await shop.state();
  await shop.restore();

  const ballast = path.join(disk, 'ballast');
  for (const full of ['clone', 'backup', 'disable', 'mask', 'enable', 'cleanup']) {
    const onEvent = ({ stage, status }) => {
      if (stage !== full || status !== 'started') return;
      expect(() => writeFileSync(ballast, Buffer.alloc(DISK_MB * 2 ** 20))).toThrow(/ENOSPC/);
    };
    const { exitCode, message } = await shop.failedRun({ backupTo, onEvent });
    expect([exitCode, message], full).toEqual([1, expect.stringMatching(/space|full/i)]);
    rmSync(ballast);
  }
  expect(await shop.run({ backupTo })).toMatchObject({ safeToShare: true });
  expect(await shop.state()).toEqual(masked);
  await shop.restore();
  expect(await shop.state()).toEqual(original);
});
