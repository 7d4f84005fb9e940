import knex, { type Knex } from 'knex';
import type { Fault } from './errors.js';

export type Row = Record<string, Knex.Value | undefined>;

/** Text columns. The first is `RunID`. NULL and '' are equal in the optional ones. */
export interface Key {
  required: string[];
  optional?: string[];
}

/** What knex cannot say in one way for PostgreSQL and SQL Server. */
export interface Dialect {
  /** SQL for the present moment, with its offset. */
  now: string;
  /** A clause after which LIKE tells all characters apart. */
  binaryCollation: string;
  /** Whether a table that the login may not read seems not to exist. */
  hidesForbiddenTables: boolean;
  /** SQL that is equal for two texts only if they are, whatever the collation thinks of case and spaces. */
  exact: (text: string) => string;
  faultOf: (error: unknown) => Fault;
  /** Waits for a named lock that ends with the transaction, or with its connection. */
  lock(transaction: Knex.Transaction, name: string): Promise<void>;
  hasTable(db: Knex, name: string): Promise<boolean>;
  /** Creates cfg and the ledger where they are missing, and applies the pending migrations. */
  migrate(
    transaction: Knex.Transaction,
    source: Knex.MigrationSource<string>,
    ledger: string,
    pending: string[],
  ): Promise<void>;
  /** As many rows in each as `insert` and `upsert` take. */
  batches(rows: readonly Row[]): Row[][];
  /** Generated IDs follow the order of the rows. */
  insert(db: Knex, table: string, rows: Row[]): Promise<void>;
  /** Whether `upsert` of one row is safe without a lock. */
  upsertIsAtomic: boolean;
  upsert(db: Knex, table: string, rows: Row[], key: Key, replaced: string[]): Promise<void>;
}

export interface Connection {
  db: Knex;
  /** Host, port and database, for messages. */
  place: string;
}

type Config = Knex.Config & { sqlDialect: Dialect };

/** A knex that prints nothing, keeps statements out of its errors, and knows its dialect. */
export function createKnex(sqlDialect: Dialect, config: Knex.Config): Knex {
  const silent = () => undefined;
  const db = knex({
    ...config,
    sqlDialect,
    log: { warn: silent, error: silent, debug: silent, deprecate: silent },
    compileSqlOnError: false,
  } as Config);
  // knex puts the whole statement before the server's message.
  return db.on('query-error', (error: Error, { sql }: { sql: string }) => {
    if (error.message.startsWith(`${sql} - `)) error.message = error.message.slice(sql.length + 3);
  });
}

/** Transactions and queries share the configuration of the knex that made them. */
export function dialectOf(made: Knex | Knex.QueryBuilder): Dialect {
  return ((made.client as Knex.Client).config as Config).sqlDialect;
}
