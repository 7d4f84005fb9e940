import type { Knex } from 'knex';
import { MaskwrightError } from '../shared/errors.js';
import { upsert } from './postgres.js';
import type { NewRun, RunChange, RunRecord, Runs, RunStatus } from './types.js';
import { isoOrNull, storable } from './values.js';

const RUNS = 'cfg.maskingrun';

const COLUMNS = {
  runId: 'runid',
  databaseName: 'databasename',
  workspace: 'workspacename',
  status: 'status',
  safeToShare: 'safetoshare',
  startedAt: 'startedat',
  finishedAt: 'finishedat',
  message: 'message',
  findings: 'findings',
  finalState: 'finalstate',
  frozenRules: 'frozenrules',
  flags: 'flags',
  keyFingerprint: 'keyfingerprint',
  backupLocation: 'backuplocation',
  backupAddress: 'backupaddress',
  programVersion: 'programversion',
  operator: 'operator',
} satisfies Record<keyof RunRecord, string>;

type StoredRun = Omit<RunRecord, 'safeToShare' | 'startedAt' | 'finishedAt'> & {
  safeToShare: number;
  startedAt: Date;
  finishedAt: Date | null;
};

export function runsIn(db: Knex): Pick<Runs, 'record' | 'update' | 'find' | 'list'> {
  return {
    record: async (run) => upsert(db, RUNS, [toRow(run)], { required: ['runid'] }, []),
    update: (runId, change) => updateRun(db, runId, change),
    async find(runId) {
      const [row] = await db(RUNS).select<StoredRun[]>(COLUMNS).where({ runid: runId });
      return row && toRecord(row);
    },
    async list({ databaseName, workspace, limit }) {
      const query = db(RUNS).select<StoredRun[]>(COLUMNS).orderBy('runnumber', 'desc');
      if (databaseName !== undefined) query.where({ databasename: databaseName });
      if (workspace !== undefined) query.where({ workspacename: workspace });
      if (limit !== undefined) query.limit(limit);
      return (await query).map(toRecord);
    },
  };
}

async function updateRun(db: Knex, runId: string, change: RunChange): Promise<void> {
  const safeToShare = change.safeToShare ?? (change.status === 'Completed' ? undefined : false);
  // knex leaves out the columns that are undefined.
  const updated = await db(RUNS)
    .where({ runid: runId })
    .update({
      status: change.status,
      safetoshare: safeToShare === undefined ? undefined : Number(safeToShare),
      updatedat: db.fn.now(),
      finishedat: finishTime(db, change.status),
      message: storable(change.message),
      findings: change.findings && JSON.stringify(change.findings),
      flags: change.flags && JSON.stringify(change.flags),
      finalstate: change.finalState && JSON.stringify(change.finalState),
      backuplocation: change.backupLocation,
      backupaddress: change.backupAddress && JSON.stringify(change.backupAddress),
    });
  if (updated === 0) throw new MaskwrightError('failed', `The config database has no run ${runId}.`);
}

function finishTime(db: Knex, status: RunStatus): Knex.Raw | null {
  if (status === 'Running' || status === 'Partial') return null;
  // These may come days after the run ended, and must not stretch its duration.
  if (status === 'Restored' || status === 'Abandoned')
    return db.raw('coalesce(finishedat, ?)', [db.fn.now()]);
  return db.fn.now();
}

function toRow(run: NewRun) {
  return {
    runid: run.runId,
    databasename: run.databaseName,
    workspacename: run.workspace,
    status: 'Running',
    findings: '[]',
    flags: JSON.stringify(run.flags),
    frozenrules: JSON.stringify(run.frozenRules),
    keyfingerprint: run.keyFingerprint,
    backuplocation: run.backupLocation,
    backupaddress: run.backupAddress && JSON.stringify(run.backupAddress),
    programversion: run.programVersion,
    operator: run.operator,
  };
}

function toRecord(row: StoredRun): RunRecord {
  return {
    ...row,
    safeToShare: row.safeToShare === 1,
    startedAt: row.startedAt.toISOString(),
    finishedAt: isoOrNull(row.finishedAt),
  };
}
