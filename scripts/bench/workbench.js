import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import pg from 'pg';
import { acquireEmbeddedServer } from '../../dist/embedded/index.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const PRELOAD = new URL('./peak-memory.js', import.meta.url).href;

export const seconds = (ms) => `${(ms / 1000).toFixed(1)} s`;

async function timed(work) {
  const started = performance.now();
  const result = await work();
  return { ms: performance.now() - started, result };
}

/** An embedded server with PostgreSQL's default settings, and a target named `bench` in it. */
export async function withWorkbench(work) {
  const home = await mkdtemp(path.join(tmpdir(), 'maskwright-bench-'));
  const server = await acquireEmbeddedServer(home);
  const env = {
    PATH: process.env.PATH,
    MASKWRIGHT_HOME: home,
    BENCH_URL: server.url('bench'),
    PEAK_MEMORY_FILE: path.join(home, 'peak'),
  };

  async function sql(database, ...statements) {
    const client = new pg.Client({ connectionString: server.url(database) });
    await client.connect();
    try {
      let last;
      for (const statement of statements) last = await client.query(statement);
      return last.rows;
    } finally {
      await client.end();
    }
  }
  const command = (...args) =>
    promisify(execFile)(process.execPath, ['--import', PRELOAD, MAIN, ...args], { env, maxBuffer: 2 ** 28 });

  try {
    await command('init');
    await command('target', 'add', 'bench', '--url-env', 'BENCH_URL');
    console.log(
      `PostgreSQL ${(await sql('postgres', 'SHOW server_version'))[0].server_version}, default settings`,
    );
    await work({
      sql,
      timeSql: async (statement) => (await timed(() => sql('bench', statement))).ms,
      /** Every measurement starts from the same files, with nothing waiting to be written. */
      async freshCopyOf(template) {
        await sql(
          'postgres',
          'DROP DATABASE IF EXISTS bench',
          `CREATE DATABASE bench TEMPLATE ${template} STRATEGY file_copy`,
          'CHECKPOINT',
        );
        await rm(path.join(home, 'backups'), { recursive: true, force: true });
      },
      /** The whole command, from its start to its exit. */
      async timeRun({ jobs }) {
        const { ms, result } = await timed(() =>
          command('run', 'bench', '--yes', '--json', ...(jobs ? ['--jobs', jobs] : [])),
        );
        const { safeToShare, stages } = JSON.parse(result.stdout);
        if (!safeToShare) throw new Error('The run did not end safe to share.');
        return { ms, stages, peakMb: (Number(await readFile(env.PEAK_MEMORY_FILE, 'utf8')) * 1024) / 1e6 };
      },
    });
  } finally {
    await server.release();
    await rm(home, { recursive: true, force: true });
  }
}
