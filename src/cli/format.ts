import type { ColumnResult, RunResult, TableResult } from '../pipeline/results.js';
import type { Finding } from '../shared/findings.js';
import { number, plural } from '../shared/wording.js';

export { duration, number, plural, size, time } from '../shared/wording.js';

export function columns(
  header: readonly string[],
  rows: readonly (readonly (string | number | null | undefined)[])[],
): string[] {
  const cells = [header, ...rows].map((row) =>
    row.map((cell) => (typeof cell === 'number' ? number(cell) : (cell ?? ''))),
  );
  const widths = header.map((_, at) =>
    cells.reduce((widest, row) => Math.max(widest, row[at]?.length ?? 0), 0),
  );
  return cells.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at]!))
      .join('  ')
      .trimEnd(),
  );
}

export function findingLines({ severity, code, ruleId, table, column, message, fix }: Finding): string[] {
  const place = [
    ruleId === undefined ? '' : `rule row ${ruleId}`,
    [table, column].filter(Boolean).join('.'),
  ].filter(Boolean);
  return [
    `${severity} ${code}${place.length > 0 ? ` (${place.join(', ')})` : ''}`,
    `  ${message}`,
    `  Fix: ${fix}`,
  ];
}

function rulesOf({ branches }: ColumnResult): string {
  return branches.map(({ rule, ruleId }) => `${rule} (row ${ruleId})`).join(', else ');
}

export function scopeLines(tables: readonly TableResult[]): string[] {
  const rows = tables.flatMap(({ schema, table, truncated, columns: masked }) =>
    truncated
      ? [[`${schema}.${table}`, '', 'truncate_table']]
      : masked.map((column) => [`${schema}.${table}`, column.column, rulesOf(column)]),
  );
  return rows.length > 0 ? columns(['table', 'column', 'rule'], rows) : [];
}

export function runLines({ runId, tables, findings, message, backup, log, report }: RunResult): string[] {
  const rows = tables.reduce((total, table) => total + (table.rows ?? 0), 0);
  const masked = tables.reduce((total, table) => total + table.columns.length, 0);
  return [
    ...findings.flatMap(findingLines),
    `${runId ? `Run ${runId}` : 'Dry run'}: ${plural(tables.length, 'table')}, ${plural(masked, 'masked column')}, ${plural(rows, 'row')}.`,
    ...(backup ? [`Backup and scripts: ${backup}`] : []),
    ...(log ? [`Log: ${log}`] : []),
    ...(report ? [`Report: ${report}`] : []),
    message,
  ];
}
