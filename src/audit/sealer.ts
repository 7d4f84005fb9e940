import { PRUNED_FILE, RunFiles } from '../backup/index.js';
import type { SealRow } from '../control/index.js';
import { uniqueBy } from '../shared/collections.js';
import { MaskwrightError } from '../shared/errors.js';
import { programVersion } from '../shared/version.js';
import { findBreaches } from './breaches.js';
import { standingOf, type Standing } from './chain.js';
import { collectRecord } from './collect.js';
import { blankReport, writeCopies, writePlaceholders, type Copy } from './copies.js';
import {
  describe,
  EVIDENCE_FORMAT,
  isRunning,
  type AtWork,
  type Difference,
  type Evidence,
  type SealedRecord,
} from './evidence.js';
import { backupFiles, describeBackup } from './files.js';
import { operator } from './operator.js';
import { seal, sha256, type Sealed } from './seal.js';
import { warnThat, type Sealing, type SealResult, type Visit } from './sealing.js';

function nextEvidence(
  sealing: Sealing,
  runId: string,
  chain: SealRow[],
  { last, ended }: Standing,
): Evidence {
  const number = (chain.at(-1)?.number ?? 0) + 1;
  const basis = [...new Set([ended, last])].filter((each) => each !== undefined);
  return {
    formatVersion: EVIDENCE_FORMAT,
    database: sealing.target.name,
    workspace: sealing.target.workspace,
    runId,
    number,
    previousSeal: chain.at(-1)?.seal ?? null,
    command: sealing.command,
    phase: 'Begin',
    begin: number,
    sealedAt: new Date().toISOString(),
    sealedBy: operator(),
    programVersion: programVersion(),
    sealKeyFingerprint: sealing.key.fingerprint,
    basis: basis.map(({ evidence, text }) => ({ number: evidence.number, sha256: sha256(text) })),
    atWork: last?.evidence.atWork ?? [],
    breaches: last?.evidence.breaches ?? [],
  };
}

function rowOf({ evidence, seal: hash, text }: Sealed): SealRow & { text: string } {
  return { ...evidence, seal: hash, text };
}

function addBreaches(sealing: Sealing, evidence: Evidence, found: Difference[]): void {
  if (!found[0]) return;
  const edit = `The record of the run ${evidence.runId} was edited after it was sealed: ${describe(found[0])}.`;
  sealing.warn(`${edit} "maskwright audit verify ${sealing.target.name}" names every difference.`);
  const breaches = found.map((difference) => ({ ...difference, foundAt: evidence.sealedAt }));
  evidence.breaches = uniqueBy([...evidence.breaches, ...breaches], describe);
}

/** Resolves to the number of the seal. */
export async function sealBegin(sealing: Sealing, visit: Visit): Promise<number> {
  const { control, target, key, command, tables } = sealing;
  let begin = 0;
  await control.seals.append(target, async (chain) => {
    const standing = await standingOf(control, target, chain, visit.runId);
    const evidence = nextEvidence(sealing, visit.runId, chain, standing);
    addBreaches(sealing, evidence, await findBreaches(sealing, visit, chain, standing));
    begin = evidence.number;
    evidence.atWork = [...evidence.atWork, { begin, command, tables }];
    if (chain.length === 0)
      evidence.earlierRuns = (await control.records.summaries(target)).map(({ runId }) => runId);
    return rowOf(seal(evidence, key));
  });
  return begin;
}

/**
 * The commands that may still be at work once this one has ended. One that was killed never ends by itself,
 * but is known to be dead when a later command has held what it held.
 */
function stillAtWork({ command, tables }: Sealing, others: AtWork[], begin: number): AtWork[] {
  const isDead = (other: AtWork): boolean => {
    if (other.begin > begin) return false;
    if (command === 'prune') return other.command === 'prune';
    return !tables || !other.tables || other.tables.some((table) => tables.includes(table));
  };
  return others.filter((other) => !isDead(other));
}

