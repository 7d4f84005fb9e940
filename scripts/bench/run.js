import { readFileSync } from 'node:fs';
import { seconds, withWorkbench } from './workbench.js';

const read = (file) => readFileSync(new URL(`./cases/${file}`, import.meta.url), 'utf8');
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const line = (label, text) => console.log(`${label.padEnd(28)}${text.padStart(10)}`);

/** A whole run against the UPDATE that a DBA would write, each on a fresh copy of one table. */
export function benchRun(settings) {
  return withWorkbench(async ({ sql, timeSql, timeRun, freshCopyOf }) => {
    console.log(
      `${settings.rows.toLocaleString('en-US')} rows, 7 masked columns, median of ${settings.repeat}\n`,
    );
    await sql('postgres', 'CREATE DATABASE source');
    await sql(
      'source',
      ...read('bench.sql')
        .replace(':rows', settings.rows)
        .split(/;\s*$/m)
        .filter((text) => text.trim()),
    );
    await sql('maskwright', read('bench-rules.sql'));

    const rounds = [];
    while (rounds.length < settings.repeat) {
      await freshCopyOf('source');
      const updateMs = await timeSql(read('bench-update.sql'));
      await freshCopyOf('source');
      rounds.push({ updateMs, ...(await timeRun(settings)) });
    }

    const middle = (pick) => median(rounds.map(pick));
    rounds[0].stages.forEach(({ stage }, at) =>
      line(`  ${stage}`, seconds(middle(({ stages }) => stages[at].durationMs))),
    );
    line('whole run', seconds(middle(({ ms }) => ms)));
    line('bench-update.sql', seconds(middle(({ updateMs }) => updateMs)));
    line('ratio (at most 1.0)', middle(({ ms, updateMs }) => ms / updateMs).toFixed(2));
    line('peak memory (at most 600)', `${Math.round(Math.max(...rounds.map(({ peakMb }) => peakMb)))} MB`);
  });
}
