import type { RunSummary } from '../../control/index.js';
import { toneOf } from '../html/components.js';
import { html, type Markup } from '../html/markup.js';

/** With only a few runs, the bars would otherwise be as wide as they are high. */
const LEAST_SLOTS = 12;

/** A bar for each run, oldest first. The table of runs has the same figures as text. */
export function chart(
  title: string,
  runs: readonly RunSummary[],
  valueOf: (run: RunSummary) => number | null,
  shown: (value: number) => string,
): Markup {
  const values = runs.map((run) => valueOf(run) ?? 0);
  const highest = Math.max(...values);
  const slot = 100 / Math.max(runs.length, LEAST_SLOTS);
  const percent = (share: number): string => `${share.toFixed(2)}%`;
  const bars = runs.map(({ runId, status }, at) => {
    const height = Math.max(2, (100 * values[at]!) / (highest || 1));
    return html`<rect
      class="${toneOf(status)}"
      x="${percent(at * slot)}"
      y="${percent(100 - height)}"
      width="${percent(slot * 0.8)}"
      height="${percent(height)}"
      ><title>${runId}: ${status}, ${shown(values[at]!)}</title></rect
    >`;
  });
  const [first, last] = [runs[0], runs.at(-1)].map((run) => run?.startedAt.slice(0, 10));
  return html`<figure>
    <figcaption><b>${title}</b> <span class="muted">highest ${shown(highest)}</span></figcaption>
    <svg role="img" aria-label="${title} of each run">${bars}</svg>
    <p class="muted">${first === last ? first : `${first} to ${last}`}, oldest first</p>
  </figure>`;
}
