// All that is particular to PostgreSQL as the config database, apart from migrations/postgres.
import knex, { type Knex } from 'knex';
import type pg from 'pg';
import { MaskwrightError } from '../shared/errors.js';

const CONNECT_TIMEOUT_SECONDS = 10;

export interface Connection {
  db: Knex;
  /** Host, port and database, for messages. */
  place: string;
}

export function connect(url: string): Connection {
  const parsed = parseUrl(url.trim());
  const timeoutSeconds = Number(parsed.searchParams.get('connect_timeout')) || CONNECT_TIMEOUT_SECONDS;
  const silent = () => undefined;
  const db = knex({
    client: 'pg',
    connection: {
      connectionString: withExplicitSslMode(url.trim()),
      connectionTimeoutMillis: timeoutSeconds * 1000,
      keepAlive: true,
      application_name: 'maskwright',
      // PGOPTIONS is meant for the target. Options in the URL still apply.
      ...(process.env.PGOPTIONS ? { options: ' ' } : {}),
    },
    pool: { min: 0, max: 4, createTimeoutMillis: (timeoutSeconds + 5) * 1000, afterCreate: prepareSession },
    log: { warn: silent, error: silent, debug: silent, deprecate: silent },
    compileSqlOnError: false,
  } as Knex.Config);
  // knex puts the whole statement before the server's message.
  db.on('query-error', (error: Error, { sql }: { sql: string }) => {
    if (error.message.startsWith(`${sql} - `)) error.message = error.message.slice(sql.length + 3);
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
      "The config database's URL is not of the form postgres://user:password@host:5432/database. " +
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

/** Waits for a named lock that ends with the transaction, or with its connection. */
export async function lock(transaction: Knex.Transaction, name: string): Promise<void> {
  await transaction.raw('SELECT pg_advisory_xact_lock(hashtextextended(?, 0))', [`maskwright cfg ${name}`]);
}

/** Asks the catalog, which unlike information_schema also shows what the login may not read. */
export async function hasTable(db: Knex, name: string): Promise<boolean> {
  return (await db('pg_catalog.pg_tables').where({ schemaname: 'cfg', tablename: name })).length > 0;
}

/** IF NOT EXISTS would ask for the right to create schemas even where a DBA has made this one. */
export async function ensureSchema(db: Knex): Promise<void> {
  const found = await db('pg_catalog.pg_namespace').where({ nspname: 'cfg' });
  if (found.length === 0) await db.raw('CREATE SCHEMA cfg');
}

/** Inserts rows; where the key is taken, sets the `replaced` columns instead. NULLs in the key are equal. */
export async function upsert(
  db: Knex,
  table: string,
  rows: object[],
  key: { required: string[]; optional?: string[] },
  replaced: string[],
): Promise<void> {
  const parts = [...key.required, ...(key.optional ?? []).map((column) => `coalesce(${column}, '')`)];
  const insert = db(table)
    .insert(rows)
    .onConflict(db.raw(`(${parts.join(', ')})`));
  await (replaced.length > 0 ? insert.merge(replaced) : insert.ignore());
}
