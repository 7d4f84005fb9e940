import type { RunRecord } from '../../control/index.js';
import { withSetup, type Setup } from '../../pipeline/setup.js';
import { MaskwrightError } from '../../shared/errors.js';
import { columns, time } from '../format.js';
import type { Handler, Invocation } from '../invocation.js';

type Status = Invocation<{ run?: string }>;

function summaryOf(run: RunRecord | undefined): object {
  if (!run) return { runId: null, status: null, safeToShare: false };
  const { runId, status, safeToShare, startedAt, finishedAt, message, backupLocation } = run;
  return { runId, status, safeToShare, startedAt, finishedAt, message, backup: backupLocation };
}

async function showAll({ control }: Setup, { output }: Status): Promise<void> {
  const latest = await Promise.all(
    (await control.targets.list()).map(async ({ name, workspace }) => {
      const [run] = await control.runs.list({ databaseName: name, workspace, limit: 1 });
      return { name, workspace, run };
    }),
  );
  const rows = latest.map(({ name, workspace, run }) => [
    workspace ? `${name} (${workspace})` : name,
    run?.runId,
    run?.status ?? 'never run',
    run?.safeToShare ? 'yes' : 'no',
    time(run?.finishedAt ?? null),
  ]);
  output.result(
    { targets: latest.map(({ name, workspace, run }) => ({ database: name, workspace, ...summaryOf(run) })) },
    rows.length > 0
      ? columns(['target', 'latest run', 'status', 'safe to share', 'ended'], rows)
      : ['There are no targets.'],
  );
}

async function findRun({ control }: Setup, { name, flags }: Status): Promise<RunRecord | undefined> {
  if (flags.run === undefined) {
    const target = await control.targets.find(name, flags.workspace);
    return (await control.runs.list({ databaseName: target.name, workspace: target.workspace, limit: 1 }))[0];
  }
  const run = await control.runs.find(flags.run);
  if (run && (!name || run.databaseName === name)) return run;
  throw new MaskwrightError(
    'refused',
    `There is no run ${flags.run}${name && ` of ${name}`}. cfg.MaskingRun lists the runs.`,
  );
}

async function showOne(setup: Setup, invocation: Status): Promise<void> {
  const { name, output } = invocation;
  const run = await findRun(setup, invocation);
  if (!run)
    return output.result({ database: name, ...summaryOf(run), tables: [], findings: [] }, [
      `${name} has never been run.`,
    ]);
  const tables = await setup.control.runs.tableStatuses(run.runId);
  const rows = tables.map((table) => [
    `${table.schema}.${table.name}`,
    table.rows,
    table.CloneDBStatus,
    table.CloneStorageStatus,
    table.PreValidation,
    table.MaskingStatus,
    table.PostValidation,
  ]);
  output.result({ database: run.databaseName, ...summaryOf(run), tables, findings: run.findings }, [
    `Run ${run.runId} of ${run.databaseName}: ${run.status}, ${run.safeToShare ? '' : 'not '}safe to share.`,
    `Started ${time(run.startedAt)} by ${run.operator}${run.finishedAt ? `, ended ${time(run.finishedAt)}` : ''}.`,
    ...(rows.length > 0
      ? columns(['table', 'rows', 'clone', 'backup', 'pre_validate', 'mask', 'post_validate'], rows)
      : []),
    ...(run.backupLocation ? [`Backup and scripts: ${run.backupLocation}`] : []),
    ...(run.message ? [run.message] : []),
  ]);
}

export const status: Handler<{ run?: string }> = (invocation) =>
  withSetup(invocation.options, (setup) =>
    (invocation.name || invocation.flags.run ? showOne : showAll)(setup, invocation),
  );
