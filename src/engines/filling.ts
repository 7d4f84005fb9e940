import type { Cell } from '../shared/column-type.js';
import type { Table } from './catalog.js';

/** Writes new rows to a table, with its constraints and triggers on. */
export interface Filling {
  /** One array of canonical text a column. Columns that are not named take their defaults. */
  insert(table: Table, columns: readonly string[], values: readonly (readonly Cell[])[]): Promise<void>;
  /** Moves the table's counters past the values that were inserted. */
  advanceCounters(table: Table): Promise<void>;
}
