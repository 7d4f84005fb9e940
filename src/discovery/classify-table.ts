import type { Column, Table } from '../engines/catalog.js';
import { classify, type Field, type ValueReader, type Verdict } from './classify.js';
import type { Conventions } from './conventions/load.js';

export function isDocument({ type }: Column): boolean {
  return ['json', 'xml'].includes((type.element ?? type).kind);
}

/** The columns of a table that seem sensitive: by the catalog alone, or with their sampled values too. */
export function classifyTable(
  conventions: Conventions,
  table: Table,
  sampled?: { valuesOf: (column: Column) => readonly string[]; readValues: ValueReader },
): Map<Column, Verdict> {
  const fields = table.columns.map((column): Field => ({
    name: column.name,
    // A document named `address` is an address, as text of that name is.
    type: isDocument(column) ? 'text' : (column.type.element ?? column.type).kind,
    comment: column.comment,
    values: isDocument(column) ? undefined : sampled?.valuesOf(column),
  }));
  const verdicts = classify(conventions, table.name, fields, sampled?.readValues);
  return new Map(
    table.columns.flatMap((column, at) => {
      const verdict = verdicts[at];
      return verdict && !conventions.ignores(table.schema, table.name, column.name)
        ? [[column, verdict]]
        : [];
    }),
  );
}
