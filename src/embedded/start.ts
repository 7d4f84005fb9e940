import { rmSync, writeFileSync } from 'node:fs';
import { MaskwrightError } from '../shared/errors.js';
import { serverAccount } from './account.js';
import { answers } from './admin.js';
import { runnableBinaries } from './binaries-copy.js';
import { ensureCluster } from './cluster.js';
import { pidFilePath, readIfThere, readPidFile, type ServerFiles } from './files.js';
import { type Installation, launch, type Launched, launchFailure } from './launch.js';
import { type Locks, readNote, writeNote } from './locks.js';
import { choosePort, isFree } from './port.js';
import { serverUrl, settingArguments, type Settings } from './settings.js';
import { clearRemains, hasProcesses } from './stop.js';
import { waitFor } from './wait.js';

const PORT_TRIES = 5;

export interface RunningServer {
  pid: number;
  port: number;
  password: string;
}

/** Joins the server that is running, or starts one. The caller is behind the gate. */
export async function joinOrStart(
  files: ServerFiles,
  locks: Locks,
  settings: Settings,
): Promise<RunningServer> {
  const found = await waitFor(`the embedded server in ${files.folder} to answer or end`, async () =>
    hasProcesses(files, locks) ? answeringServer(files) : 'none',
  );
  return found === 'none' ? start(files, locks, settings) : found;
}

async function answeringServer(files: ServerFiles): Promise<RunningServer | undefined> {
  const postmaster = readPidFile(files);
  if (!postmaster?.ready) return undefined;
  const server = { pid: postmaster.pid, port: postmaster.port, password: readIfThere(files.password) };
  if (!server.password) throw wrongPassword(files);
  const answered = await answers(serverUrl(server.port, server.password, 'postgres')).catch(() => {
    throw wrongPassword(files);
  });
  return answered ? server : undefined;
}

async function start(files: ServerFiles, locks: Locks, settings: Settings): Promise<RunningServer> {
  clearRemains(locks);
  // PostgreSQL would believe this file if its pid has since gone to another process.
  rmSync(pidFilePath(files), { force: true });
  writeFileSync(files.log, '', { mode: 0o600 });

  const account = serverAccount(files.data);
  const binaries = runnableBinaries(account, files.folder, (binariesCopy) =>
    writeNote(locks, { binariesCopy }),
  );
  const installation = { files, binaries, account };
  await ensureCluster(installation, settings);

  for (let tries = 1; ; tries++) {
    const port = await choosePort(files);
    const { child, ended } = launchPostmaster(installation, { ...settings, port: String(port) });
    if (process.platform !== 'win32') writeNote(locks, { ...readNote(locks), pid: child.pid });
    child.unref();

    let gone = false;
    void ended.then((well) => (gone = !well || process.platform !== 'win32'));
    const server = await waitFor(`the embedded server in ${files.folder} to start`, async () =>
      gone ? 'gone' : answeringServer(files),
    );
    if (server !== 'gone') {
      writeFileSync(files.port, `${port}\n`, { mode: 0o600 });
      return server;
    }
    // Another program may have taken the port between the check and the start.
    if (tries === PORT_TRIES || (await isFree(port))) throw launchFailure(files, 'start');
  }
}

function launchPostmaster(installation: Installation, settings: Settings): Launched {
  const { data } = installation.files;
  const args = settingArguments(settings);
  // On Windows it takes pg_ctl to shed an administrator's rights; it ends once the server is up.
  return process.platform === 'win32'
    ? launch(installation, 'pg_ctl', data, ['start', '--wait', '-o', args.join(' ')])
    : launch(installation, 'postgres', data, args);
}

function wrongPassword(files: ServerFiles): MaskwrightError {
  return new MaskwrightError(
    'failed',
    `The embedded server does not accept the password in ${files.password}. ` +
      'Delete that file while no command is running; the next start makes a new one.',
  );
}
