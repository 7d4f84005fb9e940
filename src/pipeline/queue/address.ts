import { acquireEmbeddedServer } from '../../embedded/index.js';
import { MaskwrightError } from '../../shared/errors.js';
import type { CommonOptions } from '../options.js';
import { EMBEDDED_CONFIG_DATABASE, type Setup } from '../setup.js';

/** Stands for the config database, whose password then stays off the command line. */
const CONFIG = 'config';

export interface QueueAddress {
  backend: 'postgres' | 'redis';
  /** It may hold a password, so it is never stored or logged. */
  url: string;
  /** Host, port and database, for messages. */
  place: string;
}

const BACKENDS = new Map<string, QueueAddress['backend']>([
  ['postgres:', 'postgres'],
  ['postgresql:', 'postgres'],
  ['redis:', 'redis'],
  ['rediss:', 'redis'],
]);

/** The text as typed stays out of the message, since it may hold a password. */
function badUrl(cause: string): MaskwrightError {
  return new MaskwrightError(
    'usage',
    `The queue's URL ${cause}. Give --queue or MASKWRIGHT_QUEUE postgres://user:password@host:5432/database, ` +
      `redis://:password@host:6379 or "${CONFIG}", with / ? # and @ in the password percent-encoded.`,
  );
}

export function parseQueueUrl(url: string): QueueAddress {
  if (url === '') throw badUrl('is empty');
  // A URL with a login but no host names a Unix socket in its query.
  const socket = /^postgres[^?]*\?(?:.*&)?host=/i.test(url);
  const withHost = socket ? url.replace(/(@|:\/\/)\//, '$1socket/') : url;
  if (!URL.canParse(withHost)) throw badUrl('cannot be read');
  const { protocol, host, pathname, search, hash, username } = new URL(withHost);
  const backend = BACKENDS.get(protocol);
  if (!backend) throw badUrl('names neither PostgreSQL nor Redis');
  // The drivers would try this machine.
  if (!host) throw badUrl('names no host');
  // An @ after the host means that a password's own / ? or # cut it short.
  if (`${pathname}${hash}${username ? '' : search}`.includes('@')) throw badUrl('cannot be read');
  if (backend === 'redis' && !/^(\/\d*)?$/.test(pathname))
    throw badUrl("must give Redis's database as a number");
  return { backend, url, place: `${host}${pathname}` };
}

async function configUrl({ env, home, isEmbedded }: Setup, { configDb }: CommonOptions): Promise<string> {
  if (!isEmbedded) return (configDb ?? env.MASKWRIGHT_CONFIG_DB!).trim();
  // The command's own hold keeps the server running.
  const server = await acquireEmbeddedServer(home);
  await server.release();
  return server.url(EMBEDDED_CONFIG_DATABASE);
}

/** The queue that the command is to use, if any. */
export async function findQueue(
  setup: Setup,
  options: CommonOptions & { queue?: string },
): Promise<QueueAddress | undefined> {
  const typed = options.queue?.trim() ?? (setup.env.MASKWRIGHT_QUEUE?.trim() || undefined);
  if (typed !== CONFIG) return typed === undefined ? undefined : parseQueueUrl(typed);
  const url = await configUrl(setup, options);
  if (/^postgres/i.test(url)) return parseQueueUrl(url);
  throw new MaskwrightError(
    'usage',
    'Only a config database on PostgreSQL can hold the queue. Give --queue the URL of a PostgreSQL or Redis server.',
  );
}
