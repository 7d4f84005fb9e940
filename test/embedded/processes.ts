import { spawn, spawnSync, type SpawnOptions } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { acquireEmbeddedServer, type EmbeddedServer } from '../../src/embedded/index.js';

export const HOLDER = fileURLToPath(new URL('holder.js', import.meta.url));

export interface Holder {
  pid: number;
  /** The next thing that it says: first where the server is, at last which database it could still use. */
  next(): Promise<{ pid: number; url: string; lastUsed?: string; error?: string }>;
  finish(): ReturnType<Holder['next']>;
}

/** A process that holds the server, in a process group of its own as a shell would start it. */
export function startHolder(
  home: string,
  {
    script = HOLDER,
    node = process.execPath,
    ...options
  }: SpawnOptions & { script?: string; node?: string } = {},
): Holder {
  const child = spawn(node, [script, home], {
    ...options,
    detached: true,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const lines = createInterface({ input: child.stdout! })[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);
  return {
    pid: child.pid!,
    next,
    finish() {
      child.stdin!.write('\n');
      return next();
    },
  };
}

/** Acquires in this process, until the test ends at the latest. */
export async function acquire(home: string): Promise<EmbeddedServer> {
  const server = await acquireEmbeddedServer(home, { settings: { fsync: 'off' } });
  onTestFinished(() => server.release());
  return server;
}

interface Listed {
  pid: number;
  parent: number;
  uid: number;
  command: string;
}

/** The living processes. Small Linux images have no `ps`, and macOS has no /proc. */
export function processes(): Listed[] {
  if (process.platform === 'linux') return readdirSync('/proc').map(Number).filter(Boolean).flatMap(fromProc);
  const { stdout } = spawnSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,uid=,stat=,args='], {
    encoding: 'utf8',
  });
  return [...stdout.matchAll(/^\s*(\d+)\s+(\d+)\s+(\S+)\s+[^Z\s]\S*\s+(.*)$/gm)].map((fields) => ({
    pid: Number(fields[1]),
    parent: Number(fields[2]),
    uid: Number(fields[3]),
    command: fields[4]!,
  }));
}

function fromProc(pid: number): Listed[] {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    const field = (name: string) => new RegExp(`^${name}:\\s*(\\S+)`, 'm').exec(status)?.[1];
    const command = readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ');
    return field('State') === 'Z'
      ? []
      : [{ pid, parent: Number(field('PPid')), uid: Number(field('Uid')), command }];
  } catch {
    // It ended after the folder was listed.
    return [];
  }
}

export const isRunning = (pid: number) => processes().some((listed) => listed.pid === pid);

/** The id of a child of `parent` whose command line matches, as soon as there is one. */
export async function childOf(parent: number, pattern: RegExp): Promise<number> {
  let pid: number | undefined;
  await eventually(() => {
    pid = processes().find((listed) => listed.parent === parent && pattern.test(listed.command))?.pid;
    return pid !== undefined;
  });
  return pid!;
}

export async function eventually(holds: () => boolean): Promise<void> {
  await expect.poll(holds, { timeout: 60_000, interval: 20 }).toBe(true);
}
