import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { BlobServiceClient, ContainerSASPermissions, type ContainerClient } from '@azure/storage-blob';

const ACCOUNT = 'maskwright';
const SERVER = createRequire(import.meta.url).resolve('azurite/dist/src/blob/main.js');

export interface AzuriteContainer {
  name: string;
  /** Without credentials. */
  url: string;
  client: ContainerClient;
  /** A SAS without the leading `?`. By default it may read, create, write, delete and list. */
  sas(permissions?: string, expiresOn?: Date): Promise<string>;
  blobNames(): Promise<string[]>;
}

export interface Azurite {
  /** The account's URL, in path style. */
  endpoint: string;
  accountKey: string;
  connectionString: string;
  /** Creates an empty container under a new name. */
  createContainer(): Promise<AzuriteContainer>;
  stop(): Promise<void>;
}

/**
 * Starts the Blob Storage emulator on a free loopback port, in memory and with its telemetry off.
 * With `tls` (paths of PEM files) it serves https and takes bearer tokens too.
 */
export async function startAzurite(tls?: { cert: string; key: string }): Promise<Azurite> {
  const accountKey = randomBytes(32).toString('base64');
  const flags = [
    ...['--blobHost', '127.0.0.1', '--blobPort', '0'],
    ...['--disableTelemetry', '--inMemoryPersistence', '--silent'],
    // The SDK asks for a newer version of the API than this Azurite knows.
    '--skipApiVersionCheck',
    ...(tls ? ['--oauth', 'basic', '--cert', tls.cert, '--key', tls.key] : []),
  ];
  const server = spawn(process.execPath, [SERVER, ...flags], {
    cwd: tmpdir(),
    env: { AZURITE_ACCOUNTS: `${ACCOUNT}:${accountKey}` },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const kill = () => server.kill('SIGKILL');
  process.once('exit', kill);
  const exited = once(server, 'exit');

  const origin = await new Promise<string>((resolve, reject) => {
    let output = '';
    server.stdout.on('data', (text: Buffer) => {
      const listening = /listens on (\S+)\s/.exec((output += text.toString()));
      if (listening) resolve(listening[1]!);
    });
    exited.then(() => reject(new Error(`Azurite ended before it listened: ${output}`)), reject);
  });

  const endpoint = `${origin}/${ACCOUNT}`;
  const connectionString =
    `DefaultEndpointsProtocol=${tls ? 'https' : 'http'};AccountName=${ACCOUNT};` +
    `AccountKey=${accountKey};BlobEndpoint=${endpoint};`;
  return {
    endpoint,
    accountKey,
    connectionString,
    createContainer: () => createContainer(BlobServiceClient.fromConnectionString(connectionString)),
    async stop() {
      process.off('exit', kill);
      kill();
      await exited;
    },
  };
}

async function createContainer(service: BlobServiceClient): Promise<AzuriteContainer> {
  const name = `backups-${randomBytes(6).toString('hex')}`;
  const { containerClient: client } = await service.createContainer(name);
  return {
    name,
    url: client.url,
    client,
    async sas(permissions = 'rcwdl', expiresOn = new Date(Date.now() + 60 * 60 * 1000)) {
      const url = await client.generateSasUrl({
        permissions: ContainerSASPermissions.parse(permissions),
        expiresOn,
      });
      return new URL(url).search.slice(1);
    },
    async blobNames() {
      const names: string[] = [];
      for await (const blob of client.listBlobsFlat()) names.push(blob.name);
      return names;
    },
  };
}
