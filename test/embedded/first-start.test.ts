import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { serverFiles } from '../../src/embedded/files.js';
import { scratchFolder } from '../shared/scratch-folder.js';
import { query } from '../support/server.js';
import { childOf, eventually, isRunning, startHolder } from './processes.js';

test('commands that race to the first start share one server, whatever their paths and variables', async () => {
  const home = path.join(scratchFolder(), ...Array<string>(12).fill(`it's a "long" $name é `.repeat(5)));
  const env = {
    ...process.env,
    LANG: 'xx_YY.latin9',
    LC_ALL: 'xx_YY.latin9',
    TZ: 'Pacific/Kiritimati',
    PGDATA: path.join(home, 'elsewhere'),
    PGUSER: 'somebody',
    PGPASSWORD: 'another',
    PGSSLMODE: 'require',
    PGSSLNEGOTIATION: 'direct',
    PGOPTIONS: '-c default_transaction_read_only=on',
  };
  const holders = [1, 2, 3].map(() => startHolder(home, { env }));
  const [first, ...others] = await Promise.all(holders.map((holder) => holder.next()));
  expect(others).toEqual([first, first]);
  expect(await query(first!.url, 'SHOW timezone')).toEqual([{ TimeZone: 'UTC' }]);
  const farewells = await Promise.all(holders.map((holder) => holder.finish()));
  expect(farewells.map(({ lastUsed }) => lastUsed)).toEqual(['shared', 'shared', 'shared']);
  expect(isRunning(first!.pid)).toBe(false);
});

test('a first start that was killed inside initdb is done again', async () => {
  const home = scratchFolder();
  const { draftData } = serverFiles(home);
  const killed = startHolder(home);
  const initdb = await childOf(killed.pid, /initdb.*--encoding/);
  await eventually(() => fs.existsSync(path.join(draftData, 'PG_VERSION')));
  process.kill(killed.pid, 'SIGKILL');
  process.kill(initdb, 'SIGKILL');

  const holder = startHolder(home);
  await holder.next();
  expect(await holder.finish()).toEqual({ lastUsed: 'shared' });
  expect(fs.existsSync(draftData)).toBe(false);
});

test('the server stops even if the home is deleted as its command is killed', async () => {
  const home = scratchFolder();
  const holder = startHolder(home);
  const { pid } = await holder.next();
  const watchdog = await childOf(holder.pid, /watchdog/);
  fs.rmSync(home, { recursive: true, maxRetries: 5 });
  process.kill(holder.pid, 'SIGKILL');
  await eventually(() => !isRunning(watchdog));
  expect(isRunning(pid)).toBe(false);
});
