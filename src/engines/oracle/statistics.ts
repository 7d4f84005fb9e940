import type { TableName } from '../catalog.js';
import { logsOf } from './dictionary.js';
import type { OracleSession } from './session.js';
import { literal, quote } from './sql.js';

/**
 * Gathering alone may keep a histogram, or a partition's figures, under the table's preferences. `force` is for
 * statistics that are locked, and leaves them so.
 */
async function replaceStatistics(db: OracleSession, { schema, name }: TableName): Promise<void> {
  const table = `ownname => ${literal(quote(schema))}, tabname => ${literal(quote(name))}`;
  await db.run(`BEGIN
    DBMS_STATS.DELETE_PENDING_STATS(${table});
    DBMS_STATS.DELETE_TABLE_STATS(${table}, no_invalidate => FALSE, force => TRUE);
    DBMS_STATS.GATHER_TABLE_STATS(${table}, no_invalidate => FALSE, force => TRUE);
  END;`);
}

/** The statistics of its materialized view log have its values too. */
export async function refreshStatistics(db: OracleSession, table: TableName): Promise<void> {
  for (const one of [table, ...(await logsOf(db, table))]) await replaceStatistics(db, one);
}

/** The server keeps replaced statistics for 31 days, and can purge them only for all tables at once. */
export async function purgeStatisticsHistory(db: OracleSession): Promise<void> {
  if (db.config.purgesStatisticsHistory)
    await db.run('BEGIN DBMS_STATS.PURGE_STATS(DBMS_STATS.PURGE_ALL); END;');
}
