import pLimit, { type LimitFunction } from 'p-limit';
import type { Piscina } from 'piscina';
import { LockTimeoutError, type Engine } from '../../engines/engine.js';
import { MaskwrightError } from '../../shared/errors.js';
import { chunkRunner, type ChunkResult, type ChunkSetup, type ChunkTask } from './chunk-runner.js';
import type { WorkerReply } from './worker.js';

/** Starting a thread takes longer than masking this much. */
const LITTLE_WORK_BYTES = 1024 * 1024;

/** Runs chunks on worker threads, `jobs` at a time. */
export class ChunkPool {
  private readonly limit: LimitFunction;
  private readonly runHere: (task: ChunkTask) => Promise<ChunkResult>;
  private threads?: Promise<Piscina<ChunkTask, WorkerReply>>;

  constructor(
    private readonly setup: ChunkSetup,
    engine: Engine,
    private readonly work: { jobs: number; bytes: number; signal: AbortSignal },
  ) {
    this.limit = pLimit(work.jobs);
    this.runHere = chunkRunner(setup, engine);
  }

  private async startThreads(): Promise<Piscina<ChunkTask, WorkerReply>> {
    const { Piscina } = await import('piscina');
    return new Piscina<ChunkTask, WorkerReply>({
      filename: new URL('./worker.js', import.meta.url).href,
      workerData: { ...this.setup, secrets: { ...this.setup.secrets, credential: undefined } },
      minThreads: 0,
      maxThreads: this.work.jobs,
      idleTimeout: 60_000,
      // An idle thread must go on serving its connection.
      atomics: 'disabled',
    });
  }

  run(task: ChunkTask): Promise<ChunkResult> {
    return this.limit(async () => {
      this.work.signal.throwIfAborted();
      // An injected credential is an object, which cannot be sent to a thread.
      const needsCredential = task.work === 'backup' && this.setup.secrets.credential !== undefined;
      if (needsCredential || this.work.bytes < LITTLE_WORK_BYTES) return this.runHere(task);
      const reply = await (await (this.threads ??= this.startThreads())).run(task);
      if ('result' in reply) return reply.result;
      const { kind, message, passing, isLockTimeout } = reply.failure;
      throw new (isLockTimeout ? LockTimeoutError : MaskwrightError)(kind, message, { passing });
    });
  }

  async close(): Promise<void> {
    await (await this.threads)?.destroy();
  }
}