/** A run's first files are those of its backup stage, or of the end of an earlier command. */
function hasHadFolder({ stages, commands }: SealedRecord): boolean {
  return commands.length > 1 || stages.some(({ stage }) => stage === 'backup');
}

/** Brings the record of the backup up to date. Resolves to its folder, if this command can reach it. */
async function recordBackup(
  sealing: Sealing,
  { runId, carriesOut }: Visit,
  record: SealedRecord,
): Promise<RunFiles | undefined> {
  const address = record.run.backupAddress;
  if (!address) return undefined;
  const { places } = sealing;
  try {
    const files = await (carriesOut ? RunFiles.open(address, places.secrets) : backupFiles(address, places));
    // A folder that has been moved away, or that is on another machine, is not made again.
    if (!carriesOut && hasHadFolder(record) && !(await files.exists())) return undefined;
    record.backup ??= await describeBackup(files);
    return files;
  } catch (error) {
    return warnThat(sealing, runId, 'cannot reach its backup')(error);
  }
}

/** A prune marks the folder before it deletes anything, so one that failed or was killed sooner has done nothing. */
async function mayBePruned(files: RunFiles | undefined): Promise<boolean> {
  return !files || (await files.read(PRUNED_FILE).catch(() => true)) !== undefined;
}

async function makeEnd(
  sealing: Sealing,
  visit: Visit,
  begin: number,
  chain: SealRow[],
): Promise<{ copy: Copy; files?: RunFiles }> {
  const { control, target, key, command } = sealing;
  const { runId, carriesOut } = visit;
  const standing = await standingOf(control, target, chain, runId);
  const earlier = standing.ended?.evidence;
  const rows = await control.records.rows(runId);
  if (!rows.run) throw new MaskwrightError('failed', `The config database has no run ${runId}.`);
  const evidence: Evidence = { ...nextEvidence(sealing, runId, chain, standing), phase: 'End', begin };
  // A command may take hours, and must not seal what others did meanwhile to what was sealed before.
  const found = await findBreaches(sealing, visit, chain, standing, { begin, command });
  const isNew = ({ change, name }: Difference): boolean =>
    !evidence.breaches.some((known) => known.change === change && known.name === name);
  addBreaches(sealing, evidence, found.filter(isNew));

  const record = await collectRecord(control, { ...rows, run: rows.run }, earlier?.record);
  const { sealedAt: at, sealedBy: by } = evidence;
  record.commands.push({ command, at, by, status: rows.run.status, message: rows.run.message });
  const others = evidence.atWork.filter((other) => other.begin !== begin);
  // Old hashes of files that a run may have rewritten would only raise false alarms.
  if (carriesOut || isRunning(others)) record.backup = null;
  const files = await recordBackup(sealing, visit, record);
  const isPruning = [sealing, ...others].some((each) => each.command === 'prune');
  if (isPruning && (await mayBePruned(files))) record.prunedAt ??= at;
  evidence.atWork = stillAtWork(sealing, others, begin);

  // A run that has only been planned may be given another place.
  const hasCopies = earlier?.copied && earlier.record?.run.backupLocation === rows.run.backupLocation;
  evidence.placeholderSha256 = hasCopies
    ? earlier.placeholderSha256
    : files && (await writePlaceholders(files).catch(warnThat(sealing, runId, 'is not in its backup')));
  evidence.copied = Boolean(hasCopies || evidence.placeholderSha256);
  const blank = blankReport({ ...evidence, record });
  const sealed = seal({ ...evidence, reportSha256: sha256(blank), record }, key);
  return { copy: { ...sealed, blank }, files: evidence.copied ? files : undefined };
}

/** Seals the run as it now is, and writes evidence.json and report.html to its backup and to the home folder. */
export async function sealEnd(sealing: Sealing, visit: Visit, begin: number): Promise<SealResult> {
  let end: Awaited<ReturnType<typeof makeEnd>> | undefined;
  await sealing.control.seals.append(sealing.target, async (chain) => {
    end = await makeEnd(sealing, visit, begin, chain);
    return rowOf(end.copy);
  });
  return writeCopies(sealing, end!.copy, end!.files);
}
