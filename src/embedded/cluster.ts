import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { handOver } from './account.js';
import { readIfThere } from './files.js';
import { type Installation, launch, launchFailure } from './launch.js';
import { HOST, settingArguments, type Settings, SUPERUSER } from './settings.js';

/** Makes the data folder and the password, where they are missing. No server may be running. */
export async function ensureCluster(installation: Installation, settings: Settings): Promise<void> {
  const { files, account } = installation;
  if (!existsSync(files.data)) await createCluster(installation, settings);
  handOver(files.data, account);
  if (!readIfThere(files.password)) await setPassword(installation, settings);
}

async function createCluster(installation: Installation, settings: Settings): Promise<void> {
  const { files, account } = installation;
  rmSync(files.password, { force: true });
  rmSync(files.draftData, { recursive: true, force: true });
  mkdirSync(files.draftData, { mode: 0o700 });
  handOver(files.draftData, account);
  const { ended } = launch(installation, 'initdb', files.draftData, [
    `--username=${SUPERUSER}`,
    '--auth=reject',
    '--encoding=UTF8',
    // The built-in provider knows Unicode's letter cases and needs none of the system's locales.
    '--locale=C',
    '--locale-provider=builtin',
    '--builtin-locale=C.UTF-8',
    ...(settings.fsync === 'off' ? ['--no-sync'] : []),
  ]);
  if (!(await ended)) throw launchFailure(files, 'create its data folder');
  writeFileSync(path.join(files.draftData, 'pg_hba.conf'), `host all all ${HOST}/32 scram-sha-256\n`, {
    flush: true,
  });
  renameSync(files.draftData, files.data);
}

/** Single-user mode needs no login, so this also replaces a password whose file was lost. */
async function setPassword(installation: Installation, settings: Settings): Promise<void> {
  const { files } = installation;
  const password = randomBytes(24).toString('hex');
  const { ended } = launch(
    installation,
    'postgres',
    files.data,
    ['--single', ...settingArguments({ ...settings, exit_on_error: 'on' }), 'postgres'],
    `ALTER ROLE ${SUPERUSER} PASSWORD '${password}'\n`,
  );
  if (!(await ended)) throw launchFailure(files, 'set its password');
  writeFileSync(files.password, `${password}\n`, { mode: 0o600, flush: true });
}
