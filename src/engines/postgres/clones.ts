import type { MaskwrightError } from '../../shared/errors.js';
import type { Table } from '../catalog.js';
import type { CloneFacts, Clones } from '../engine.js';
import type { TablePlan } from '../table-plan.js';
import { BEFORE_FIRST_ROW, chunkEndsSql } from './chunk-sql.js';
import { encodeColumns } from './copy-text.js';
import { adoptTable, dropIfMarked } from './ownership.js';
import { meets } from './probes.js';
import { withAllRows } from './row-security.js';
import type { Session } from './session.js';
import { cloneOf, exactText, nameList, ownRows, qualified, quote } from './sql.js';
import { matchesOf } from './staging-sql.js';

/** Autovacuum would put originals into the clone's statistics. */
export const UNANALYZED = 'WITH (autovacuum_enabled = false)';

function createSql(table: Table): string {
  return `CREATE TABLE ${cloneOf(table)} ${UNANALYZED} AS SELECT ${nameList(table.columns)} FROM ${ownRows(table)}`;
}

/** Conditions are evaluated now, while every table that they may read still holds its originals. */
async function storeMatches(db: Session, plan: TablePlan): Promise<void> {
  const alias = quote(plan.table.name);
  const flags = plan.conditions.map((condition, at) => `${meets(condition)} AS m${at}`);
  await db
    .rows(
      `
    CREATE TABLE ${matchesOf(plan)} AS
    SELECT ${alias}.ctid AS rid, ${flags.join(', ')} FROM ${cloneOf(plan.table)} AS ${alias}`,
    )
    .catch((error: MaskwrightError) => {
      error.message = `a RowCondition failed on its rows: ${error.message}`;
      throw error;
    });
  await db.run(`CREATE INDEX ON ${matchesOf(plan)} (rid)`);
  await adoptTable(db, matchesOf(plan));
}

async function cutIntoChunks(
  db: Session,
  table: Table,
  rows: number,
  limits: { rows: number; bytes: number },
): Promise<Pick<CloneFacts, 'chunks' | 'bytes' | 'largestRowBytes'>> {
  // Rows must be counted in the order in which they are stored.
  await db.run('SET LOCAL max_parallel_workers_per_gather = 0');
  const ends = await db.rows<{ place: string; number: number; bytes: number; running: number }>(
    chunkEndsSql(table, rows, limits),
  );
  await db.run('SET LOCAL max_parallel_workers_per_gather = DEFAULT');
  return {
    chunks: ends.map((end, index) => ({
      index,
      after: ends[index - 1]?.place ?? BEFORE_FIRST_ROW,
      through: end.place,
      rows: end.number - (ends[index - 1]?.number ?? 0),
    })),
    bytes: ends.at(-1)?.running ?? 0,
    // A row that is larger than a chunk always ends one.
    largestRowBytes: ends.reduce((largest, end) => Math.max(largest, end.bytes), 0),
  };
}

export function clones(db: Session): Clones {
  return {
    async create(plan, limits) {
      const { table } = plan;
      const rows = await withAllRows(db, [table], () => db.run(createSql(table)));
      await adoptTable(db, cloneOf(table));
      if (plan.conditions.length > 0) await storeMatches(db, plan);
      const { id } = await db.one<{ id: string }>('SELECT pg_relation_filenode($1)::text AS id', [
        cloneOf(table),
      ]);
      return { id, rows, ...(await cutIntoChunks(db, table, rows, limits)) };
    },

    async createEmpty(table) {
      await dropIfMarked(db, cloneOf(table));
      await withAllRows(db, [table], () => db.run(`${createSql(table)} WITH NO DATA`));
      await adoptTable(db, cloneOf(table));
    },

    async append(table, columns) {
      await db.copyIn(cloneOf(table), [encodeColumns(columns)]);
    },

    async columns(table, side) {
      const rows = await db.rows<{ column: string }>(
        `SELECT attname || ' ' || format_type(atttypid, atttypmod) AS column FROM pg_attribute
         WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped ORDER BY attnum`,
        [side === 'clone' ? cloneOf(table) : qualified(table)],
      );
      return rows.map(({ column }) => column);
    },

    readReplaced: (table, column, onBatch) =>
      withAllRows(db, [table], () => {
        const values = (source: string): string => `SELECT ${exactText(quote(column))} FROM ${source}`;
        const query = `${values(cloneOf(table))} EXCEPT ${values(ownRows(table))}`;
        return db.batches(query, ([cells = []]) => onBatch(cells.filter((cell) => cell !== null)));
      }),
  };
}
