import type { Knex } from 'knex';
import { matchName } from '../shared/names.js';
import { canonicalRows } from './canonical.js';
import { COVERAGE, HISTORY, LOG, RUN, TABLE_STATUS, VALIDATION } from './record-shapes.js';
import type { LogFilter, LogRow, Records, RunRows, RunSummary, TargetName } from './types.js';
import { insertAll, storable } from './values.js';

const COVERAGE_TABLE = 'cfg.maskingcoverage';
const HISTORY_TABLE = 'cfg.maskingconfighistory';

/** No workspace and an empty one are the same. */
export function ofTarget(query: Knex.QueryBuilder, { name, workspace }: TargetName): Knex.QueryBuilder {
  return query.where({ databasename: name }).whereRaw(`coalesce(workspacename, '') = ?`, [workspace ?? '']);
}

export function recordsIn(db: Knex): Records {
  return {
    rows: (runId) => rowsOf(db, runId),
    summaries: (target, limit) => summariesOf(db, target, limit),
    searchLog: (runId, filter) => searchLog(db, runId, filter),

    async history(databaseName, since, until) {
      const written = await db(HISTORY_TABLE)
        .distinct()
        .whereNotNull('databasename')
        .pluck<string[]>('databasename');
      const spellings = written.filter((spelling) => matchName(spelling, [databaseName], String).length > 0);
      const query = db(HISTORY_TABLE).whereIn('databasename', spellings).orderBy('historyid');
      if (since) query.where('changedat', '>=', new Date(since));
      // The bounds apply to canonical times, whatever precision the server keeps.
      const rows = await canonicalRows(query, HISTORY);
      return rows.filter(({ at }) => (!since || at > since) && (!until || at <= until));
    },

    maskedTables: async (runId) =>
      db(COVERAGE_TABLE)
        .distinct<{ schema: string; name: string }[]>('schemaname as schema', 'tablename as name')
        .where({ runid: runId, coverage: 'Masked' }),

    async replaceCoverage(runId, rows) {
      const stored = rows.map((row) => ({
        runid: runId,
        schemaname: row.schema,
        tablename: row.table,
        columnname: row.column,
        coverage: row.coverage,
        rules: row.rules,
        reason: row.reason,
      }));
      await db.transaction(async (transaction) => {
        await transaction(COVERAGE_TABLE).where({ runid: runId }).delete();
        await insertAll(transaction, COVERAGE_TABLE, stored);
      });
    },
  };
}

async function rowsOf(db: Knex, runId: string): Promise<RunRows> {
  const from = (table: string, ...order: string[]) => db(table).where({ runid: runId }).orderBy(order);
  return {
    run: (await canonicalRows(from('cfg.maskingrun', 'runnumber'), RUN))[0],
    tables: await canonicalRows(from('cfg.maskingtablestatus', 'schemaname', 'tablename'), TABLE_STATUS),
    validations: await canonicalRows(from('cfg.maskingvalidation', 'validationid'), VALIDATION),
    coverage: await canonicalRows(from(COVERAGE_TABLE, 'coverageid'), COVERAGE),
    log: await canonicalRows(from('cfg.maskinglog', 'logid'), LOG),
  };
}

function summariesOf(db: Knex, target: TargetName, limit?: number): Promise<RunSummary[]> {
  const total = db('cfg.maskingtablestatus as s').sum('s.totalrows').whereRaw('s.runid = r.runid');
  const runs = db('cfg.maskingrun as r').select('r.*', total.as('totalrows')).as('runs');
  const query = ofTarget(db.from(runs), target).orderBy('runnumber', 'desc');
  if (limit !== undefined) query.limit(limit);
  const { runId, status, safeToShare, startedAt, finishedAt, operator } = RUN;
  const { rows } = TABLE_STATUS;
  return canonicalRows<RunSummary>(query, {
    runId,
    status,
    safeToShare,
    startedAt,
    finishedAt,
    operator,
    rows,
  });
}

function searchLog(db: Knex, runId: string, filter: LogFilter): Promise<LogRow[]> {
  const query = db('cfg.maskinglog').where({ runid: runId }).orderBy('logid', 'desc').limit(filter.limit);
  if (filter.problemsOnly) query.whereNot({ level: 'info' });
  if (filter.beforeId !== undefined) query.where('logid', '<', filter.beforeId);
  if (filter.text) {
    const pattern = `%${storable(filter.text).replace(/[!%_[]/g, '!$&')}%`;
    const holds = (column: string) => `lower(${column}) LIKE lower(?) ESCAPE '!'`;
    query.whereRaw(`(${holds('message')} OR ${holds('statement')})`, [pattern, pattern]);
  }
  return canonicalRows(query, LOG);
}
