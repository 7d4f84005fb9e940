import type { Control, Target } from '../../control/index.js';
import { asMaskwrightError, MaskwrightError } from '../../shared/errors.js';
import { persistently, type Attempt } from '../attempts.js';
import { Journal } from '../journal.js';
import { dropRun, readOpenRun, standingOf, type Ledgered } from '../open-run.js';
import type { RestoreOptions } from '../options.js';
import { reconcile } from '../reconcile.js';
import { jobsOf } from '../request.js';
import { recorderFor } from '../sealing.js';
import { backupAccess, surroundings, withSetup } from '../setup.js';
import { STEP } from '../steps.js';
import { assertNotProduction, connectionSettings, targetOptions } from '../target.js';
import { findBackup, openRestore, recordedTarget, tableFor } from './from-backup.js';
import { putBack, type RestoredTable } from './put-back.js';

export interface RestoreResult {
  runId: string;
  database: string;
  status: 'Restored';
  safeToShare: false;
  message: string;
  tables: RestoredTable[];
}

interface Restore {
  target: Target;
  options: RestoreOptions;
  control?: Control;
  ledgered?: Ledgered;
  journal?: Journal;
  /** Set once the tables are back, so that a fault in the tidying does not start it all again. */
  result?: RestoreResult;
}

async function findLedger({ target, options, control }: Restore, { engine }: Attempt): Promise<Ledgered> {
  const existing = await readOpenRun(engine);
  if (!existing) {
    const address = await findBackup(target.name, options, control && { control, target });
    return openRestore(engine, address, backupAccess(options).secrets);
  }
  const { runId } = existing.open;
  const purge = `"maskwright purge ${target.name} --yes"`;
  if ((await standingOf(engine, existing)) === 'restored-afresh') {
    const message = `The database was restored afresh after the run ${runId}, whose clones hold older rows. Drop them first with ${purge}.`;
    throw new MaskwrightError('refused', message);
  }
  if ((options.runId ?? runId) !== runId) {
    throw new MaskwrightError(
      'refused',
      `The target holds the run ${runId}. Restore that one first, or drop its clones with ${purge}.`,
    );
  }
  const catalog = await engine.inspector.readCatalog();
  for (const { table, number } of existing.open.plan.tables) {
    if (existing.steps.has(STEP.table('emptied', number))) tableFor(catalog, table);
  }
  return existing;
}

/** Neither the restored run nor a later one may go on saying that the target is safe to share. */
async function recordRestore({ control, target }: Restore, runId: string, message: string): Promise<void> {
  const runs = (await control?.runs.list({ databaseName: target.name, workspace: target.workspace })) ?? [];
  for (const run of runs.filter((candidate, at) => at === 0 || candidate.runId === runId)) {
    await control?.runs.update(run.runId, { status: 'Restored', message });
  }
}

async function attemptRestore(state: Restore, attempt: Attempt): Promise<RestoreResult> {
  const { engine } = attempt;
  const { options, control, target } = state;
  await engine.locks.claim('all', attempt.fail);
  if (!state.result) {
    state.ledgered = await findLedger(state, attempt);
    await reconcile(engine, state.ledgered);
    const { open, steps } = state.ledgered;
    const { runId } = open;
    const journal = (state.journal ??= await Journal.open(runId, {
      ...surroundings(options),
      control,
      onEvent: options.onEvent,
    }));
    await recordRestore(state, runId, 'A restore was begun and has not ended.');
    let tables: RestoredTable[] = [];
    await journal.inStage('restore', async () => {
      tables = await putBack({ ...attempt, open, steps, journal, secrets: backupAccess(options).secrets });
    });
    const wasMasked = (await control?.runs.find(runId))?.findings.some(
      ({ code }) => code === 'already-masked',
    );
    const message = wasMasked
      ? `The rows are as the run ${runId} found them, which was masked already. For the originals, name an earlier run with --run.`
      : `The originals of the run ${runId} are back. The target is not safe to share.`;
    await recordRestore(state, runId, message);
    state.result = { runId, database: target.name, status: 'Restored', safeToShare: false, message, tables };
  }
  if (await readOpenRun(engine)) await dropRun(engine);
  return state.result;
}

async function restoreTarget(state: Restore): Promise<RestoreResult> {
  const { target, options } = state;
  assertNotProduction(target);
  try {
    return await persistently(
      {
        settings: connectionSettings(target, surroundings(options).env, 'restore'),
        jobs: jobsOf(options),
        retries: targetOptions(target).retries,
        signal: options.signal,
        progress: () => state.ledgered?.steps.size,
        onRetry: ({ message }) =>
          state.journal?.note('warn', `Trying again after a passing fault: ${message}`),
      },
      (attempt) => attemptRestore(state, attempt),
    );
  } catch (thrown) {
    const error = asMaskwrightError(thrown);
    if (!state.ledgered) throw error;
    const next = state.ledgered.steps.has(STEP.restoring)
      ? 'Run the same command to go on.'
      : 'This command changed no table.';
    const message = `The restore did not end: ${error.message.replace(/\.$/, '')}. ${next}`;
    state.journal?.note('error', message, { outcome: 'Failed' });
    throw new MaskwrightError(error.kind === 'refused' ? 'failed' : error.kind, message);
  } finally {
    await state.journal?.close();
  }
}

/** The target's row as its backup recorded it, or nothing if there is no backup. */
async function targetInBackup(name: string, options: RestoreOptions): Promise<Target | undefined> {
  const address = await findBackup(name, options).catch(() => undefined);
  return address && recordedTarget(address, backupAccess(options).secrets);
}

/** Puts the originals back: from the clones if they are there, else from the backup. */
export async function restore(name: string, options: RestoreOptions = {}): Promise<RestoreResult> {
  let isKnown = false;
  try {
    return await withSetup(options, async (setup) => {
      const { control } = setup;
      isKnown = (await control.targets.list()).some((target) => target.name === name);
      const target = await control.targets.find(name, options.workspace);
      isKnown = true;
      const recorder = await recorderFor(setup, target, 'restore', options);
      return restoreTarget({ target, options, control: recorder.control }).finally(() => recorder.end());
    });
  } catch (error) {
    const target = isKnown ? undefined : await targetInBackup(name, options);
    if (!target) throw error;
    const message = `Going by the backup alone, because the config database is of no help: ${asMaskwrightError(error).message}`;
    options.onEvent?.({ type: 'log', level: 'warn', message });
    return restoreTarget({ target, options });
  }
}
