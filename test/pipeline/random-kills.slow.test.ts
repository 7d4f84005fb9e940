import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { baseline, EVERYTHING, startRun } from '../support/faults.js';
import { scenario } from '../support/scenario.js';

const KILLS = 50;
const SEED = 1;

test(`after SIGKILL at ${KILLS} random moments, the rerun and the restore are exact`, async () => {
  const target = await scenario(EVERYTHING);
  const { entries, expectRecovery } = await baseline(target);
  const moment = fc.noBias(fc.tuple(fc.integer({ min: 1, max: entries }), fc.nat(25)));
  const moments = fc.sample(moment, { seed: SEED, numRuns: KILLS * 2 });
  let killed = 0;
  for (const [lines, delayMs] of moments) {
    const running = startRun(target);
    await running.printed((text) => text.split('\n').length > lines);
    await sleep(delayMs);
    running.child.kill('SIGKILL');
    // A late signal can find the command gone, and does not count.
    killed += Number((await running.ended).signal === 'SIGKILL');
    await expectRecovery(`killed ${delayMs} ms after line ${lines}`);
    if (killed === KILLS) break;
  }
  expect(killed).toBe(KILLS);
});
