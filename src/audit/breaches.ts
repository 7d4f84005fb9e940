import type { SealRow } from '../control/index.js';
import { lostSeal, UNSEALED_RUN, type Standing } from './chain.js';
import { isRunning, type AtWork, type Difference } from './evidence.js';
import { backupFiles, fileDifferences, homeFiles } from './files.js';
import { rowDifferences } from './row-differences.js';
import { parseSealed } from './seal.js';
import type { Sealing, Visit } from './sealing.js';

/** A place that is out of reach must not hold up a restore, so here it counts as having nothing to say. */
function orNothing(): undefined {
  return undefined;
}

/**
 * What is amiss with a run that is about to be sealed. Afterwards nobody could tell who did what.
 * `own` is given at the command's end, when what it may have written itself does not count.
 */
export async function findBreaches(
  { control, target, key, places }: Sealing,
  { runId, carriesOut }: Visit,
  chain: SealRow[],
  { last, ended }: Standing,
  own?: AtWork,
): Promise<Difference[]> {
  const record = ended?.evidence.record;
  if (own && !record) return [];
  const rows = await control.records.rows(runId);
  if (!rows.run && !last) return [];
  if (!last) {
    const first = chain[0] && parseSealed(await control.seals.document(target, chain[0].number));
    const isOlder = !first || first.evidence.earlierRuns?.includes(runId);
    return isOlder ? [] : [{ ...UNSEALED_RUN, name: `the run ${runId}` }];
  }
  const others = last.evidence.atWork.filter(({ begin }) => begin !== own?.begin);
  const atWork = own ? [...others, own] : others;
  const found = record ? await rowDifferences(control, record, rows, atWork) : [];
  // Files that this command does not seal again stay as they were sealed, for "audit verify" to compare.
  const address = (carriesOut || isRunning(others)) && (record?.run ?? rows.run)?.backupAddress;
  const files = address ? await backupFiles(address, places).catch(orNothing) : undefined;
  // Only the run itself must have its folder: another command may be on a machine that lacks it.
  if (files && record?.backup && (carriesOut || (await files.exists().catch(orNothing)))) {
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
