import type { Table } from '../catalog.js';
import type { Session } from './session.js';
import { qualified } from './sql.js';

/**
 * Lifts forced row security for the work, inside the caller's transaction. No other session ever sees
 * it lifted, and a crash rolls it back.
 */
export async function withAllRows<T>(
  db: Session,
  tables: readonly Table[],
  work: () => Promise<T>,
): Promise<T> {
  const candidates = [...new Set(tables.filter((table) => table.hidesRows).map(qualified))];
  if (candidates.length === 0) return work();
  const forced = await db.rows<{ name: string }>(
    'SELECT name FROM unnest($1::text[]) name JOIN pg_class ON oid = name::regclass WHERE relforcerowsecurity',
    [candidates],
  );
  for (const { name } of forced) await db.run(`ALTER TABLE ${name} NO FORCE ROW LEVEL SECURITY`);
  const result = await work();
  for (const { name } of forced) await db.run(`ALTER TABLE ${name} FORCE ROW LEVEL SECURITY`);
  return result;
}
