import { expect } from 'vitest';
import type { Scenario } from './scenario.js';
import { SHOP_RULES, shopSql, UP_TO } from './shop.js';

export const STAGES = [...UP_TO.enable, 'post_validate', 'cleanup'];
const CHUNK_ROWS = 70;

/** Every kind of step: direct and staged loads, carried keys, collisions, a shuffle, a query and a command. */
export const EVERYTHING = {
  sql: `${shopSql()}; CREATE TABLE pins (pin text UNIQUE, holder text); INSERT INTO pins SELECT 'canary' || n, 'canary' FROM generate_series(1, 40) n`,
  rules: [
    ...SHOP_RULES,
    ['pins.pin', 'pattern', { pattern: '##' }],
    ['pins.holder', 'sql', { query: 'SELECT name FROM customers WHERE id = @pin::int + 1' }],
    ['notes.body', 'shuffle', null, { condition: `author <> 'x'` }],
    ['', 'command', { sql: 'UPDATE orders SET total = total + 1' }],
  ],
};

/** Runs and restores once without a fault, and gives the check that a disturbed run must pass. */
export async function baseline(target: Scenario) {
  const original = await target.state();
  let entries = 0;
  await target.run({ chunkRows: CHUNK_ROWS, onEvent: ({ type }) => (entries += Number(type === 'log')) });
  const masked = await target.state();
  await target.restore();
  const expectRecovery = async (what: string) => {
    const [latest] = await target.cfg(
      'SELECT Status FROM cfg.MaskingRun WHERE DatabaseName = $1 ORDER BY RunNumber DESC LIMIT 1',
    );
    // A fault after the last write leaves nothing to resume.
    if (latest.status !== 'Completed') expect(await target.run(), what).toMatchObject({ safeToShare: true });
    expect(await target.state(), what).toEqual(masked);
    await target.restore();
    expect(await target.state(), what).toEqual(original);
  };
  return { original, masked, entries, expectRecovery };
}

export const startRun = (target: Scenario) =>
  target.start(['run', target.name, '--yes', '--log-level', 'debug', '--chunk-rows', String(CHUNK_ROWS)]);
