import type { Knex } from 'knex';

/** The driver gives 64-bit and decimal columns as text. */
export type Numeric = number | string;

/** Few enough that the widest table stays far below the limit of 65,535 parameters a statement. */
const BATCH_ROWS = 500;

export function numberOrNull(value: Numeric | null): number | null {
  return value === null ? null : Number(value);
}

export function isoOrNull(time: Date | null): string | null {
  return time?.toISOString() ?? null;
}

/** PostgreSQL's text cannot hold NUL, and one in a message must not cost the record of a failure. */
export function storable<T extends string | null | undefined>(text: T): T {
  return (typeof text === 'string' ? text.replaceAll('\0', '\uFFFD') : text) as T;
}

export function batchesOf<T>(rows: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(rows.length / BATCH_ROWS) }, (_, batch) =>
    rows.slice(batch * BATCH_ROWS, (batch + 1) * BATCH_ROWS),
  );
}

/** Inserts all rows or none. */
export async function insertAll(db: Knex, table: string, rows: readonly object[]): Promise<void> {
  if (rows.length === 0) return;
  if (rows.length <= BATCH_ROWS) return void (await db(table).insert(rows));
  await db.transaction(async (transaction) => {
    for (const batch of batchesOf(rows)) await transaction(table).insert(batch);
  });
}

/** The last item of each key. One statement cannot write a row twice. */
export function lastOfEach<T>(items: readonly T[], keyOf: (item: T) => string[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(keyOf(item)), item])).values()];
}
