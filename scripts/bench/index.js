// npm run bench [-- run|rules|scale] [--rows N] [--jobs N] [--repeat N]
import { existsSync, readFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rows: { type: 'string', default: '1000000' },
    jobs: { type: 'string' },
    repeat: { type: 'string', default: '1' },
  },
});
const settings = { rows: Number(values.rows), jobs: values.jobs, repeat: Number(values.repeat) };
const [name = 'run', only] = positionals;

/** Known on Linux only. */
function cpuTicks() {
  if (!existsSync('/proc/stat')) return undefined;
  const [user, nice, system, , , irq, softirq, stolen] = readFileSync('/proc/stat', 'utf8')
    .split(/\s+/)
    .slice(1)
    .map(Number);
  return { stolen, wanted: user + nice + system + irq + softirq + stolen };
}

const BENCHMARKS = {
  run: async () => (await import('./run.js')).benchRun(settings),
  rules: async () => (await import('./rules.js')).benchRules(only && new RegExp(only)),
  scale: async () => (await import('./scale.js')).benchScale(settings, only && new RegExp(only)),
};

if (!Object.hasOwn(BENCHMARKS, name) || !(settings.rows >= 1 && settings.repeat >= 1)) {
  console.error(
    'Usage: npm run bench -- [run | rules [PATTERN] | scale [PATTERN]] [--rows N] [--jobs N] [--repeat N]',
  );
  process.exit(2);
}
console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB\n`,
);
const before = cpuTicks();
await BENCHMARKS[name]();
const after = cpuTicks();
// A busy host slows a run, which wants every core, more than it slows the single-threaded UPDATE.
if (before && after)
  console.log(
    `\nThe host withheld ${Math.round((100 * (after.stolen - before.stolen)) / (after.wanted - before.wanted))}% of the CPU time that was wanted.`,
  );
