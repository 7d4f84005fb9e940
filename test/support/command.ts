import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

export interface Ended {
  code: number | null;
  signal: string | null;
  stdout: string;
  stderr: string;
}

export interface Started {
  child: ChildProcessWithoutNullStreams;
  ended: Promise<Ended>;
  /** Resolves to the output so far once it satisfies the test, or to nothing if the command ends first. */
  printed(test: RegExp | ((text: string) => boolean)): Promise<string | undefined>;
}

/** Starts the built command line with exactly these variables. */
export function start(args: string[], env: NodeJS.ProcessEnv): Started {
  const child = spawn(process.execPath, [MAIN, ...args], { env: { PATH: process.env.PATH, ...env } });
  const text = { stdout: '', stderr: '' };
  const watchers: (() => void)[] = [];
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (piece) => {
      text[name] += piece;
      watchers.forEach((watch) => watch());
    });
  }
  const ended = new Promise<Ended>((resolve) =>
    child.on('close', (code, signal) => resolve({ code, signal, ...text })),
  );
  const printed: Started['printed'] = (test) =>
    new Promise((resolve) => {
      const watch = () => {
        const all = text.stdout + text.stderr;
        if (test instanceof RegExp ? test.test(all) : test(all)) resolve(all);
      };
      watchers.push(watch);
      watch();
      void ended.then(() => resolve(undefined));
    });
  return { child, ended, printed };
}
