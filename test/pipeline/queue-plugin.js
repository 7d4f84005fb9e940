// A rule for tests of workers. MISHAP makes the process that loads it die or freeze, once, in the middle of a chunk.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { defineRule } from '../../dist/index.js';

const [signal, moment] = process.env.MISHAP?.split(' ') ?? [];

function reach(now) {
  if (now !== moment) return;
  try {
    // All threads of the process share the file.
    fs.writeFileSync(`${process.env.MASKWRIGHT_HOME}/mishap`, '', { flag: 'wx' });
  } catch {
    return;
  }
  fs.writeSync(2, `${signal} while ${moment}\n`);
  process.kill(process.pid, signal);
}

if (moment === 'saving') {
  const { rename } = fs.promises;
  fs.promises.rename = (from, to) => {
    if (to.includes('.parquet')) reach('saving');
    return rename(from, to);
  };
  syncBuiltinESMExports();
}

export const badge = defineRule({
  name: 'badge',
  summary: 'A badge number.',
  mask(value, { random }) {
    if (process.env.BREAK) throw new Error(value);
    reach('masking');
    return `B-${random.digits(9)}`;
  },
});

export const crowded = defineRule({
  name: 'crowded',
  summary:
    'Promises more masks than it has, so that a table is loaded directly, collides, and is staged after all.',
  capacity: 1e18,
  mask: (value, { random }) => random.digits(2),
});
