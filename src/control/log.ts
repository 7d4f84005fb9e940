import type { Knex } from 'knex';
import { insertAll } from './queries.js';
import type { LogEntry, Runs } from './types.js';
import { storable } from './values.js';

export function logIn(db: Knex): Pick<Runs, 'log'> {
  return {
    async log(runId, entries) {
      const rows = entries.map((entry) => toRow(runId, entry));
      await insertAll(db, 'cfg.MaskingLog', rows);
    },
  };
}

function toRow(runId: string, entry: LogEntry) {
  return {
    RunID: runId,
    LoggedAt: entry.at,
    Stage: entry.stage,
    Level: entry.level,
    TableName: entry.table,
    Message: storable(entry.message),
    Statement: storable(entry.statement),
    Outcome: entry.outcome,
    DurationMs: entry.durationMs === undefined ? null : Math.round(entry.durationMs),
  };
}
