// npm run bench [-- run|rules|scale] [--rows N] [--jobs N] [--repeat N]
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
await BENCHMARKS[name]();
