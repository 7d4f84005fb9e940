import type { ColumnResult, RunResult, TableResult } from '../pipeline/results.js';
import type { Finding } from '../shared/findings.js';

export function number(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}

export function plural(count: number, noun: string): string {
  return `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function duration(ms: number): string {
  const seconds = Math.max(0, ms / 1000);
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const minutes = Math.floor(Math.round(seconds) / 60);
  return minutes < 60
    ? `${minutes} min ${Math.round(seconds) % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function size(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export function time(iso: string | null): string {
  return iso ? `${iso.slice(0, 19).replace('T', ' ')} UTC` : '';
}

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

export function runLines({ runId, tables, findings, message, backup, log }: RunResult): string[] {
  const rows = tables.reduce((total, table) => total + (table.rows ?? 0), 0);
  const masked = tables.reduce((total, table) => total + table.columns.length, 0);
  return [
    ...findings.flatMap(findingLines),
    `${runId ? `Run ${runId}` : 'Dry run'}: ${plural(tables.length, 'table')}, ${plural(masked, 'masked column')}, ${plural(rows, 'row')}.`,
    ...(backup ? [`Backup and scripts: ${backup}`] : []),
    ...(log ? [`Log: ${log}`] : []),
    message,
  ];
}
