import { memoized } from '../../shared/collections.js';
import { MaskwrightError } from '../../shared/errors.js';
import { labelOf, type Column, type Table } from '../catalog.js';
import type { Rows } from '../engine.js';
import type { Chunk } from '../table-plan.js';
import { cloneRowInChunk } from './chunk-sql.js';
import { CopyRows } from './copy-text.js';
import type { Session } from './session.js';
import { cloneOf, nameList, ownRows, qualified, writableColumns } from './sql.js';
import { clearStaleStatistics } from './statistics.js';

/** So few that their strings die young and stay in the cache, while the server loads the batch before. */
const BATCH_ROWS = 200;

export function assertWholeChunk(table: Table, chunk: Chunk, rows: number): void {
  if (rows === chunk.rows) return;
  const message = `chunk ${chunk.index} of ${labelOf(table)} has ${rows} rows instead of ${chunk.rows}: its clone was changed`;
  throw new MaskwrightError('failed', message);
}

export function rows(db: Session): Rows {
  const read = async (table: Table, columns: readonly Column[], chunk: Chunk): Promise<CopyRows> => {
    const query = `SELECT ${nameList(columns)} FROM ${cloneOf(table)} c WHERE ${cloneRowInChunk('c', chunk, db.version)}`;
    const copied = new CopyRows(await db.copyOut(query), columns.length, chunk.rows);
    assertWholeChunk(table, chunk, copied.rowCount);
    return copied;
  };

  return {
    readForBackup: async (table, chunk) => (await read(table, table.columns, chunk)).intoFields(),

    async loadDirect(table, chunk, mask) {
      const columns = writableColumns(table);
      const names = columns.map(({ name }) => name);
      const copied = await read(table, columns, chunk);
      function* batches(): Generator<Buffer> {
        for (let first = 0; first < copied.rowCount; first += BATCH_ROWS) {
          const rowCount = Math.min(BATCH_ROWS, copied.rowCount - first);
          const column = memoized((name: string) => copied.column(names.indexOf(name), first, rowCount));
          const masks = mask({ rowCount, column, matches: [] });
          yield copied.withColumns(
            names.map((name) => masks.get(name)?.values),
            first,
            rowCount,
          );
        }
      }
      assertWholeChunk(
        table,
        chunk,
        await db.copyIn(`${qualified(table)} (${nameList(columns)})`, batches()),
      );
    },

    async lock(table, against) {
      await db.run(
        `LOCK TABLE ${ownRows(table)} IN ${against === 'all' ? 'ACCESS EXCLUSIVE' : 'SHARE'} MODE`,
      );
    },

    async empty(table) {
      await db.run(`TRUNCATE ${ownRows(table)}`);
    },

    async copyBack(table) {
      const names = nameList(writableColumns(table));
      await db.run(
        `INSERT INTO ${qualified(table)} (${names}) OVERRIDING SYSTEM VALUE SELECT ${names} FROM ${cloneOf(table)}`,
      );
    },

    clearStaleStatistics: (table, columns, triggers) => clearStaleStatistics(db, table, columns, triggers),
  };
}
