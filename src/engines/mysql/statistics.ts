import { MaskwrightError } from '../../shared/errors.js';
import type { Table } from '../catalog.js';
import { readGrants } from './grants.js';
import type { MysqlSession } from './session.js';
import { literal, quote } from './sql.js';

// InnoDB's own statistics are counts. Histograms hold values, and TRUNCATE leaves them.

async function analyze(db: MysqlSession, table: Table, clause = ''): Promise<void> {
  const report = await db.cells(`ANALYZE TABLE ${table.id} ${clause}`);
  if (report.some(([, , type]) => type?.toLowerCase() === 'error'))
    throw new MaskwrightError(
      'failed',
      `the statistics of ${table.id} could not be renewed. Run ANALYZE TABLE to see why`,
    );
}

export async function refreshStatistics(db: MysqlSession, table: Table): Promise<void> {
  const [schema, name] = [literal(table.schema), literal(table.name)];
  if (db.server.product === 'MariaDB') {
    const mayLook = (await readGrants(db))('SELECT', 'mysql', 'column_stats');
    const query = `SELECT 1 FROM mysql.column_stats WHERE db_name = ${schema} AND table_name = ${name} LIMIT 1`;
    return analyze(db, table, mayLook && (await db.cells(query)).length === 0 ? '' : 'PERSISTENT FOR ALL');
  }
  await analyze(db, table);
  const columns = await db.cells(
    `SELECT COLUMN_NAME FROM information_schema.COLUMN_STATISTICS WHERE SCHEMA_NAME = ${schema} AND TABLE_NAME = ${name}`,
  );
  if (columns.length > 0)
    await analyze(db, table, `UPDATE HISTOGRAM ON ${columns.map(([column]) => quote(column!)).join(', ')}`);
}
