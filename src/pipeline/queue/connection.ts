import { setTimeout as sleep } from 'node:timers/promises';
import { createPostgresBackend, Queue, Worker, type BackendFactory } from 'bullmq';
import type { Job, QueueOptions, WorkerOptions } from 'bullmq';
import { parse, toClientConfig } from 'pg-connection-string';
import { codeOf, MaskwrightError, messageOf } from '../../shared/errors.js';
import type { QueueAddress } from './address.js';
import type { ChunkJob, JobReply } from './jobs.js';

/** BullMQ takes any session of this name for a worker, so it must not be that of the config database's sessions. */
const QUEUE_NAME = 'maskwright-chunks';
const SCHEMA = 'maskwright_queue';
const CONNECT_TIMEOUT_MS = 10_000;
const CLOSE_TIMEOUT_MS = 3_000;
const POOL_SIZE = 2;
const NO_PRIVILEGE = '42501';

export type ChunkQueue = Queue<ChunkJob, JobReply>;
export type Delivery = Job<unknown, JobReply>;

/** BullMQ on either server. */
export interface QueueConnection {
  queue: ChunkQueue;
  startWorker(
    process: (delivery: Delivery) => Promise<JobReply>,
    options: Omit<WorkerOptions, 'connection'>,
  ): Worker<unknown, JobReply>;
  close(): Promise<void>;
}

/** BullMQ's types tell its backends apart, though all that is used here is common to both. */
interface Backend {
  connection: QueueOptions['connection'];
  factory?: BackendFactory;
  disconnect?(): void;
}

/**
 * The drivers' messages name hosts and users, and neither passwords nor, in a queue of identifiers, values.
 * But Redis quotes the arguments of a command that it does not know, which may be the one that logs in.
 */
export function queueFault(error: unknown): string {
  const [message] = messageOf(error).split(/\n|, with args beginning with/);
  return (message || codeOf(error) || 'an unknown error').replace(/\.$/, '');
}

/** Waits for tidying that a server which is gone would never let end. */
export async function briefly(work: Promise<unknown>): Promise<void> {
  await Promise.race([work.catch(() => undefined), sleep(CLOSE_TIMEOUT_MS, undefined, { ref: false })]);
}

function postgres(url: string, migrate: boolean): Backend {
  const connection = {
    // Parsed here, because the URL's own `options` would otherwise replace BullMQ's search path.
    ...toClientConfig(parse(url)),
    application_name: 'maskwright queue',
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    max: POOL_SIZE,
    schema: SCHEMA,
    migrate,
  };
  return { connection, factory: createPostgresBackend } as unknown as Backend;
}

async function redis(url: string): Promise<Backend> {
  const { Redis } = await import('ioredis');
  const client = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null, disconnectTimeout: 100 });
  try {
    // Once connected, the client tries again for ever. A wrong URL must fail instead.
    await new Promise((resolve, reject) => {
      setTimeout(() => reject(new Error('it does not answer')), CONNECT_TIMEOUT_MS).unref();
      client.on('error', reject).connect().then(resolve, reject);
    });
  } catch (error) {
    client.disconnect();
    throw error;
  }
  return { connection: client, disconnect: () => client.disconnect() };
}

async function connect(backend: Backend, forWorkers = backend): Promise<QueueConnection> {
  const queue: ChunkQueue = new Queue(
    QUEUE_NAME,
    { connection: backend.connection },
    backend.factory as never,
  );
  // Each call reports its own failure.
  queue.on('error', () => undefined);
  const close = async (): Promise<void> => {
    await briefly(queue.close());
    backend.disconnect?.();
  };
  try {
    await queue.waitUntilReady();
    await queue.getJobCounts('active');
  } catch (error) {
    await close();
    throw error;
  }
  const { connection, factory } = forWorkers;
  return {
    queue,
    close,
    startWorker: (process, options) =>
      new Worker(QUEUE_NAME, process, { ...options, connection }, factory as never),
  };
}

/** Connects, creates BullMQ's tables if need be, and fails at once if it cannot. */
export async function openQueue({ backend, url, place }: QueueAddress): Promise<QueueConnection> {
  try {
    if (backend === 'redis') return await connect(await redis(url));
    const asItIs = postgres(url, false);
    return await connect(postgres(url, true), asItIs).catch((error: unknown) => {
      if (codeOf(error) !== NO_PRIVILEGE) throw error;
      // A login may use tables that another one has created.
      return connect(asItIs).catch(() => Promise.reject(error as Error));
    });
  } catch (error) {
    const fix =
      codeOf(error) === NO_PRIVILEGE
        ? `Let the login create the schema ${SCHEMA}, or grant it the use of that schema, its tables and sequences`
        : 'Check its URL, and that the server is running';
    throw new MaskwrightError('failed', `Cannot use the queue at ${place}: ${queueFault(error)}. ${fix}.`);
  }
}
