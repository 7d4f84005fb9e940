import { Assignment, type Equipment } from './assignment.js';
import type { ChunkJob } from './jobs.js';

/** Long enough to span the gap between two tables. Then the threads, connections and plan are let go. */
const IDLE_MS = 10_000;

interface Entry {
  opening: Promise<Assignment>;
  users: number;
  idle?: NodeJS.Timeout;
}

/** Keeps an assignment for each command that a worker is serving. */
export class Assignments {
  private readonly byToken = new Map<string, Entry>();

  constructor(private readonly equipment: Equipment) {}

  async use(job: ChunkJob, work: (assignment: Assignment) => Promise<void>): Promise<void> {
    if (!job.task) {
      // A check comes before the run's first commands, which may change its plan, so nothing of it is kept.
      return (await Assignment.open(job, this.equipment)).close();
    }
    const entry: Entry = this.byToken.get(job.token) ?? {
      opening: Assignment.open(job, this.equipment),
      users: 0,
    };
    this.byToken.set(job.token, entry);
    clearTimeout(entry.idle);
    entry.users++;
    let isOpen = false;
    try {
      const assignment = await entry.opening;
      isOpen = true;
      await work(assignment);
    } finally {
      if (--entry.users === 0) {
        if (isOpen) entry.idle = setTimeout(() => void this.drop(job.token), IDLE_MS);
        else await this.drop(job.token);
      }
    }
  }

  private async drop(token: string): Promise<void> {
    const entry = this.byToken.get(token);
    this.byToken.delete(token);
    clearTimeout(entry?.idle);
    await (await entry?.opening.catch(() => undefined))?.close();
  }

  async close(): Promise<void> {
    await Promise.all([...this.byToken.keys()].map((token) => this.drop(token)));
  }
}
