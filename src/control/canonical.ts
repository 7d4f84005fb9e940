import type { Knex } from 'knex';

// Rows in a form that depends on no driver, time zone or engine, so that a seal made of them keeps holding.

const READERS = {
  text: (value: unknown) => value,
  whole: (value: unknown) => Number(value),
  // To the millisecond, which is all that drivers give. Someone may have stored "infinity".
  time: (value: unknown) => (value instanceof Date ? (value.toJSON() ?? 'invalid') : String(value)),
  json: (value: unknown) => withSortedKeys(typeof value === 'string' ? parsed(value) : value),
};

/** For each field of a row, its column and how to read it. */
export type Shape<Row> = Record<keyof Row, [column: string, kind: keyof typeof READERS]>;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (value === null || typeof value !== 'object') return value;
  const entries = Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1));
  return Object.fromEntries(entries.map(([key, item]) => [key, withSortedKeys(item)]));
}

/** Selects the shape's columns and no others, so a column that a later migration adds changes nothing. */
export async function canonicalRows<Row>(query: Knex.QueryBuilder, shape: Shape<Row>): Promise<Row[]> {
  const fields = Object.entries<Shape<Row>[keyof Row]>(shape);
  const stored = await query.select<Record<string, unknown>[]>(fields.map(([, [column]]) => column));
  return stored.map((row) => {
    const read: Record<string, unknown> = {};
    for (const [field, [column, kind]] of fields)
      read[field] = row[column] === null ? null : READERS[kind](row[column]);
    return read as Row;
  });
}
