import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { accessSync } from 'node:fs';
import type { Socket } from 'node:net';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { serverFiles } from './files.js';
import { behindGate, closeLocks, type Locks, openLocks, takeLease } from './locks.js';
import type { Settings } from './settings.js';
import { joinOrStart, type RunningServer } from './start.js';
import { leave } from './stop.js';

/** By way of the package's root, so that it is also found when this module runs from its source. */
const WATCHDOG = fileURLToPath(new URL('../../dist/embedded/watchdog.js', import.meta.url));

export interface Lease extends RunningServer {
  release: () => Promise<void>;
}

export async function leaseServer(home: string, settings: Settings): Promise<Lease> {
  const files = serverFiles(home);
  const locks = openLocks(files);
  let watchdog: ChildProcess | undefined;
  let released: Promise<void> | undefined;
  const release = () =>
    (released ??= leave(files, locks).finally(() => {
      watchdog?.kill('SIGKILL');
      closeLocks(locks);
    }));

  try {
    watchdog = await startWatchdog(home, locks);
    const server = await behindGate(locks, async () => {
      await takeLease(locks);
      return joinOrStart(files, locks, settings);
    });
    return { ...server, release };
  } catch (error) {
    await release().catch(() => undefined);
    throw error;
  }
}

/** The watchdog shares the command's descriptors, and so takes over whichever locks it dies with. */
async function startWatchdog(home: string, locks: Locks): Promise<ChildProcess> {
  accessSync(WATCHDOG);
  const watchdog = spawn(process.execPath, [WATCHDOG, path.resolve(home)], {
    cwd: path.parse(WATCHDOG).root,
    env: { SystemRoot: process.env.SystemRoot, LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH },
    stdio: ['pipe', 'ignore', 'ignore', locks.gate, locks.users, locks.server],
    detached: true,
    windowsHide: true,
  });
  await once(watchdog, 'spawn');
  watchdog.unref();
  (watchdog.stdin as Socket).unref();
  return watchdog;
}
