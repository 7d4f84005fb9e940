import { hostname, userInfo } from 'node:os';
import { RunFiles } from '../backup/index.js';
import type { Control, RunRows, SealCommand, SealRow, TargetName } from '../control/index.js';
import { uniqueBy } from '../shared/collections.js';
import { asMaskwrightError, MaskwrightError } from '../shared/errors.js';
import { programVersion } from '../shared/version.js';
import { lostSeal, standingOf, UNSEALED_RUN, type Standing } from './chain.js';
import { collectRecord } from './collect.js';
import {
  describe,
  EVIDENCE_FILE,
  EVIDENCE_FORMAT,
  REPORT_FILE,
  type Difference,
  type Evidence,
  type SealedRecord,
} from './evidence.js';
import {
  backupFiles,
  describeBackup,
  ensureReportsFolder,
  fileDifferences,
  homeFiles,
  type Places,
} from './files.js';
import { reportOf } from './report/model.js';
import { reportPage } from './report/page.js';
import { rowDifferences } from './row-differences.js';
import type { SealKey } from './seal-key.js';
import { BLANK_SEAL, parseSealed, seal, sha256, type Sealed } from './seal.js';

export interface Sealing {
  control: Control;
  target: TargetName;
  key: SealKey;
  places: Places;
  command: SealCommand;
  /** No command that began earlier can still be at work on the target. */
  holdsTarget: boolean;
  warn(message: string): void;
}

/** One command's work on one run. */
export interface Visit {
  runId: string;
  /** The command carries the run out, and so writes its files. */
  carriesOut: boolean;
}

export interface SealResult {
  seal: string;
  /** The path of report.html in the home folder. */
  report: string | null;
}

function whoAmI(): string {
  let user = `uid ${process.getuid?.()}`;
  try {
    user = userInfo().username;
  } catch {
    // A container may run as a user that has no name.
  }
  return `${user}@${hostname()}`;
}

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
    sealedBy: whoAmI(),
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

function isRunning(atWork: Evidence['atWork']): boolean {
  return atWork.some(({ command }) => command === 'run');
}

/** A place that is out of reach must not hold up a restore, so here it counts as having nothing to say. */
function orNothing(): undefined {
  return undefined;
}

/** What is amiss with a run that a command is about to change. Afterwards nobody could tell who did what. */
async function findBreaches(
  { control, target, key, places }: Sealing,
  { runId, carriesOut }: Visit,
  chain: SealRow[],
  { last, ended }: Standing,
): Promise<Difference[]> {
  const rows = await control.records.rows(runId);
  if (!rows.run && !last) return [];
  if (!last) {
    const first = chain[0] && parseSealed(await control.seals.document(target, chain[0].number));
    const isOlder = !first || first.evidence.earlierRuns?.includes(runId);
    return isOlder ? [] : [{ ...UNSEALED_RUN, name: `the run ${runId}` }];
  }
  const { atWork } = last.evidence;
  const record = ended?.evidence.record;
  const found = record ? await rowDifferences(control, record, rows, atWork) : [];
  // Files that this command does not seal again stay as they were sealed, for "audit verify" to compare.
  const address = (carriesOut || isRunning(atWork)) && (record?.run ?? rows.run)?.backupAddress;
  const files = address ? await backupFiles(address, places).catch(orNothing) : undefined;
  if (files && record?.backup) {
    const check = {
      parts: 'none',
      isPruned: record.prunedAt !== null,
      isRunning: isRunning(atWork),
    } as const;
    found.push(...((await fileDifferences(files, record.backup, check).catch(orNothing)) ?? []));
  }
  for (const copy of [files ?? [], await homeFiles(places.home, target.name, runId)].flat()) {
    const lost = await lostSeal(copy, target, chain, [key]).catch(orNothing);
    if (lost) return [...found, lost.difference];
  }
  return found;
}

