import {
  listBackups,
  openRunBackup,
  verifyBackup,
  type BackupAddress,
  type BackupSecrets,
} from '../../backup/index.js';
import type { Control, Target } from '../../control/index.js';
import { labelOf, type Catalog, type Table, type TableName } from '../../engines/catalog.js';
import type { Engine } from '../../engines/engine.js';
import type { TablePlan } from '../../engines/table-plan.js';
import type { NamedColumn } from '../../shared/column-type.js';
import { MaskwrightError } from '../../shared/errors.js';
import { hasErrors } from '../../shared/findings.js';
import { LEDGER_FORMAT, readOpenRun, tableIdsOf, type Ledgered, type OpenRun } from '../open-run.js';
import type { RestoreOptions } from '../options.js';
import { planOf } from '../planner/run-plan.js';
import { RefusalError } from '../results.js';
import { backupAccess } from '../setup.js';
import { STEP } from '../steps.js';
import { recoveryOf } from './recovery.js';

const refusal = (message: string): MaskwrightError => new MaskwrightError('refused', message);

export async function recordedTarget(address: BackupAddress, secrets: BackupSecrets): Promise<Target> {
  return recoveryOf(await (await openRunBackup(address, secrets, { keyOptional: true })).readManifest())
    .target;
}

/** The backup of the run asked for, or of the latest that changed the target. */
export async function findBackup(
  name: string,
  options: RestoreOptions,
  known?: { control: Control; target: Target },
): Promise<BackupAddress> {
  const { place, secrets } = backupAccess(options);
  const runs =
    (await known?.control.runs.list({ databaseName: name, workspace: known.target.workspace })) ?? [];
  let record = runs.find(({ runId }) => runId === options.runId);
  for (const candidate of options.runId === undefined ? runs : []) {
    if (candidate.status === 'Abandoned') continue;
    record = candidate;
    if ((await known!.control.runs.tableStatuses(candidate.runId)).some((table) => table.MaskingStatus))
      break;
  }
  const runId = options.runId ?? record?.runId;
  const where = options.backupTo === undefined ? (record?.backupAddress?.place ?? place) : place;
  const backups = (await listBackups(where, secrets, name)).filter(
    ({ tables, fault }) => tables > 0 || fault,
  );
  for (const { address, fault } of backups
    .toReversed()
    .filter((backup) => backup.address.runId === (runId ?? backup.address.runId))) {
    // Targets of one name share a folder, and one's rows must never be put into another.
    if (
      fault ||
      (await recordedTarget(address, secrets)).workspace ===
        (known ? known.target.workspace : options.workspace || null)
    )
      return address;
  }
  const what = runId === undefined ? `of ${name}` : `of the run ${runId}`;
  throw refusal(
    `There is no file backup ${what} for this workspace in ${where}. Name its place with --backup-to; "maskwright backup list" shows the runs.`,
  );
}

function shapeOf(columns: readonly NamedColumn[]): string {
  return columns.map(({ name, type }) => `${name} ${type.name}`).join(', ');
}

/** The target's table for these rows, which must have the columns that they had. */
export function tableFor({ tables }: Catalog, saved: TableName & { columns: readonly NamedColumn[] }): Table {
  const table = tables.find(({ schema, name }) => schema === saved.schema && name === saved.name);
  if (table && shapeOf(table.columns) === shapeOf(saved.columns)) return table;
  const cause = table ? 'has other columns than it had' : 'is no longer in the target';
  throw refusal(
    `${labelOf(saved)} ${cause}. It must have: ${shapeOf(saved.columns)}. The target was not changed.`,
  );
}

function unmasked(table: Table, number: number): TablePlan {
  return {
    number,
    table,
    mode: 'truncate',
    rowKey: [],
    conditions: [],
    masked: [],
    readsSettled: false,
    derived: [],
    uniques: [],
  };
}

/** Checks the whole backup and the target, and only then opens a ledger for putting it back. */
export async function openRestore(
  engine: Engine,
  address: BackupAddress,
  secrets: BackupSecrets,
): Promise<Ledgered> {
  const backup = await openRunBackup(address, secrets);
  const manifest = await backup.readManifest();
  const recovery = recoveryOf(manifest);
  const { faults } = await verifyBackup(backup);
  if (faults.length > 0) {
    const kind = manifest.prunedAt === undefined ? 'invalid' : 'refused';
    throw new MaskwrightError(
      kind,
      `The backup at ${backup.location} cannot be restored: ${faults.slice(0, 3).join('; ')}. The target was not changed.`,
    );
  }

  const catalog = await engine.inspector.readCatalog();
  const tables = catalog.tables
    .filter(({ id }) => recovery.tables.some((table) => table.id === id))
    .map(unmasked);
  const toRestore = manifest.tables.map((saved) => planOf({ tables }, tableFor(catalog, saved).id)!);
  const inspection = await engine.inspector.inspect(
    tables.map(({ table }) => ({ table, changed: [], reviewed: [] })),
  );
  if (hasErrors(inspection.findings)) throw new RefusalError(inspection.findings);

  const open: OpenRun = {
    formatVersion: LEDGER_FORMAT,
    runId: address.runId,
    database: address.database,
    workspace: recovery.target.workspace,
    startedAt: new Date().toISOString(),
    keyFingerprint: '',
    rules: [],
    variables: {},
    backup: address,
    flags: { strict: false, leakScan: false, keepSrc: false, fileBackup: true },
    tableIds: await tableIdsOf(engine, { tables }),
    plan: {
      tables,
      // The restore compares these with the catalog, and adds what is there.
      switches: recovery.switches,
      unreviewed: [],
      links: [],
      groups: [],
      queries: [],
      commands: [],
      snapshot: {},
      locale: null,
      lookups: {},
      findings: [],
    },
    restoreDigests: tables.map(({ table }) => recovery.tables.find(({ id }) => id === table.id)!.digest),
  };
  const steps = [STEP.restoring, ...toRestore.map(({ number }) => STEP.table('emptied', number))];
  await engine.ledger.open(
    open,
    tables.map(({ table }) => table),
    steps,
  );
  return (await readOpenRun(engine))!;
}
