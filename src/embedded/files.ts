import { readFileSync } from 'node:fs';
import path from 'node:path';
import { codeOf } from '../shared/errors.js';

export interface ServerFiles {
  folder: string;
  data: string;
  /** Where initdb works. It becomes `data` only when whole. */
  draftData: string;
  password: string;
  port: string;
  log: string;
  gateLock: string;
  usersLock: string;
  serverLock: string;
}

export function serverFiles(home: string): ServerFiles {
  const folder = path.resolve(home, 'embedded-postgres');
  return {
    folder,
    data: path.join(folder, 'data'),
    draftData: path.join(folder, 'data.draft'),
    password: path.join(folder, 'password'),
    port: path.join(folder, 'port'),
    log: path.join(folder, 'server.log'),
    gateLock: path.join(folder, 'gate.lock'),
    usersLock: path.join(folder, 'users.lock'),
    serverLock: path.join(folder, 'server.lock'),
  };
}

/** The file's text without outer white space; empty if there is no such file. */
export function readIfThere(file: string): string {
  try {
    return readFileSync(file, 'utf8').trim();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return '';
    throw error;
  }
}

export function pidFilePath(files: ServerFiles): string {
  return path.join(files.data, 'postmaster.pid');
}

/** What the postmaster says of itself. The lines are those of PostgreSQL's `utils/pidfile.h`. */
export function readPidFile(files: ServerFiles): { pid: number; port: number; ready: boolean } | undefined {
  const lines = readIfThere(pidFilePath(files)).split(/\r?\n/);
  const pid = Number(lines[0]);
  // Single-user mode writes a negative number, which as a signal's address would mean a whole group.
  if (!Number.isInteger(pid) || pid <= 0) return undefined;
  return { pid, port: Number(lines[3]), ready: lines[7]?.trim() === 'ready' };
}
