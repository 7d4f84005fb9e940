// All that is particular to PostgreSQL as the config database, apart from migrations/postgres.
import KnexClient from 'knex/lib/dialects/postgres/index.js';
import type pg from 'pg';
import { codeOf, MaskwrightError, messageOf } from '../shared/errors.js';
import { createKnex, type Connection, type Dialect } from './dialect.js';
import { networkFault, type Fault } from './errors.js';
import { batchesOf } from './values.js';

const CONNECT_TIMEOUT_SECONDS = 10;

/** Not knex's `wrapIdentifier` setting, which its migrator switches off. */
class LowerCaseClient extends KnexClient {
  // Tables and columns begin with a capital, as users type them, and aliases do not.
  override wrapIdentifier(name: string, context: unknown): unknown {
    return super.wrapIdentifier(/^[A-Z]/.test(name) ? name.toLowerCase() : name, context);
  }
}

export function connect(url: string): Connection {
  const parsed = parseUrl(url);
  const timeoutSeconds = Number(parsed.searchParams.get('connect_timeout')) || CONNECT_TIMEOUT_SECONDS;
  const db = createKnex(dialect, {
    client: LowerCaseClient,
    connection: {
      connectionString: withExplicitSslMode(url),
      connectionTimeoutMillis: timeoutSeconds * 1000,
      keepAlive: true,
      application_name: 'maskwright',
      // PGOPTIONS is meant for the target. Options in the URL still apply.
      ...(process.env.PGOPTIONS ? { options: ' ' } : {}),
    },
    pool: { min: 0, max: 4, createTimeoutMillis: (timeoutSeconds + 5) * 1000, afterCreate: prepareSession },
  });
  return { db, place: `${parsed.host}${parsed.pathname}` };
}

/** The driver reads times in ISO form only, and waiting on a lock must lead to what its holder wrote. */
function prepareSession(client: pg.Client, done: (error: Error | null) => void): void {
  client.query(`SET DateStyle = ISO; SET default_transaction_isolation = 'read committed'`, done);
}

function parseUrl(url: string): URL {
  // A URL with a login but no host names a Unix socket in its query.
  const withHost = url.replace('@/', '@localhost/');
  const parsed = /^postgres(ql)?:\/\//i.test(url) && URL.canParse(withHost) ? new URL(withHost) : undefined;
  if (!parsed || hasCutPassword(parsed)) {
    throw new MaskwrightError(
      'usage',
      "The config database's URL is not of the form postgres://user:password@host:5432/database, " +
        'sqlserver://user:password@host:1433/database or Server=host;Database=name;User ID=user;Password=password. ' +
        'Check --config-db or MASKWRIGHT_CONFIG_DB, and percent-encode any / ? # @ in the password.',
    );
  }
  return parsed;
}

/** An @ after the host means that a password's own / ? or # cut it short, and part of it would be shown. */
function hasCutPassword({ username, pathname, hash, searchParams }: URL): boolean {
  const values = [...searchParams].filter(([name]) => !username && name !== 'user' && name !== 'password');
  return [pathname, hash, ...searchParams.keys(), ...values].join().includes('@');
}

/** The driver takes these modes as verify-full anyway, but prints a long warning about it. */
function withExplicitSslMode(url: string): string {
  if (url.includes('uselibpqcompat=')) return url;
  return url.replace(/(?<=[?&]sslmode=)(?:prefer|require|verify-ca)(?=&|$)/, 'verify-full');
}

/** SQLSTATEs: lost connection, shutdown or start-up, too many clients, serialization failure, deadlock. */
const PASSING_STATES = /^(?:08(?!P01)|57P0[1235]|53300|40001|40P01)/;
/** These classes of SQLSTATE speak of what is in the database; the others, of reaching it. */
const CONTENT_STATES = /^(?:0A|2[23B]|42)/;

function faultOf(error: unknown): Fault {
  const [code, cause] = [codeOf(error) ?? '', messageOf(error)];
  if (PASSING_STATES.test(code)) return { kind: 'unreachable', cause };
  if (cause.startsWith('SASL') && cause.includes('password'))
    return { kind: 'login', cause: 'it asks for a password', fix: 'Put one in its URL.' };
  if (code.startsWith('28') || code === '3D000') return { kind: 'login', cause };
  if (code === '42501') return { kind: 'denied', cause };
  if (code === '42P01') return { kind: 'missing', cause };
  if (CONTENT_STATES.test(code))
    return { kind: 'content', cause, detail: (error as pg.DatabaseError).detail };
  return networkFault(error) ?? { kind: 'other', cause };
}

const dialect: Dialect = {
  now: 'CURRENT_TIMESTAMP',
  binaryCollation: '',
  hidesForbiddenTables: false,
  exact: (text) => text,
  faultOf,

  async lock(transaction, name) {
    // A command that is frozen while it holds the lock must not hang every later one.
    await transaction.raw(`SET LOCAL lock_timeout = '60s'`);
    await transaction.raw('SELECT pg_advisory_xact_lock(hashtextextended(?, 0))', [name]);
  },

  // Asks the catalog, which unlike information_schema also shows what the login may not read.
  hasTable: async (db, name) =>
    (await db('pg_catalog.pg_tables').where({ schemaname: 'cfg', tablename: name.toLowerCase() })).length > 0,

  async migrate(transaction, migrationSource, ledger) {
    // IF NOT EXISTS would ask for the right to create schemas even where a DBA has made this one.
    const found = await transaction('pg_catalog.pg_namespace').where({ nspname: 'cfg' });
    if (found.length === 0) await transaction.raw('CREATE SCHEMA cfg');
    await transaction.migrate.latest({ migrationSource, schemaName: 'cfg', tableName: ledger.toLowerCase() });
  },

  batches: (rows) => batchesOf(rows),
  insert: async (db, table, rows) => void (await db(table).insert(rows)),

  upsertIsAtomic: true,
  async upsert(db, table, rows, key, replaced) {
    const parts = [...key.required, ...(key.optional ?? []).map((column) => `coalesce(${column}, '')`)];
    const insert = db(table)
      .insert(rows)
      .onConflict(db.raw(`(${parts.join(', ')})`));
    await (replaced.length > 0 ? insert.merge(replaced) : insert.ignore());
  },
};
