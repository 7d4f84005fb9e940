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
  // An edit of the previous run's row must not keep this one from being sealed.
  const rules = Array.isArray(previous?.frozenRules) ? previous.frozenRules.filter((rule) => rule?.id) : [];
  let changes = ruleChanges(rules, run.frozenRules, history);
  if (before && changes.some(({ edits }) => edits.length === 0)) {
    // An edit may be dated before the previous run, and yet have come too late for the rules that it froze.
    const older = await control.records.history(run.databaseName, null, before.startedAt);
    const latest = new Map(older.map((edit) => [edit.ruleId, edit]));
    for (const { ruleId } of history) latest.delete(ruleId);
    changes = ruleChanges(rules, run.frozenRules, [...latest.values(), ...history]);
  }
  return {
    previousRun: before ? { runId: before.runId, startedAt: before.startedAt } : null,
    ruleChanges: changes,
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
