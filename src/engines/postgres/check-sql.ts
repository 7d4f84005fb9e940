import type { ValueKind } from '../../shared/column-type.js';
import type { Column } from '../catalog.js';
import { combine, exactText } from './sql.js';

/** Types whose `=` is exact enough, and far quicker than their text. */
const PLAIN_EQUALITY: readonly ValueKind[] = [
  'integer',
  'decimal',
  'float',
  'date',
  'timestamp',
  'timestamptz',
  'uuid',
];

function valueHash(value: string, { type }: Column, seed: number): string {
  switch (type.kind) {
    case 'integer':
      return `coalesce(hashint8extended(${value}, ${seed}), ${seed})`;
    case 'date':
    case 'timestamp':
    case 'timestamptz':
    case 'uuid':
      return `hash_array_extended(ARRAY[${value}::${type.kind}], ${seed})`;
    default:
      return `coalesce(hashtextextended(${exactText(value)}, ${seed}), ${seed})`;
  }
}

/** An aggregate over the columns that does not depend on the order of the rows. It finds accidents, not forgeries. */
export function checksum(columns: readonly Column[], valueOf: (name: string) => string): string {
  const hashes = columns.map((column, at) => valueHash(valueOf(column.name), column, at + 1));
  // Hashed once more, so that the sum changes when two rows trade a value.
  return `coalesce(sum(hashint8extended(${combine(['0::bigint', ...hashes], '#')}, 1)), 0)`;
}

/** Whether a value is its original, NULL and the empty string aside. */
export function survives(original: string, masked: string, { type }: Column): string {
  if (PLAIN_EQUALITY.includes(type.kind)) return `${original} = ${masked}`;
  if (type.kind === 'binary') return `${original} = ${masked} AND ${original} <> ''`;
  return `${exactText(original)} = ${masked}::text AND ${exactText(original)} <> ''`;
}

/** Compares the stored bytes, and the text only where those differ: a NaN has several bit patterns. */
export function differs(originals: string, values: string): string {
  const [left, right] = [`ROW(${originals})`, `ROW(${values})`];
  return `NOT (${left}::record *= ${right}::record) AND ${exactText(left)} <> ${right}::text`;
}

export const countWhere = (condition: string): string => `count(*) FILTER (WHERE ${condition})`;
