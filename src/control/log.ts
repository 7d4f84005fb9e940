import type { Knex } from 'knex';
import type { LogEntry, Runs } from './types.js';
import { insertAll, storable } from './values.js';

export function logIn(db: Knex): Pick<Runs, 'log'> {
  return {
    async log(runId, entries) {
      const rows = entries.map((entry) => toRow(runId, entry));
      await insertAll(db, 'cfg.maskinglog', rows);
    },
  };
}

function toRow(runId: string, entry: LogEntry) {
  return {
    runid: runId,
    loggedat: entry.at.toISOString(),
    stage: entry.stage,
    level: entry.level,
    tablename: entry.table,
    message: storable(entry.message),
    statement: storable(entry.statement),
    outcome: entry.outcome,
    durationms: entry.durationMs === undefined ? null : Math.round(entry.durationMs),
  };
}
