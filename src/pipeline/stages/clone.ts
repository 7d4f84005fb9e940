import { labelOf } from '../../engines/catalog.js';
import { MAX_ROW_BYTES, oversizedRowFinding } from '../../engines/limits.js';
import type { TablePlan } from '../../engines/table-plan.js';
import { RefusalError } from '../results.js';
import { STEP, type CloneStep } from '../steps.js';
import { confirmStatus, eachTable, isDone, type Run } from './context.js';

/** Bounds the memory of a chunk, however wide its rows are. */
const CHUNK_BYTES = 8 * 1024 * 1024;

/**
 * A part also clones the tables that share masked keys with its own, and every table with a condition:
 * conditions must be evaluated before any table is emptied.
 */
export function tablesToClone({ plan, selected }: Pick<Run, 'plan' | 'selected'>): TablePlan[] {
  const linked = plan.groups.filter((group) => selected.some(({ number }) => group.includes(number))).flat();
  return plan.tables.filter(({ number, conditions }) => linked.includes(number) || conditions.length > 0);
}

export async function clone(run: Run): Promise<void> {
  const tables = tablesToClone(run).filter((plan) => !isDone(run, 'clone', plan));
  const advance = run.journal.progress(tables.length, 'tables');
  await confirmStatus(run, 'CloneDBStatus', tables);
  await eachTable(run, 'CloneDBStatus', tables, async (plan) => {
    await run.steps.once(STEP.table('clone', plan.number), async (tx): Promise<CloneStep> => {
      const facts = await tx.clones.create(plan, { rows: run.chunkRows, bytes: CHUNK_BYTES });
      if (facts.largestRowBytes > MAX_ROW_BYTES)
        throw new RefusalError([oversizedRowFinding(labelOf(plan.table))]);
      const { mark } = await tx.checks.watermark(plan.table);
      run.clonedNow.add(plan.number);
      return { ...facts, watermark: mark, digest: await tx.checks.digest(plan.table, 'clone') };
    });
    advance(1);
  });
}
