import { readdir } from 'node:fs/promises';
import type { Knex } from 'knex';
import type { CatalogEntry } from '../rules/contract.js';
import { codeOf, MaskwrightError, messageOf } from '../shared/errors.js';
import { catalogMatches, replaceCatalog } from './catalog.js';
import { ensureSchema, hasTable, lock } from './postgres.js';

const FOLDER = new URL('../../migrations/', import.meta.url);
/** Not knex's default name, which the user's own migrations may have taken. */
const LEDGER = 'maskingmigration';

const migrationSource: Knex.MigrationSource<string> = {
  getMigrations: async () => (await readdir(FOLDER)).filter((name) => /^\d+_.*\.js$/.test(name)).sort(),
  getMigrationName: (name) => name,
  async getMigration(name) {
    const { up } = (await import(new URL(name, FOLDER).href)) as Pick<Knex.Migration, 'up'>;
    // knex insists on a way down. There is none, because it would drop rules and evidence.
    return { up, down: () => Promise.reject(new Error(`${name} cannot be undone.`)) };
  },
};

export async function migrate(db: Knex, catalog: CatalogEntry[]): Promise<{ applied: string[] }> {
  if ((await pendingMigrations(db)).length === 0 && (await catalogMatches(db, catalog)))
    return { applied: [] };

  // One transaction holds it all, knex's own lock row too, so a killed init leaves nothing behind.
  return db.transaction(async (transaction) => {
    await lock(transaction, 'migrate');
    const applied = await pendingMigrations(transaction);
    if (applied.length > 0) await applyMigrations(transaction);
    if (!(await catalogMatches(transaction, catalog))) await replaceCatalog(transaction, catalog);
    return { applied };
  });
}

export async function assertCurrent(db: Knex): Promise<void> {
  if ((await pendingMigrations(db)).length === 0) return;
  const state = (await hasTable(db, LEDGER)) ? 'is older than this program' : 'is not set up';
  throw new MaskwrightError('refused', `The config database ${state}: run "maskwright init".`);
}

async function applyMigrations(transaction: Knex.Transaction): Promise<void> {
  try {
    await ensureSchema(transaction);
    await transaction.migrate.latest({ migrationSource, schemaName: 'cfg', tableName: LEDGER });
  } catch (error) {
    // These classes of SQLSTATE speak of what is in the database; the others, of reaching it.
    if (!/^(?:0A|2[23B]|42)/.test(codeOf(error) ?? '')) throw error;
    const fix =
      codeOf(error) === '42501'
        ? 'Run "maskwright init" as the owner of the cfg schema and its tables.'
        : 'Mend that in the existing cfg tables, and run "maskwright init" again.';
    const { detail } = error as { detail?: string };
    const cause = `${messageOf(error)}${detail ? ` (${detail})` : ''}`.replace(/\s+/g, ' ');
    throw new MaskwrightError(
      'refused',
      `Cannot set up the config database, which is unchanged: ${cause}. ${fix}`,
    );
  }
}

async function pendingMigrations(db: Knex): Promise<string[]> {
  const known = await migrationSource.getMigrations([]);
  const done = (await hasTable(db, LEDGER)) ? await db(`cfg.${LEDGER}`).pluck<string[]>('name') : [];
  const unknown = done.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new MaskwrightError(
      'refused',
      `The config database is newer than this program (it has migration ${unknown}). Upgrade Maskwright.`,
    );
  }
  return known.filter((name) => !done.includes(name));
}
