import {
  openRunBackup,
  type BackupAddress,
  type BackupPart,
  type BackupSecrets,
} from '../../backup/index.js';
import type { ConnectionSettings, Engine, Transaction } from '../../engines/engine.js';
import type { Chunk, TablePlan } from '../../engines/table-plan.js';
import { memoized } from '../../shared/collections.js';
import type { RunPlan } from '../planner/run-plan.js';
import { loadRuleBook } from '../plugins.js';
import { doOnce, STEP } from '../steps.js';
import { compileTable, ruleEnvironment, type TableMasker, type Tallies } from './table-masker.js';

/** What a thread needs to work on any chunk of a run. It holds secrets, so it never leaves the process. */
export interface ChunkSetup {
  connection: ConnectionSettings;
  key: string;
  plugins: readonly string[];
  plan: Pick<RunPlan, 'tables' | 'locale' | 'lookups'>;
  backup: BackupAddress;
  secrets: BackupSecrets;
}

/** Identifiers only. */
export interface ChunkTask {
  work: 'backup' | 'load' | 'stage' | 'restage';
  table: number;
  chunk: Chunk;
}

export type ChunkResult = BackupPart | Tallies | null;

/** The ledger's name for the task. Masking stale rows again has none: it leaves no row stale, so it is repeatable. */
export function stepOf({ work, table, chunk }: ChunkTask): string | undefined {
  return work === 'restage' ? undefined : STEP.chunk(work, table, chunk.index);
}

/** Does chunks, each in one transaction with its ledger row, so that a task given twice is applied once. */
export function chunkRunner(setup: ChunkSetup, engine: Engine): (task: ChunkTask) => Promise<ChunkResult> {
  const backup = memoized((address: BackupAddress) => openRunBackup(address, setup.secrets));
  const book = memoized(loadRuleBook);
  const maskerOf = memoized(async (plan: TablePlan) =>
    compileTable(plan, await book(setup.plugins), ruleEnvironment(setup.key, setup.plan)),
  );

  async function perform(tx: Transaction, { work, table, chunk }: ChunkTask): Promise<ChunkResult> {
    const plan = setup.plan.tables[table]!;
    if (work === 'backup') {
      const [files, rows] = await Promise.all([
        backup(setup.backup),
        tx.rows.readForBackup(plan.table, chunk),
      ]);
      return files.writePart(plan.table, chunk.index, rows);
    }
    const masker = await maskerOf(plan);
    const tallies: Tallies = [];
    // Taken at once, because chunks that run on one thread share the masker.
    const mask: TableMasker['mask'] = (rows, previous) => {
      const masks = masker.mask(rows, previous);
      tallies.push(...masker.takeTallies());
      return masks;
    };
    if (work === 'load') {
      await tx.rows.loadDirect(plan, chunk, masker.reads, mask);
    } else {
      const rows = await tx.staging.read(plan, chunk, masker.reads, work === 'stage' ? 'all' : 'stale');
      if (rows.rowCount > 0)
        await rows.store(mask(rows, rows.previous), rows.previous ? undefined : masker.shuffleKeys(rows));
    }
    return tallies;
  }

  return (task) => {
    const step = stepOf(task);
    return engine.transaction((tx) => (step ? doOnce(tx, step, () => perform(tx, task)) : perform(tx, task)));
  };
}
