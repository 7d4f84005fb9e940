import { randomBytes } from 'node:crypto';
import { vi } from 'vitest';
import { createDatabase, query, type TestDatabase } from '../support/server.js';

export interface ConfigEngine {
  name: string;
  createDatabase(): Promise<TestDatabase>;
  /** The rows, with their keys in lower case. */
  query(url: string, sql: string): Promise<Record<string, unknown>[]>;
}

export const SQL_SERVER_URL = process.env.MASKWRIGHT_TEST_SQLSERVER || undefined;

export const POSTGRES: ConfigEngine = { name: 'PostgreSQL', createDatabase, query };

export const SQL_SERVER: ConfigEngine = {
  name: 'SQL Server',

  async createDatabase() {
    const name = `mw_cfg_${randomBytes(6).toString('hex')}`;
    await SQL_SERVER.query(SQL_SERVER_URL!, `CREATE DATABASE ${name}`);
    // A closed connection takes a moment to leave its database.
    const drop = () =>
      vi.waitFor(async () => void (await SQL_SERVER.query(SQL_SERVER_URL!, `DROP DATABASE ${name}`)), {
        timeout: 30_000,
        interval: 500,
      });
    return { name, url: Object.assign(new URL(SQL_SERVER_URL!), { pathname: name }).href, drop };
  },

  async query(url, sql) {
    const { db } = (await import('../../src/control/sqlserver/index.js')).connect(url);
    const rows = await db.raw<object[]>(sql.replaceAll('?', '\\?')).finally(() => db.destroy());
    return rows.map((row) =>
      Object.fromEntries(Object.entries(row).map(([key, value]) => [key.toLowerCase(), value])),
    );
  },
};

export const ENGINES = SQL_SERVER_URL ? [POSTGRES, SQL_SERVER] : [POSTGRES];

export async function isBabelfish(): Promise<boolean> {
  const [row] = await SQL_SERVER.query(SQL_SERVER_URL!, 'SELECT @@VERSION AS version');
  return String(row!.version).includes('Babelfish');
}
