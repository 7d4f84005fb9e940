import { closeSync, constants, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';
import { tryLock, unlock } from 'fs-native-extensions';
import type { ServerFiles } from './files.js';
import { waitFor } from './wait.js';

/**
 * Descriptors of the three lock files. The kernel frees a lock when its last holder dies, so none
 * goes stale, and a reused process id fools nobody.
 */
export interface Locks {
  /** Held alone while starting, joining, leaving or stopping. */
  gate: number;
  /** Shared by all who use the server. */
  users: number;
  /** Held by PostgreSQL's own processes, which inherit it. Its text is the `ServerNote`. */
  server: number;
}

/** What stopping needs to know. Read through the descriptor, it outlasts a deleted home folder. */
export interface ServerNote {
  pid?: number;
  binariesCopy?: string;
}

function openLockFile(file: string): number {
  return openSync(file, constants.O_RDWR | constants.O_CREAT, 0o600);
}

export function openLocks(files: ServerFiles): Locks {
  return {
    gate: openLockFile(files.gateLock),
    users: openLockFile(files.usersLock),
    server: openLockFile(files.serverLock),
  };
}

export function closeLocks({ gate, users, server }: Locks): void {
  for (const descriptor of [gate, users, server]) closeSync(descriptor);
}

export async function behindGate<T>(locks: Locks, work: () => Promise<T>): Promise<T> {
  await waitFor('another command to start or stop the embedded server', () => tryLock(locks.gate));
  try {
    return await work();
  } finally {
    unlock(locks.gate);
  }
}

export async function takeLease(locks: Locks): Promise<void> {
  await waitFor('a lease on the embedded server', () => tryLock(locks.users, { shared: true }));
}

export function dropLease(locks: Locks): void {
  try {
    unlock(locks.users);
  } catch {
    // Windows objects when the lease is gone already.
  }
}

export function isHeldByOthers(descriptor: number): boolean {
  if (!tryLock(descriptor)) return true;
  unlock(descriptor);
  return false;
}

/** Lends `launch` a locked descriptor; the lock lasts as long as any process that inherited it. */
export function withServerLock<T>(files: ServerFiles, launch: (descriptor: number) => T): T {
  const descriptor = openLockFile(files.serverLock);
  try {
    // Windows does not hand locks down to child processes.
    if (process.platform !== 'win32') tryLock(descriptor, { shared: true });
    return launch(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function readNote(locks: Locks): ServerNote {
  const bytes = Buffer.alloc(8192);
  const length = readSync(locks.server, bytes, 0, bytes.length, 0);
  try {
    return { ...(JSON.parse(bytes.toString('utf8', 0, length)) as ServerNote) };
  } catch {
    return {};
  }
}

export function writeNote(locks: Locks, note: ServerNote): void {
  ftruncateSync(locks.server, writeSync(locks.server, JSON.stringify(note), 0));
}
