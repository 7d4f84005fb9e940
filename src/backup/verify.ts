import pLimit from 'p-limit';
import type { RunBackup } from './contract.js';

/** Enough to overlap reading with hashing, and few enough to bound memory. */
const PARTS_AT_ONCE = 3;

export interface Verification {
  parts: number;
  rows: number;
  faults: string[];
}

/** Checks every part that the manifest lists. A pruned backup restores nothing, so that is a fault. */
export async function verifyBackup(backup: RunBackup): Promise<Verification> {
  const { tables, prunedAt } = await backup.readManifest();
  if (prunedAt !== undefined) return { parts: 0, rows: 0, faults: [`the data was pruned at ${prunedAt}`] };
  const parts = tables.flatMap((table) => table.parts.map((part) => ({ table, part })));
  const limit = pLimit(PARTS_AT_ONCE);
  const faults = await limit
    .map(parts, ({ table, part }) => backup.checkPart(table, part))
    .finally(() => limit.clearQueue());
  return {
    parts: parts.length,
    rows: tables.reduce((sum, table) => sum + table.rows, 0),
    faults: faults.filter((fault) => fault !== undefined),
  };
}
