import { labelOf } from '../../engines/catalog.js';
import { MaskwrightError } from '../../shared/errors.js';
import type { Finding } from '../../shared/findings.js';
import { eachOf } from '../attempts.js';
import { scanForLeaks } from '../leaks/scan.js';
import { STEP } from '../steps.js';
import { refreshViews } from '../views.js';
import { writeManifest } from './backup.js';
import { runCommands } from './commands.js';
import { largestFirst, type Run } from './context.js';
import { columnsWithOriginals, type MaskedStep } from './mask.js';
import { expectNone, Verdicts } from './verdicts.js';
import { checkUnwritten } from './watermarks.js';

const STATISTICS_STAY: Finding = {
  severity: 'warning',
  code: 'statistics-files',
  message:
    "The replaced planner statistics stay in the catalog's files until it is vacuumed, which only the database's owner may do.",
  fix: 'Share a dump and not the files, or run VACUUM FULL pg_statistic, pg_statistic_ext_data as the owner.',
};

/** Resolves to the relations whose statistics still hold originals. */
async function refreshLeftovers(run: Run): Promise<string[]> {
  const { engine, plan, steps } = run;
  const stale: string[] = [];
  const advance = run.journal.progress(plan.tables.length, 'tables');
  await eachOf(run, largestFirst(run, plan.tables), async (table) => {
    await engine.leftovers.refreshStatistics(table.table);
    const noted = steps.result<MaskedStep>(STEP.table('mask', table.number))?.staleStatistics ?? [];
    if (noted.length > 0) {
      const left = await engine.transaction((tx) =>
        tx.rows.clearStaleStatistics(table.table, columnsWithOriginals(table), 'on'),
      );
      stale.push(...left.filter((label) => noted.includes(label)));
    }
    advance(1);
  });
  const views = await refreshViews(
    run,
    plan.tables.map(({ table }) => table),
    (error) => {
      throw new MaskwrightError('failed', `${error.message}. Mend or drop it`);
    },
  );
  for (const view of views)
    if (!(await engine.leftovers.clearStaleViewStatistics(view))) stale.push(labelOf(view.view));
  return stale;
}

/** Removes the originals that lie outside the tables. Every table has been validated by now. */
export async function cleanup(run: Run): Promise<void> {
  const { engine, steps, plan } = run;
  const verdicts = new Verdicts(run.journal);
  if (!steps.has(STEP.cleared)) {
    await runCommands(run, plan, 'after');
    await verdicts.record(
      [expectNone({}, 'empty relations whose statistics hold originals', await refreshLeftovers(run))],
      'The server cannot analyze an empty relation. Run the same command as a superuser, who may delete its statistics.',
    );
    if (steps.has(STEP.leakScan)) await scanForLeaks(run, verdicts);
    await checkUnwritten(run, verdicts);
    verdicts.assertAllPassed();
    if (run.open.flags.fileBackup) await writeManifest(run, true);
    await steps.record(STEP.cleared, []);
  }
  if (steps.has(STEP.keepClones)) return;
  await verdicts.record(
    [expectNone({}, 'clones and staging tables', await engine.ledger.dropCopies())],
    'Drop them.',
  );
  verdicts.assertAllPassed();
  if (!(await engine.leftovers.compactStatistics())) await steps.record(STEP.cleared, [STATISTICS_STAY]);
}
