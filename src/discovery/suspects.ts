import { columnOf, type Catalog, type Column, type Table } from '../engines/catalog.js';
import type { RuleSpec } from '../rules/contract.js';
import { parseArray } from '../rules/values/arrays.js';
import { memoized } from '../shared/collections.js';
import type { Cell } from '../shared/column-type.js';
import { classifyTable, isDocument } from './classify-table.js';
import type { ValueReader } from './classify.js';
import type { Conventions } from './conventions/load.js';
import { classifyDocuments, innerRule } from './documents.js';
import type { Sample } from './sample.js';

/** A column that seems sensitive, and the rules to try on it. */
export interface Suspect {
  table: Table;
  column: Column;
  kind: string;
  identifies: boolean;
  confidence: number;
  reason: string;
  /** The best first. */
  rules: RuleSpec[];
  /** Originals on which to try a rule. */
  cells: readonly Cell[];
}

/** For a column that none of its kind's rules suits. Each leaves no original in it. */
export const LAST_RESORTS: readonly RuleSpec[] = ['scramble', 'fpe', 'hash', 'null', 'redact'].map(
  (rule) => ({ rule }),
);

const TRIAL_CELLS = 20;

/** For a document that its column's name tells of, whatever its keys. A deeper path wins over this one. */
function everyValueOf(format: string): Record<string, RuleSpec> {
  const paths = format === 'json' ? ['$'] : ['/*', '//@*'];
  return Object.fromEntries(paths.map((path) => [path, { rule: 'scramble' }]));
}

export function suspectsIn(
  conventions: Conventions,
  readValues: ValueReader,
  table: Table,
  sample: Sample,
): Suspect[] {
  const valuesOf = memoized(({ name, type }: Column): string[] =>
    (sample.get(name) ?? [])
      .flatMap((cell) => (cell !== null && type.element ? (parseArray(cell)?.elements ?? []) : [cell]))
      .flatMap((cell) => cell?.trim() || []),
  );
  const verdicts = classifyTable(conventions, table, { valuesOf, readValues });
  return table.columns.flatMap((column): Suspect[] => {
    const { name, type, nullable } = column;
    if (column.generated || (!sample.has(name) && !verdicts.has(column))) return [];
    if (conventions.ignores(table.schema, table.name, name)) return [];
    const cells = (sample.get(name) ?? []).filter((cell) => cell !== null).slice(0, TRIAL_CELLS);
    const forEach = (rules: RuleSpec[]): RuleSpec[] =>
      type.element ? rules.map((spec) => ({ rule: 'each', options: { ...spec } })) : rules;

    const holds = { table: table.name, name, type: (type.element ?? type).kind, values: valuesOf(column) };
    const document = classifyDocuments(conventions, readValues, holds);
    const verdict = verdicts.get(column);
    if (document) {
      const { format, confidence, reason } = document;
      const paths = { ...document.paths, ...(verdict?.byNameAlone && everyValueOf(format)) };
      // Text is not checked by the server, so a row beyond the sample may be no document.
      const onError = type.kind === 'text' ? { onError: nullable ? null : { constant: '' } } : {};
      const rules = [...forEach([{ rule: format, options: { paths, ...onError } }]), ...LAST_RESORTS];
      return [{ table, column, kind: format, identifies: false, confidence, reason, rules, cells }];
    }
    if (!verdict) return [];
    const { kind, confidence, reason } = verdict;
    const whole = { rule: holds.type, options: { paths: everyValueOf(holds.type) } };
    const own = type.element ? forEach([innerRule(kind)]) : kind.rules;
    const rules = [...(isDocument(column) ? forEach([whole]) : own), ...LAST_RESORTS];
    return [
      { table, column, kind: kind.name, identifies: kind.identifies, confidence, reason, rules, cells },
    ];
  });
}

/**
 * A column that references a key cannot be masked by itself. It follows the key if that is masked. Else
 * the key gets the rule where it tells who somebody is, and references to a list such as states are shuffled.
 */
export function atTheirKeys(
  catalog: Catalog,
  suspects: readonly Suspect[],
  isMasked: (table: Table, column: string) => boolean,
): Suspect[] {
  const tables = new Map(catalog.tables.map((table) => [table.id, table]));
  const parents = new Map<Column, { table: Table; column: Column }>();
  for (const { child, columns, parent, parentColumns } of catalog.foreignKeys) {
    const table = tables.get(parent)!;
    for (const [at, name] of columns.entries())
      parents.set(columnOf(tables.get(child)!, name), { table, column: columnOf(table, parentColumns[at]!) });
  }
  const placed = new Map(suspects.map((suspect) => [suspect.column, suspect]));
  for (const suspect of suspects) {
    const chain = new Map([[suspect.column, suspect.table]]);
    for (const column of chain.keys()) {
      const parent = parents.get(column);
      if (parent) chain.set(parent.column, parent.table);
    }
    const keys = [...chain].slice(1);
    const [key, table] = keys.at(-1) ?? [];
    if (!key || !table) continue;
    placed.delete(suspect.column);
    if (keys.some(([column, owner]) => placed.has(column) || isMasked(owner, column.name))) continue;
    const reason = `${suspect.table.name}.${suspect.column.name} references it, and ${suspect.reason}`;
    if (suspect.identifies) placed.set(key, { ...suspect, table, column: key, reason });
    else placed.set(suspect.column, { ...suspect, rules: [{ rule: 'shuffle' }, { rule: 'null' }] });
  }
  return [...placed.values()];
}
