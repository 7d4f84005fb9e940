import { controlError, withClearErrors } from './errors.js';
import { logIn } from './log.js';
import { assertCurrent, migrate } from './migrate.js';
import { connect } from './postgres.js';
import { recordsIn } from './records.js';
import { rulesIn } from './rules.js';
import { runsIn } from './runs.js';
import { sealsIn } from './seals.js';
import { tableStatusesIn } from './table-statuses.js';
import { targetsIn } from './targets.js';
import type { Control } from './types.js';
import { validationsIn } from './validations.js';

export type * from './types.js';

/** Connects to the config database, and fails at once if it cannot. */
export async function openControl(url: string): Promise<Control> {
  const { db, place } = connect(url);
  try {
    await db.raw('SELECT 1');
  } catch (error) {
    await db.destroy();
    throw controlError(error, place);
  }

  const schema: Pick<Control, 'migrate' | 'assertCurrent'> = {
    migrate: (catalog) => migrate(db, catalog),
    assertCurrent: () => assertCurrent(db),
  };
  return {
    ...withClearErrors(schema, place),
    targets: withClearErrors(targetsIn(db), place),
    rules: withClearErrors(rulesIn(db), place),
    runs: withClearErrors(
      { ...runsIn(db), ...tableStatusesIn(db), ...validationsIn(db), ...logIn(db) },
      place,
    ),
    records: withClearErrors(recordsIn(db), place),
    seals: withClearErrors(sealsIn(db), place),
    close: () => db.destroy(),
  };
}
