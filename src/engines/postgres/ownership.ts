import type { Session } from './session.js';
import { literal, quote, RUN_SCHEMA } from './sql.js';

// What a run creates carries a comment that only that run knows. Nothing without it is ever dropped.

export const MARK_START = 'Made by Maskwright, which removes it when its run is done';

export const RUN_TABLE = `${RUN_SCHEMA}.run`;

export const MARKED_TABLES = `
  SELECT c.oid, format('%s.%I', c.relnamespace::regnamespace, c.relname) AS name
  FROM pg_description d JOIN pg_class c ON d.classoid = 'pg_class'::regclass AND c.oid = d.objoid
  WHERE d.description = (SELECT mark FROM ${RUN_TABLE})`;

export const MARKED_EMPTY_SCHEMAS = `
  SELECT quote_ident(n.nspname) AS name FROM pg_namespace n
  WHERE obj_description(n.oid, 'pg_namespace') = $1
    AND NOT EXISTS (SELECT FROM pg_depend WHERE refclassid = 'pg_namespace'::regclass AND refobjid = n.oid)`;

/** The mark of the run whose ledger the database holds, if any. */
export async function openMark(db: Session): Promise<string | null> {
  const found = await db.rows(
    `SELECT FROM pg_tables WHERE schemaname = '${RUN_SCHEMA}' AND tablename = 'run'`,
  );
  return found.length === 0 ? null : (await db.one<{ mark: string }>(`SELECT mark FROM ${RUN_TABLE}`)).mark;
}

/** Default privileges apply to whatever is created, so each grant they made is taken back. */
async function revokeAll(db: Session, object: string, aclQuery: string, name: string): Promise<void> {
  const grantees = await db.rows<{ role: string }>(
    `SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS role
     FROM (${aclQuery}) object (acl, owner), aclexplode(acl) WHERE grantee <> owner`,
    [name],
  );
  if (grantees.length > 0)
    await db.run(`REVOKE ALL ON ${object} FROM ${grantees.map(({ role }) => role).join(', ')}`);
}

export async function makePrivate(db: Session, table: string): Promise<void> {
  await revokeAll(
    db,
    `TABLE ${table}`,
    'SELECT relacl, relowner FROM pg_class WHERE oid = $1::regclass',
    table,
  );
}

/** Makes a new table private and marks it as the run's. */
export async function adoptTable(db: Session, table: string): Promise<void> {
  await db.run(`COMMENT ON TABLE ${table} IS ${literal((await openMark(db))!)}`);
  await makePrivate(db, table);
}

export async function dropIfMarked(db: Session, table: string): Promise<void> {
  const marked = await db.rows(`${MARKED_TABLES} AND c.oid = to_regclass($1)`, [table]);
  if (marked.length > 0) await db.run(`DROP TABLE ${table}`);
}

/** A schema that is there already is used as it is, and stays. */
export async function ensureSchema(db: Session, schema: string, mark: string): Promise<void> {
  if ((await db.rows('SELECT FROM pg_namespace WHERE nspname = $1', [schema])).length > 0) return;
  await db.run(`CREATE SCHEMA ${quote(schema)}; COMMENT ON SCHEMA ${quote(schema)} IS ${literal(mark)}`);
  await revokeAll(
    db,
    `SCHEMA ${quote(schema)}`,
    'SELECT nspacl, nspowner FROM pg_namespace WHERE nspname = $1',
    schema,
  );
}
