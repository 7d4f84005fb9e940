import type { Control, RunRow, RunRows } from '../control/index.js';
import type { SealedRecord } from './evidence.js';
import { stageTimes, switchedObjects } from './log-facts.js';
import { rowHashes } from './row-differences.js';
import { ruleChanges } from './rule-changes.js';

type Past = Pick<SealedRecord, 'previousRun' | 'ruleChanges' | 'history'>;

async function pastOf(control: Control, run: RunRow): Promise<Past> {
  const runs = await control.records.summaries({ name: run.databaseName, workspace: run.workspace });
  const before = runs[runs.findIndex(({ runId }) => runId === run.runId) + 1];
  const previous = before && (await control.runs.find(before.runId));
  const history = await control.records.history(run.databaseName, before?.startedAt, run.startedAt);
  const rules = Array.isArray(previous?.frozenRules) ? previous.frozenRules : [];
  return {
    previousRun: before ? { runId: before.runId, startedAt: before.startedAt } : null,
    ruleChanges: ruleChanges(rules, run.frozenRules, history),
    history: rowHashes('history', history),
  };
}

/** A run as the config database has it now. What came before the run, and its files, stay as `earlier` sealed them. */
export async function collectRecord(
  control: Control,
  rows: RunRows & { run: RunRow },
  earlier?: SealedRecord,
): Promise<SealedRecord> {
  const { run, tables, validations, coverage, log } = rows;
  const past = earlier ?? (await pastOf(control, run));
  return {
    run,
    previousRun: past.previousRun,
    ruleChanges: past.ruleChanges,
    commands: [...(earlier?.commands ?? [])],
    stages: stageTimes(rows),
    objects: switchedObjects(rows),
    backup: earlier?.backup ?? null,
    prunedAt: earlier?.prunedAt ?? null,
    tables,
    validations,
    coverage,
    history: past.history,
    log: rowHashes('log', log),
  };
}
