import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { BackupAddress, BackupTable, RunBackup } from '../../src/backup/index.js';
import type { Cell, ColumnType, NamedColumn } from '../../src/shared/column-type.js';
import type { FieldRows } from '../../src/shared/field-rows.js';

export const KEY = 'a backup key of more than thirty-two characters';

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'maskwright-backup-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function addressAt(place: string, changes: Partial<BackupAddress> = {}): BackupAddress {
  return { place, database: 'shop', runId: 'run-1', encrypted: false, ...changes };
}

export function column(name: string, kind: ColumnType['kind'], more: Partial<ColumnType> = {}): NamedColumn {
  return { name, type: { kind, name: kind, ...more } };
}

/** Takes one array a column. Fields touch, so a parser that looks past its field meets the next one. */
export function fieldRows(cells: Cell[][]): FieldRows {
  const columnCount = cells.length;
  const rowCount = cells[0]?.length ?? 0;
  const starts = new Int32Array(rowCount * columnCount).fill(-1);
  const ends = new Int32Array(rowCount * columnCount);
  const pieces: Buffer[] = [];
  let length = 0;
  for (let field = 0; field < starts.length; field++) {
    const cell = cells[field % columnCount]![Math.floor(field / columnCount)]!;
    if (cell === null) continue;
    pieces.push(Buffer.from(cell));
    starts[field] = length;
    ends[field] = length += pieces.at(-1)!.length;
  }
  return { bytes: Buffer.concat(pieces), rowCount, columnCount, starts, ends };
}

/** Writes one part for each of `chunks`. */
export async function writeTable(
  backup: RunBackup,
  columns: NamedColumn[],
  chunks: Cell[][][],
  { schema = 'public', name = 'customers' } = {},
): Promise<BackupTable> {
  const parts = await Promise.all(
    chunks.map((cells, index) => backup.writePart({ schema, name, columns }, index, fieldRows(cells))),
  );
  return { schema, name, columns, parts, rows: parts.reduce((sum, part) => sum + part.rows, 0) };
}

export const CUSTOMER_COLUMNS = [column('id', 'integer', { bits: 32 }), column('email', 'text')];
export const CUSTOMER_CHUNKS: Cell[][][] = [
  [
    ['1', '2'],
    ['canary@one.test', null],
  ],
  [
    ['3', '4'],
    ['canary@two.test', null],
  ],
];

/** A whole small backup: two parts of two rows, a script and the manifest. */
export async function writeCustomers(
  backup: RunBackup,
  { database, runId }: BackupAddress,
  createdAt = '2025-01-15T02:00:00.000Z',
): Promise<BackupTable> {
  const table = await writeTable(backup, CUSTOMER_COLUMNS, CUSTOMER_CHUNKS);
  await backup.writeText('scripts/01_DisableTrigger.sql', '-- no triggers\n');
  await backup.writeManifest({
    runId,
    database,
    engine: 'postgres',
    createdAt,
    complete: true,
    tables: [table],
    recovery: { scripts: ['one'] },
  });
  return table;
}
