import { wideSchema } from './wide-schema.js';
import { line, median, printStages, seconds, timed, withWorkbench } from './workbench.js';

/** A typical scope: plan, and a whole run. */
export function benchWide(settings) {
  return withWorkbench(settings, async ({ sql, create, command, freshCopyOf, timeRun }) => {
    const { statements, rules, rulesSql, rows } = wideSchema({ rows: settings.rows });
    console.log(
      `290 tables, ${rules.length} masked columns, ${rows.toLocaleString('en-US')} rows, median of ${settings.repeat}\n`,
    );
    await create('source');
    await sql('source', ...statements);
    await sql('maskwright', rulesSql);
    const [plans, runs] = [[], []];
    while (runs.length < settings.repeat) {
      await freshCopyOf('source');
      plans.push((await timed(() => command('plan', 'bench', '--json'))).ms);
      runs.push(await timeRun(settings));
    }
    line('the command plan (under 3 s)', seconds(median(plans)));
    printStages(runs);
  });
}
