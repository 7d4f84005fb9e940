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

    async readDirect(table, chunk) {
      const columns = writableColumns(table);
      const copied = await read(table, columns, chunk);
      return {
        rowCount: copied.rowCount,
        column: memoized((name: string) =>
          copied.column(columns.findIndex((column) => column.name === name)),
        ),
        matches: [],
        async load(masks) {
          const bytes = copied.withColumns(columns.map(({ name }) => masks.get(name)?.values));
          assertWholeChunk(
            table,
            chunk,
            await db.copyIn(`${qualified(table)} (${nameList(columns)})`, bytes),
          );
        },
      };
    },

    async lock(table) {
      await db.run(`LOCK TABLE ${ownRows(table)} IN ACCESS EXCLUSIVE MODE`);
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
