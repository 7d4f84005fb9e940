import { labelOf, type Table } from '../../engines/catalog.js';
import { groupBy } from '../../shared/collections.js';
import type { Finding } from '../../shared/findings.js';
import type { Tallies } from './table-masker.js';

const PATH = 'path:';

/** A mistyped path of a `json` or `xml` rule masks nothing, and would otherwise pass unnoticed. */
export function unmatchedPaths(table: Table, tallies: Tallies): Finding[] {
  return [...groupBy(tallies, ({ ruleId, column }) => `${ruleId} ${column}`).values()].flatMap((chunks) => {
    const { ruleId, column, counts } = chunks[0]!;
    return Object.keys(counts)
      .filter((key) => key.startsWith(PATH) && chunks.every((chunk) => !chunk.counts[key]))
      .map((key): Finding => ({
        severity: 'warning',
        code: 'path-matches-nothing',
        ruleId,
        table: labelOf(table),
        column,
        message: `The path ${key.slice(PATH.length)} matched no row.`,
        fix: 'Check its spelling: what it was meant to mask is still there.',
      }));
  });
}
