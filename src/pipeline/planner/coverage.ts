import { labelOf } from '../../engines/catalog.js';
import type { TablePlan } from '../../engines/table-plan.js';
import type { Planning } from './draft.js';

/** For `--strict`: every stored column of the database has a rule, `keep` at least. */
export function checkCoverage(planning: Planning, tables: readonly TablePlan[]): void {
  for (const table of planning.catalog.tables) {
    const draft = planning.drafts.get(table.id);
    if (table.unmaskable || draft?.truncatedBy) continue;
    const derived = tables.find((plan) => plan.table === table)?.derived.map(({ name }) => name) ?? [];
    for (const { name, generated } of table.columns) {
      if (generated || draft?.reviewed.has(name) || derived.includes(name)) continue;
      const fix = `Add a rule, or keep if it is not sensitive; the column * keeps the rest of ${labelOf(table)}.`;
      planning.refuse(
        { table, column: name },
        'unreviewed-column',
        'The column has no rule, which --strict forbids.',
        fix,
      );
    }
  }
}

/** Sequences stay as they are, so they know nothing of the masks. */
export function checkCounters(planning: Planning): void {
  for (const { table, columns } of planning.scope()) {
    for (const { name } of table.columns.filter((column) => column.counted)) {
      const branch = columns
        .get(name)
        ?.find(({ action }) => action.kind !== 'shuffle' && action.kind !== 'keep');
      if (!branch) continue;
      const message = `New rows take ${name} from a sequence, which the run leaves as it is, so one may meet a masked value.`;
      const fix = 'If the copy takes inserts, move the sequence past the largest value with a command rule.';
      planning.warn({ row: branch.row, table, column: name }, 'masked-sequence', message, fix);
    }
  }
}