/** Resolves to the number of the seal. */
export async function sealBegin(sealing: Sealing, visit: Visit): Promise<number> {
  const { control, target, key, command } = sealing;
  let begin = 0;
  await control.seals.append(target, async (chain) => {
    const standing = await standingOf(control, target, chain, visit.runId);
    const evidence = nextEvidence(sealing, visit.runId, chain, standing);
    const found = await findBreaches(sealing, visit, chain, standing);
    if (found[0]) {
      const edit = `The record of the run ${visit.runId} was edited after it was sealed: ${describe(found[0])}.`;
      sealing.warn(`${edit} "maskwright audit verify ${target.name}" names every difference.`);
    }
    const breaches = found.map((difference) => ({ ...difference, foundAt: evidence.sealedAt }));
    begin = evidence.number;
    evidence.breaches = uniqueBy([...evidence.breaches, ...breaches], describe);
    evidence.atWork = [...evidence.atWork, { begin, command }];
    if (chain.length === 0)
      evidence.earlierRuns = (await control.records.summaries(target)).map(({ runId }) => runId);
    return rowOf(seal(evidence, key));
  });
  return begin;
}

function withReport(evidence: Evidence, record: SealedRecord, key: SealKey): Sealed & { report: string } {
  const blank = reportPage(reportOf(record, { evidence, seal: BLANK_SEAL, problems: evidence.breaches }));
  const sealed = seal({ ...evidence, reportSha256: sha256(blank), record }, key);
  return { ...sealed, report: blank.replaceAll(BLANK_SEAL, sealed.seal) };
}

async function copyTo(files: RunFiles, { text, report }: Sealed & { report: string }): Promise<void> {
  await files.write(REPORT_FILE, report);
  await files.write(EVIDENCE_FILE, text);
}

/** The commands that may still be at work once this one has ended. One that was killed never ends by itself. */
function stillAtWork(
  { holdsTarget }: Sealing,
  { atWork, begin }: Evidence,
  { run }: RunRows,
): Evidence['atWork'] {
  if (holdsTarget) return atWork.filter((other) => other.begin > begin);
  const isOver = run?.status === 'Completed' || run?.status === 'Abandoned';
  return atWork.filter((other) => other.begin !== begin && !(isOver && other.command === 'run'));
}

/** Seals the run as it now is, and writes evidence.json and report.html to its backup and to the home folder. */
export async function sealEnd(sealing: Sealing, visit: Visit, begin: number): Promise<SealResult> {
  const { control, target, key, places } = sealing;
  const { runId, carriesOut } = visit;
  const failedTo = (action: string) => (error: unknown) =>
    void sealing.warn(`The evidence of the run ${runId} ${action}: ${asMaskwrightError(error).message}`);
  const result: SealResult = { seal: '', report: null };

  await control.seals.append(target, async (chain) => {
    const standing = await standingOf(control, target, chain, runId);
    const earlier = standing.ended?.evidence;
    const rows = await control.records.rows(runId);
    if (!rows.run) throw new MaskwrightError('failed', `The config database has no run ${runId}.`);
    const evidence: Evidence = { ...nextEvidence(sealing, runId, chain, standing), phase: 'End', begin };
    const record = await collectRecord(control, { ...rows, run: rows.run }, earlier?.record);
    const { command, sealedAt: at, sealedBy: by } = evidence;
    record.commands.push({ command, at, by, status: rows.run.status, message: rows.run.message });
    if (command === 'prune') record.prunedAt ??= at;

    const others = evidence.atWork.filter((other) => other.begin !== begin);
    // Old hashes of files that a run may have rewritten would only raise false alarms.
    if (carriesOut || isRunning(others)) record.backup = null;
    const address = rows.run.backupAddress;
    let files: RunFiles | undefined;
    try {
      if (address)
        files = await (carriesOut ? RunFiles.open(address, places.secrets) : backupFiles(address, places));
      // A folder that has been moved away is not made again.
      if (!carriesOut && earlier?.copied && !(await files?.exists())) files = undefined;
      if (files) record.backup ??= await describeBackup(files);
    } catch (error) {
      files = failedTo('cannot reach its backup')(error);
    }
    evidence.atWork = stillAtWork(sealing, evidence, rows);

    // The copies are written first, so that the seal can say whether there are any.
    let sealed = withReport({ ...evidence, copied: Boolean(files || earlier?.copied) }, record, key);
    try {
      if (files) await copyTo(files, sealed);
    } catch (error) {
      failedTo('is not in its backup')(error);
      if (!earlier?.copied) sealed = withReport({ ...evidence, copied: false }, record, key);
    }
    try {
      const local = await homeFiles(places.home, target.name, runId);
      await ensureReportsFolder(places.home);
      await copyTo(local, sealed);
      result.report = local.locate(REPORT_FILE);
    } catch (error) {
      failedTo('is not in the home folder')(error);
    }
    result.seal = sealed.seal;
    return rowOf(sealed);
  });
  return result;
}
