import type { Cell, ColumnType } from '../../shared/column-type.js';
import type { Column, Table } from '../catalog.js';
import { isSet, readView, type Row } from './catalog-views.js';
import type { SqlServerSession } from './session.js';
import { literal, objectId, quote } from './sql.js';

/** An identity, by the value that it gives next. */
export interface Counter {
  next: string;
  step: string;
  /** It has given a value since the table was created or truncated. */
  used: boolean;
}

export function counterOf({ last, step, current }: Row<'identity_columns'>): Counter {
  const next = BigInt(current ?? last ?? 0) + (last === null ? 0n : BigInt(step!));
  return { next: String(next), step: step!, used: last !== null };
}

/** The sequence that a column's default draws from. */
export function sequenceIn(definition: Cell | undefined): string | undefined {
  return /^\(*NEXT VALUE FOR (.+?)\)*$/is.exec(definition ?? '')?.[1];
}

function holds({ range, bits, precision = 38 }: ColumnType, value: bigint): boolean {
  if (range) return value >= BigInt(range[0]) && value <= BigInt(range[1]);
  if (bits) return BigInt.asIntN(bits, value) === value;
  return String(value).replace('-', '').length <= precision;
}

export function reseedSql(table: Table, value: bigint): string {
  const name = literal(table.id).slice(/^[ -~]*$/.test(table.id) ? 'N'.length : 0);
  return `DBCC CHECKIDENT (${name}, RESEED, ${value}) WITH NO_INFOMSGS`;
}

/** Any row may make an unused identity count as used, which moves it on by one step. Only that needs a look at the rows. */
async function isOvertaken(
  db: SqlServerSession,
  table: Table,
  identity: Column,
  now: Counter,
): Promise<boolean> {
  const { next, step } = JSON.parse(table.counter!) as Counter;
  if (BigInt(now.next) !== BigInt(next) + BigInt(step)) return true;
  return (
    (await db.cells(`SELECT TOP (1) 1 FROM ${table.id} WHERE ${quote(identity.name)} = ${next}`)).length > 0
  );
}

/**
 * Makes the identity give next what it would have given before the run. The next row takes the value of a RESEED
 * if the table has had no row since TRUNCATE, and else the one after it, so the likelier is tried and then checked.
 * https://learn.microsoft.com/sql/t-sql/database-console-commands/dbcc-checkident-transact-sql
 */
export async function setCounterBack(
  db: SqlServerSession,
  table: Table,
  identity: Column,
  state: 'truncated' | 'filled',
): Promise<void> {
  const wanted = JSON.parse(table.counter!) as Counter;
  const seeds = [BigInt(wanted.next), BigInt(wanted.next) - BigInt(wanted.step)];
  for (const seed of state === 'truncated' ? seeds : seeds.reverse()) {
    const [now] = await readView(db, 'identity_columns', `object_id = ${objectId(table)}`);
    if (!now || counterOf(now).next === wanted.next) return;
    // One that was never used must follow the rows that are restored beyond it, as into a table made anew.
    if (state === 'filled' && !wanted.used && (await isOvertaken(db, table, identity, counterOf(now))))
      return;
    if (holds(identity.type, seed)) await db.run(reseedSql(table, seed));
  }
}

/** An identity follows the values that are inserted. A sequence must be told. */
export async function advanceSequences(db: SqlServerSession, table: Table): Promise<void> {
  const columns = await readView(db, 'columns', `object_id = ${objectId(table)}`);
  for (const initial of await readView(db, 'default_constraints', `parent_object_id = ${objectId(table)}`)) {
    const name = sequenceIn(initial.definition);
    const column = columns.find(({ column_id }) => column_id === initial.parent_column_id)!;
    const [sequence] = name ? await readView(db, 'sequences', `object_id = OBJECT_ID(${literal(name)})`) : [];
    if (!sequence || isSet(column.is_identity)) continue;
    const step = BigInt(sequence.step!);
    const furthest = `${step > 0n ? 'MAX' : 'MIN'}(TRY_CAST(${quote(column.name!)} AS bigint))`;
    const reached = (await db.cells(`SELECT ${furthest} FROM ${table.id}`))[0]![0];
    const behind = reached ? (BigInt(reached) - BigInt(sequence.current!)) / step + 1n : 0n;
    // Unlike RESTART, drawing a range leaves the sequence's start as it is.
    if (behind > 0n)
      await db.run(
        `DECLARE @first sql_variant; EXEC sp_sequence_get_range ${literal(name!)}, ${behind}, @first OUTPUT`,
      );
  }
}
