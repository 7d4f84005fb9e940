import type { Table, TableName } from '../catalog.js';
import { quote } from './sql.js';

/** A node of `EXPLAIN (VERBOSE, FORMAT JSON)`. */
export interface PlanNode {
  'Node Type': string;
  Schema?: string;
  'Relation Name'?: string;
  Alias?: string;
  Output?: string[];
  'Parent Relationship'?: string;
  Plans?: PlanNode[];
}

export interface Scan extends TableName {
  alias: string;
}

/** Below these a scan lists every column, read or not, and they name the ones that they use. */
const PICKS_COLUMNS = /^(Nested Loop|Hash Join|Merge Join|Aggregate|Group)$/;

export function scansOf(node: PlanNode): Scan[] {
  const { Schema: schema, 'Relation Name': name, Alias: alias } = node;
  return [
    ...(schema && name && alias ? [{ schema, name, alias }] : []),
    ...(node.Plans ?? []).flatMap(scansOf),
  ];
}

function expressionsOf(node: PlanNode, parent?: PlanNode): string[] {
  const { Plans = [], Output = [], ...rest } = node;
  const isInput = ['Outer', 'Inner'].includes(node['Parent Relationship'] ?? '');
  const listsAll = node.Alias !== undefined && isInput && PICKS_COLUMNS.test(parent?.['Node Type'] ?? '');
  const own = [...(listsAll ? [] : Output), ...Object.values(rest).flat()].map(String);
  return [...own, ...Plans.flatMap((child) => expressionsOf(child, node))];
}

/** The columns of the table that the plan reads through these scans of it. A whole row counts as all. */
export function columnsRead(plan: PlanNode, table: Table, scans: readonly Scan[]): string[] {
  const references = new Set(
    expressionsOf(plan).flatMap(
      (text) => text.match(/(?:"(?:[^"]|"")*"|[\w$]+)\.(?:"(?:[^"]|"")*"|[\w$]+|\*)/g) ?? [],
    ),
  );
  const spellings = (name: string): string[] => [name, quote(name)];
  const isRead = (column: string): boolean =>
    scans
      .flatMap(({ alias }) => spellings(alias))
      .some((alias) => ['*', ...spellings(column)].some((name) => references.has(`${alias}.${name}`)));
  return table.columns.map(({ name }) => name).filter(isRead);
}
