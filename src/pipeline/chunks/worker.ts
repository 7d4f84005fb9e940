import { workerData } from 'piscina';
import { LockTimeoutError } from '../../engines/engine.js';
import { openEngine } from '../../engines/index.js';
import { asMaskwrightError, type FailureKind } from '../../shared/errors.js';
import { chunkRunner, type ChunkResult, type ChunkSetup, type ChunkTask } from './chunk-runner.js';

/** Errors lose their class between threads, so they cross as data. */
export type WorkerReply =
  | { result: ChunkResult }
  | { failure: { kind: FailureKind; message: string; passing: boolean; isLockTimeout: boolean } };

const setup = workerData as ChunkSetup;
const runChunk = chunkRunner(setup, await openEngine(setup.connection, 1));

// Now, while the server is cloning and a core is free. A task that needs one reports its failure.
void Promise.allSettled([import('../../backup/parquet/write.js'), import('../../rules/rule-book.js')]);

export default async function work(task: ChunkTask): Promise<WorkerReply> {
  try {
    return { result: await runChunk(task) };
  } catch (error) {
    const { kind, message, passing } = asMaskwrightError(error);
    return { failure: { kind, message, passing, isLockTimeout: error instanceof LockTimeoutError } };
  }
}
