import type { Finding } from '../shared/findings.js';

const MAX_ROW_MB = 256;

/** The largest row, as text, that a chunk can carry. */
export const MAX_ROW_BYTES = MAX_ROW_MB * 1024 * 1024;

/** A staging table has up to three columns for each masked one, and must fit the server's own limit. */
export const MAX_MASKED_COLUMNS = 500;

/** The most values that one query can read of a row. */
export const MAX_VALUES_READ = 1650;

export function oversizedRowFinding(table: string): Finding {
  return {
    severity: 'error',
    code: 'row-too-large',
    table,
    message: `${table} has a row of more than ${MAX_ROW_MB} MB, counting binary values twice. That is more than a chunk can carry.`,
    fix: 'Delete or shorten such rows in the copy, for example with a command rule that runs before.',
  };
}
