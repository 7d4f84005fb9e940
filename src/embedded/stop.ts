import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../shared/errors.js';
import { installedBinaries, programPath } from './binaries.js';
import { removeBinariesCopy } from './binaries-copy.js';
import { readPidFile, type ServerFiles } from './files.js';
import { behindGate, dropLease, isHeldByOthers, type Locks, readNote, writeNote } from './locks.js';
import { waitFor } from './wait.js';

/** Whether any of PostgreSQL's processes is left: initdb, the postmaster, or a backend that outlived it. */
export function hasProcesses(files: ServerFiles, locks: Locks): boolean {
  if (process.platform !== 'win32') return isHeldByOthers(locks.server);
  const pid = readPidFile(files)?.pid;
  return pid !== undefined && exists(pid);
}

/** Gives up a lease, and stops the server if that was the last one. */
export async function leave(files: ServerFiles, locks: Locks): Promise<void> {
  await behindGate(locks, async () => {
    dropLease(locks);
    if (!isHeldByOthers(locks.users)) await stop(files, locks);
  });
}

/** Removes what the last server left behind. None of its processes may be running. */
export function clearRemains(locks: Locks): void {
  removeBinariesCopy(readNote(locks).binariesCopy);
  writeNote(locks, {});
}

async function stop(files: ServerFiles, locks: Locks): Promise<void> {
  let asked: number | undefined;
  await waitFor(`the embedded server in ${files.folder} to stop`, () => {
    if (!hasProcesses(files, locks)) return true;
    // Without a pid it is initdb or single-user mode, which end by themselves.
    asked ??= askToStop(readNote(locks).pid ?? readPidFile(files)?.pid);
    return false;
  });
  clearRemains(locks);
  // An ended process stays listed until its parent collects it, which in a bare container is never.
  for (let tries = 0; asked !== undefined && exists(asked) && tries < 20; tries++) await sleep(5);
}

/** SIGINT is PostgreSQL's fast shutdown: it ends the sessions and writes a checkpoint. */
function askToStop(pid: number | undefined): number | undefined {
  if (pid === undefined) return undefined;
  if (process.platform === 'win32') {
    spawnSync(programPath(installedBinaries(), 'pg_ctl'), ['kill', 'INT', String(pid)], {
      windowsHide: true,
    });
    return pid;
  }
  try {
    process.kill(pid, 'SIGINT');
  } catch (error) {
    if (codeOf(error) !== 'ESRCH') throw error;
  }
  return pid;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
