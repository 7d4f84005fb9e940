import pLimit, { type LimitFunction } from 'p-limit';
import { MaskwrightError } from '../../shared/errors.js';
import type { ConnectionSettings } from '../engine.js';
import { Session } from './session.js';

/** Lends sessions, opening them as they are needed. The driver's own pool would time out a wait for one. */
export class SessionPool {
  private readonly idle: Session[] = [];
  private readonly limit: LimitFunction;
  private closed = false;

  constructor(
    readonly settings: ConnectionSettings,
    size: number,
  ) {
    this.limit = pLimit(size);
  }

  use<T>(work: (db: Session) => Promise<T>): Promise<T> {
    return this.limit(async () => {
      if (this.closed) throw new MaskwrightError('stopped', 'The connection to the target is closed.');
      let db = this.idle.pop();
      while (db && !db.alive) db = this.idle.pop();
      db ??= await Session.open(this.settings);
      try {
        return await work(db);
      } finally {
        if (this.closed) await db.close();
        else this.idle.push(db);
      }
    });
  }

  transaction<T>(work: (db: Session) => Promise<T>, mode: 'READ ONLY' | '' = ''): Promise<T> {
    return this.use(async (db) => {
      try {
        await db.run(`BEGIN ${mode}`);
        const result = await work(db);
        await db.run('COMMIT');
        return result;
      } catch (error) {
        // Closing rolls back whatever state the protocol is in, half-way through a COPY too.
        await db.close();
        throw error;
      }
    });
  }

  /** With only pg_catalog on the path, the server prints every other name with its schema. */
  readCatalog<T>(work: (db: Session) => Promise<T>): Promise<T> {
    return this.transaction(async (db) => {
      await db.run('SET LOCAL search_path = pg_catalog');
      return work(db);
    }, 'READ ONLY');
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.idle.splice(0).map((db) => db.close()));
  }
}
