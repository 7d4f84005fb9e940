import { openRunBackup, type BackupSecrets } from '../../backup/index.js';
import { labelOf } from '../../engines/catalog.js';
import type { Digest, Transaction } from '../../engines/engine.js';
import type { TablePlan } from '../../engines/table-plan.js';
import { MaskwrightError } from '../../shared/errors.js';
import { eachOf } from '../attempts.js';
import type { OpenRun } from '../open-run.js';
import { STEP } from '../steps.js';
import { assertAllOn, switchOff, switchOn, touching, type Work } from '../switching.js';
import { refreshViews } from '../views.js';

export interface Restoring extends Work {
  open: OpenRun;
  secrets: BackupSecrets;
}

export interface RestoredTable {
  schema: string;
  table: string;
  rows: number;
  from: 'clone' | 'backup';
}

function originalDigest({ open, steps }: Restoring, { number }: TablePlan): Digest {
  return open.restoreDigests?.[number] ?? steps.clone(number).digest;
}

async function holdsOriginals(
  work: Restoring,
  tx: Transaction,
  plan: TablePlan,
  side: 'table' | 'clone',
): Promise<boolean> {
  if ((await tx.clones.columns(plan.table, side)).length !== plan.table.columns.length) return false;
  const [found, expected] = [await tx.checks.digest(plan.table, side), originalDigest(work, plan)];
  return found.rows === expected.rows && found.checksum === expected.checksum;
}

async function reloadClone(work: Restoring, plan: TablePlan): Promise<void> {
  const { open, steps } = work;
  const { table, number } = plan;
  const lost = (cause: string): MaskwrightError =>
    new MaskwrightError('invalid', `${labelOf(table)} cannot be restored: ${cause}`);
  if (!open.flags.fileBackup) throw lost('its clone is missing or changed, and the run made no file backup');
  const backup = await openRunBackup(open.backup, work.secrets);
  const saved = (await backup.readManifest()).tables.find(
    ({ schema, name }) => schema === table.schema && name === table.name,
  );
  if (!saved) throw lost(`its clone is missing or changed, and the backup at ${backup.location} lacks it`);
  await steps.once(STEP.table('reloaded', number), (tx) => tx.clones.createEmpty(table));
  // One after another, so that the rows keep their order and memory stays small.
  for (const [index, part] of saved.parts.entries()) {
    work.signal.throwIfAborted();
    await steps.once(STEP.chunk('reloaded', number, index), async (tx) =>
      tx.clones.append(table, await backup.readPart(saved, part)),
    );
  }
  if (!(await work.engine.transaction((tx) => holdsOriginals(work, tx, plan, 'clone')))) {
    throw lost('the rows of its backup do not have the checksum of the originals');
  }
}

/** Makes sure of a clone that holds exactly the originals, loading it from the backup if need be. */
async function secureClone(work: Restoring, plan: TablePlan): Promise<void> {
  const { steps, engine } = work;
  const isReloading = steps.has(STEP.table('reloaded', plan.number));
  if (isReloading || !(await engine.transaction((tx) => holdsOriginals(work, tx, plan, 'clone'))))
    await reloadClone(work, plan);
}

/** Tables that the run never emptied are left alone. No table is emptied until every copy is verified. */
export async function putBack(work: Restoring): Promise<RestoredTable[]> {
  const { open, steps, engine, journal } = work;
  const { switches } = open.plan;
  const tables = open.plan.tables.filter(({ number }) => steps.has(STEP.table('emptied', number)));
  const left = tables.filter(({ number }) => !steps.has(STEP.table('restored', number)));
  const advance = journal.progress(left.length * 2, 'tables');
  await eachOf(work, left, (plan) => secureClone(work, plan).then(() => advance(1)));

  await steps.record(STEP.restoring);
  await steps.record(STEP.changing);
  await switchOff(
    work,
    touching(
      switches,
      left.map(({ table }) => table.id),
    ),
  );
  await eachOf(work, left, (plan) =>
    steps.once(STEP.table('restored', plan.number), async (tx) => {
      await tx.rows.empty(plan.table);
      await tx.rows.copyBack(plan.table);
      if (!(await holdsOriginals(work, tx, plan, 'table'))) {
        throw new MaskwrightError(
          'invalid',
          `${labelOf(plan.table)} would not be exactly as it was: its columns have been changed`,
        );
      }
      advance(1);
    }),
  );
  assertAllOn(await switchOn(work, switches));

  await eachOf(work, tables, ({ table }) => engine.leftovers.refreshStatistics(table));
  const warn = ({ message }: MaskwrightError): void =>
    journal.note('warn', `The tables are back, but ${message}.`);
  if (tables.length > 0)
    await refreshViews(
      work,
      tables.map(({ table }) => table),
      warn,
    );
  return tables.map((plan) => ({
    schema: plan.table.schema,
    table: plan.table.name,
    rows: originalDigest(work, plan).rows,
    from: steps.has(STEP.table('reloaded', plan.number)) ? 'backup' : 'clone',
  }));
}
