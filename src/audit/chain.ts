import type { RunFiles } from '../backup/index.js';
import type { Control, SealRow, TargetName } from '../control/index.js';
import { EVIDENCE_FILE, type Difference } from './evidence.js';
import type { SealKey } from './seal-key.js';
import { checkSeal, parseSealed, type Sealed } from './seal.js';

/** Where a run stands in its target's chain. */
export interface Standing {
  /** Its latest seal of either phase. */
  last?: Sealed;
  /** Its latest End seal, which holds its record. */
  ended?: Sealed;
}

export async function standingOf(
  control: Control,
  target: TargetName,
  chain: readonly SealRow[],
  runId: string,
): Promise<Standing> {
  const read = async (row?: SealRow): Promise<Sealed | undefined> =>
    row && parseSealed(await control.seals.document(target, row.number));
  const own = chain.filter((row) => row.runId === runId);
  const last = await read(own.at(-1));
  const ended = own.at(-1)?.phase === 'End' ? last : await read(own.findLast(({ phase }) => phase === 'End'));
  return { last, ended };
}

/** A copy of evidence.json outside the config database shows when the end of a chain has been cut off. */
export async function lostSeal(
  files: RunFiles,
  target: TargetName,
  chain: readonly SealRow[],
  keys: readonly SealKey[],
): Promise<{ runId: string; seal: string; difference: Difference } | undefined> {
  const copy = parseSealed((await files.read(EVIDENCE_FILE))?.toString() ?? '');
  if (!copy || chain.some(({ seal }) => seal === copy.seal)) return undefined;
  // A copy that was itself edited proves nothing.
  if (checkSeal(copy, keys)[0]?.change === 'changed') return undefined;
  const { runId, number, database, workspace } = copy.evidence;
  if (database !== target.name || (workspace ?? '') !== (target.workspace ?? '')) return undefined;
  const detail = `${files.locate(EVIDENCE_FILE)} holds it, and cfg.MaskingSeal does not`;
  const difference: Difference = chain.some((row) => row.runId === runId)
    ? { change: 'deleted', subject: 'seal', name: `seal ${number}`, detail }
    : { change: 'deleted', subject: 'run', name: `the run ${runId}`, detail };
  return { runId, seal: copy.seal, difference };
}

export const UNSEALED_RUN = { change: 'added', subject: 'run', detail: 'no seal knows of it' } as const;
