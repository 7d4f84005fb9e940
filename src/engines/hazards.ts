import type { Finding, Severity } from '../shared/findings.js';
import { labelOf, type TableName } from './catalog.js';

/** A finding, if its condition holds. */
export type Hazard = [holds: boolean, severity: Severity, code: string, message: string, fix: string];

export function found(hazards: readonly Hazard[], table?: TableName): Finding[] {
  return hazards
    .filter(([holds]) => holds)
    .map(([, severity, code, message, fix]) => ({
      severity,
      code,
      message,
      fix,
      table: table && labelOf(table),
    }));
}

export function cloneNameTaken(clone: TableName): Hazard {
  return [
    true,
    'error',
    'clone-name-taken',
    `${labelOf(clone)} exists and belongs to no open run. Maskwright needs that name for a clone, and will not touch the table.`,
    'Rename or drop it. If it holds originals, the database is not safe to share while it is there.',
  ];
}
