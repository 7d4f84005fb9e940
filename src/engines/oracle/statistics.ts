import type { TableName } from '../catalog.js';
import { select } from './catalog-queries.js';
import { logsOf } from './dictionary.js';
import type { OracleSession } from './session.js';
import { literal, quote } from './sql.js';

/**
 * Gathering alone may keep a histogram, or a partition's figures, under the table's preferences. `force` is for
 * statistics that are locked, and leaves them so. Those of indexes hold no values, and gathering them fails on an
 * unusable one (ORA-20000).
 */
async function replaceStatistics(db: OracleSession, { schema, name }: TableName): Promise<void> {
  const table = `ownname => ${literal(quote(schema))}, tabname => ${literal(quote(name))}`;
  // Deleting pending statistics is documented to need ANALYZE ANY, even of the table's owner.
  if ((await select(db, 'ALL_COL_PENDING_STATS', { OWNER: schema, TABLE_NAME: name })).length > 0)
    await db.run(`BEGIN DBMS_STATS.DELETE_PENDING_STATS(${table}); END;`);
  await db.run(`BEGIN
    DBMS_STATS.DELETE_TABLE_STATS(${table}, cascade_indexes => FALSE, no_invalidate => FALSE, force => TRUE);
    DBMS_STATS.GATHER_TABLE_STATS(${table}, cascade => FALSE, no_invalidate => FALSE, force => TRUE);
  END;`);
}

/** The statistics of its materialized view log have its values too. */
export async function refreshStatistics(db: OracleSession, table: TableName): Promise<void> {
  for (const one of [table, ...(await logsOf(db, table))]) await replaceStatistics(db, one);
}

/** The server keeps replaced statistics for 31 days, and can purge them only for all tables at once. */
export async function purgeStatisticsHistory(db: OracleSession): Promise<void> {
  await db.run('BEGIN DBMS_STATS.PURGE_STATS(DBMS_STATS.PURGE_ALL); END;');
}
