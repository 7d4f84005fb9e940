import type { Masker } from './contract.js';

/** The tallies of the maskers inside a rule, added up. */
export function takeTalliesOf(maskers: readonly Masker[]): Record<string, number> {
  const sums: Record<string, number> = {};
  for (const masker of maskers) {
    for (const [name, count] of Object.entries(masker.takeTallies?.() ?? {}))
      sums[name] = (sums[name] ?? 0) + count;
  }
  return sums;
}
