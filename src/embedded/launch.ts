import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, existsSync, openSync } from 'node:fs';
import { MaskwrightError } from '../shared/errors.js';
import type { Account } from './account.js';
import { programEnvironment, programPath } from './binaries.js';
import { readIfThere, type ServerFiles } from './files.js';
import { withServerLock } from './locks.js';

export interface Installation {
  files: ServerFiles;
  binaries: string;
  account: Account;
}

export interface Launched {
  child: ChildProcess;
  /** Whether the program ended well. */
  ended: Promise<boolean>;
}

/**
 * The child enters the data folder before it gives up root. Under this name it then reaches the data
 * without passing the folders above, however closed they are and however long their path is.
 */
const CURRENT_FOLDER = '/proc/self/cwd';

/** Starts one of PostgreSQL's programs on a data folder, in a session of its own that Ctrl-C misses. */
export function launch(
  { files, binaries, account }: Installation,
  program: 'initdb' | 'postgres' | 'pg_ctl',
  data: string,
  args: string[],
  input?: string,
): Launched {
  const log = openSync(files.log, 'a', 0o600);
  try {
    const child = withServerLock(files, (lock) =>
      spawn(programPath(binaries, program), args, {
        ...account,
        cwd: data,
        env: { ...programEnvironment(), PGDATA: existsSync(CURRENT_FOLDER) ? CURRENT_FOLDER : data },
        stdio: [input === undefined ? 'ignore' : 'pipe', 'ignore', log, lock],
        detached: true,
        windowsHide: true,
      }),
    );
    // A program that ends without reading its input says so by its exit code.
    child.stdin?.on('error', () => undefined).end(input);
    const ended = new Promise<boolean>((resolve) => {
      child.on('error', () => resolve(false)).on('exit', (code) => resolve(code === 0));
    });
    return { child, ended };
  } finally {
    closeSync(log);
  }
}

export function launchFailure(files: ServerFiles, what: string): MaskwrightError {
  const lines = readIfThere(files.log).split('\n');
  const cause = lines.findLast((line) => /FATAL|PANIC|error:/.test(line)) ?? lines.at(-1);
  const reason = cause?.replace(/^.*?(?:FATAL|PANIC|error):\s*/, '').trim() || 'it gave no reason';
  return new MaskwrightError('failed', `The embedded server could not ${what}: ${reason}. See ${files.log}.`);
}
