import type { Masker, RowContext } from '../../rules/contract.js';
import type { Cell } from '../../shared/column-type.js';

const MOST_VALUES_A_COLUMN = 30_000;
const MOST_VALUES_A_THREAD = 150_000;
const LONGEST_VALUE = 64;
/** Below this share of repeats, looking a value up costs more than it saves. */
const LEAST_HIT_RATE = 0.3;

const filled = new Set<Map<string, Cell>>();
let remembered = 0;

/** A piece of a string keeps the whole alive, and a chunk's text must not outlive the chunk. */
function detached(text: string): string {
  return text.length < 13 ? text : Buffer.from(text).toString();
}

function remember(masks: Map<string, Cell>, value: string, mask: Cell): void {
  if (value.length > LONGEST_VALUE || (mask?.length ?? 0) > LONGEST_VALUE) return;
  if (++remembered > MOST_VALUES_A_THREAD) {
    filled.forEach((other) => other.clear());
    filled.clear();
    remembered = 1;
  }
  filled.add(masks.set(detached(value), mask && detached(mask)));
}

/** Names, towns and dates repeat, so a rule that depends on the value alone is asked once for each. */
export function rememberingMasks(masker: Masker): Masker {
  const { original, masked, rowKey } = masker.reads;
  if (rowKey || original.length + masked.length > 0 || masker.takeTallies) return masker;
  const masks = new Map<string, Cell>();
  let [asked, missed, isWorthIt] = [0, 0, true];

  function mask(values: readonly Cell[], row: RowContext): Cell[] {
    if (!isWorthIt || row.attempts) return masker.mask(values, row);
    const results = new Array<Cell>(values.length);
    const unknown: number[] = [];
    for (let at = 0; at < values.length; at++) {
      const known = masks.get(values[at] as string);
      if (known === undefined) unknown.push(at);
      else results[at] = known;
    }
    const fresh = masker.mask(
      unknown.map((at) => values[at] as Cell),
      row,
    );
    unknown.forEach((at, place) => {
      const value = values[at];
      results[at] = fresh[place] as Cell;
      if (value && masks.size < MOST_VALUES_A_COLUMN) remember(masks, value, results[at]);
    });
    asked += values.length;
    missed += unknown.length;
    if (asked >= 2 * MOST_VALUES_A_COLUMN) {
      isWorthIt = missed < asked * (1 - LEAST_HIT_RATE);
      if (!isWorthIt) masks.clear();
      asked = missed = 0;
    }
    return results;
  }
  return { ...masker, mask };
}
