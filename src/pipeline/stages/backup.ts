import type { BackupPart, BackupTable } from '../../backup/index.js';
import type { TablePlan } from '../../engines/table-plan.js';
import type { Ledgered } from '../open-run.js';
import { RECOVERY_FORMAT, type Recovery } from '../restore/recovery.js';
import { STEP } from '../steps.js';
import {
  confirmStatus,
  eachTable,
  isDone,
  pending,
  recordForAll,
  rowsOf,
  doChunks,
  expectChunks,
  type Run,
} from './context.js';

/** The table as the manifest lists it, once the ledger has all its parts. */
export function backedUp({ steps }: Pick<Ledgered, 'steps'>, plan: TablePlan): BackupTable | undefined {
  if (!isDone({ steps }, 'clone', plan)) return undefined;
  const { chunks, rows } = steps.clone(plan.number);
  const parts = chunks.map(({ index }) => steps.result<BackupPart>(STEP.chunk('backup', plan.number, index)));
  if (!parts.every((part) => part !== undefined)) return undefined;
  const { schema, name, columns } = plan.table;
  return {
    schema,
    name,
    columns: columns.map((column) => ({ name: column.name, type: column.type })),
    rows,
    parts,
  };
}

/** Written from the ledger, so that commands on different tables never lose each other's entries. */
export function writeManifest(run: Run, objectsAreBack: boolean): Promise<void> {
  const { open, plan, steps } = run;
  return run.engine.locks.inTurn('manifest', run.signal, async () => {
    await steps.refresh();
    const tables = plan.tables.flatMap((table) => backedUp(run, table) ?? []);
    const recovery: Recovery = {
      formatVersion: RECOVERY_FORMAT,
      target: run.target,
      tables: plan.tables.map((table) => ({
        id: table.table.id,
        digest: isDone(run, 'clone', table) ? steps.clone(table.number).digest : null,
      })),
      switches: objectsAreBack ? [] : plan.switches,
    };
    await run.backup.writeManifest({
      runId: open.runId,
      database: open.database,
      engine: run.engineName,
      createdAt: open.startedAt,
      complete: tables.length === plan.tables.length,
      tables,
      recovery,
    });
  });
}

export async function backup(run: Run): Promise<void> {
  if (!run.open.flags.fileBackup) return;
  const tables = pending(run, 'backup');
  await confirmStatus(run, 'CloneStorageStatus', tables);
  if (tables.length === 0) return;
  const advance = run.journal.progress(rowsOf(run, tables), 'rows');
  expectChunks(run, tables);
  await eachTable(run, 'CloneStorageStatus', tables, async (plan) => {
    await doChunks(run, 'backup', plan, advance);
    await run.backup.removeStrayParts(backedUp(run, plan)!);
  });
  await writeManifest(run, false);
  await recordForAll(run, 'backup', tables);
}
