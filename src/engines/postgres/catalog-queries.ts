import { MARK_START } from './ownership.js';
import { RUN_SCHEMA } from './sql.js';

const USER_SCHEMA = `n.nspname !~ '^pg_' AND n.nspname NOT IN ('information_schema', '${RUN_SCHEMA}')`;
const RELATION_KINDS = `('r', 'p', 'v', 'm', 'f')`;

/** The table itself, or for a partition the table at the top of its tree. */
export const rootOf = (oid: string): string => `coalesce(pg_partition_root(${oid})::oid, ${oid})`;

const columnNames = (table: string, numbers: string): string => `
  ARRAY(SELECT a.attname::text FROM unnest(${numbers}) WITH ORDINALITY AS listed (number, place)
        JOIN pg_attribute a ON a.attrelid = ${table} AND a.attnum = listed.number ORDER BY listed.place)`;

const collationName = (oid: string): string => `
  (SELECT format('%s.%I', collnamespace::regnamespace, collname) FROM pg_collation WHERE oid = ${oid})`;

export interface RelationRow {
  oid: number;
  schema: string;
  name: string;
  kind: 'r' | 'p' | 'v' | 'm' | 'f';
  root: number;
  heirs: number[];
  ownBytes: number;
  holdsRows: boolean;
  hidesRows: boolean;
}

export const RELATIONS = `
  SELECT c.oid, n.nspname AS schema, c.relname AS name, c.relkind AS kind, ${rootOf('c.oid')} AS root,
         ARRAY(SELECT inhrelid FROM pg_inherits WHERE inhparent = c.oid AND c.relkind <> 'p') AS heirs,
         greatest(c.relpages, 0) * current_setting('block_size')::float8 AS "ownBytes",
         c.relkind IN ('r', 'p', 'm') AND c.relispopulated AND NOT c.relispartition AS "holdsRows",
         c.relrowsecurity AND row_security_active(c.oid) AS "hidesRows"
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ${RELATION_KINDS} AND ${USER_SCHEMA}
    AND NOT starts_with(coalesce(obj_description(c.oid, 'pg_class'), ''), '${MARK_START}')
  ORDER BY n.nspname, c.relname`;

export const TYPES = `
  SELECT t.oid, t.typname AS name, t.typnamespace = 'pg_catalog'::regnamespace AS "builtIn",
         nullif(t.typbasetype, 0) AS base, t.typtypmod AS modifier, t.typnotnull AS "notNull",
         t.typsend <> 0 AND t.typreceive <> 0 AND (t.typtype IN ('b', 'e') OR t.oid < 16384) AS "hasBinaryForm",
         CASE WHEN e.typarray = t.oid THEN e.oid END AS element,
         CASE WHEN t.typtype = 'e' THEN
           ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) END AS labels,
         (SELECT format('OPERATOR(%s.=)', o.oprnamespace::regnamespace) FROM pg_operator o
          WHERE o.oprname = '=' AND o.oprleft = t.oid AND o.oprright = t.oid
            AND o.oprnamespace = t.typnamespace) AS equals
  FROM pg_type t LEFT JOIN pg_type e ON e.oid = t.typelem
  WHERE t.typtype <> 'c' AND e.typtype IS DISTINCT FROM 'c'`;

export interface ColumnRow {
  table: number;
  name: string;
  type: number;
  modifier: number;
  typeName: string;
  notNull: boolean;
  counted: boolean;
  hasDefault: boolean;
  comment: string | null;
  generated: string | null;
  collation: string | null;
}

export const COLUMNS = `
  SELECT a.attrelid AS table, a.attname AS name, a.atttypid AS type, a.atttypmod AS modifier,
         format_type(a.atttypid, a.atttypmod) AS "typeName", a.attnotnull AS "notNull",
         a.attidentity <> '' OR EXISTS (
           SELECT FROM pg_depend p JOIN pg_class s ON s.oid = p.refobjid AND s.relkind = 'S'
           WHERE p.classid = 'pg_attrdef'::regclass AND p.objid = d.oid) AS counted,
         a.atthasdef AS "hasDefault", col_description(a.attrelid, a.attnum) AS comment,
         CASE WHEN a.attgenerated <> '' THEN pg_get_expr(d.adbin, d.adrelid) END AS generated,
         ${collationName('a.attcollation')} AS collation
  FROM pg_attribute a
  JOIN pg_class c ON c.oid = a.attrelid AND c.relkind IN ${RELATION_KINDS} AND NOT c.relispartition
  JOIN pg_namespace n ON n.oid = c.relnamespace
  LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
  WHERE a.attnum > 0 AND NOT a.attisdropped AND ${USER_SCHEMA}
  ORDER BY a.attrelid, a.attnum`;

export interface KeyRow {
  table: number;
  name: string;
  primary: boolean;
  terms: { column: string | null; sql: string; collation: string | null }[];
  filter: string | null;
  nullsDistinct: boolean;
  valid: boolean;
  exclusion: boolean;
  beyondEquality: boolean;
}

/** Under a deterministic collation only equal bytes are equal, and "C" finds those quickest. */
export const KEYS = `
  SELECT i.indrelid AS table, c.relname AS name, i.indisprimary AS primary, i.indisvalid AS valid,
         (SELECT json_agg(json_build_object(
                   'column', a.attname,
                   'sql', coalesce(quote_ident(a.attname), pg_get_indexdef(i.indexrelid, k + 1, false)),
                   'collation', CASE WHEN l.collisdeterministic THEN '"C"' ELSE ${collationName('l.oid')} END)
                 ORDER BY k)
          FROM generate_series(0, i.indnkeyatts - 1) k
          LEFT JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[k]
          LEFT JOIN pg_collation l ON l.oid = i.indcollation[k]) AS terms,
         pg_get_expr(i.indpred, i.indrelid) AS filter,
         coalesce(to_jsonb(i) ->> 'indnullsnotdistinct', 'false') = 'false' AS "nullsDistinct",
         i.indisexclusion AS exclusion,
         i.indisexclusion AND EXISTS (
           SELECT FROM pg_constraint x JOIN pg_operator o ON o.oid = ANY (x.conexclop)
           WHERE x.conindid = i.indexrelid AND x.conrelid = i.indrelid AND o.oprname <> '=') AS "beyondEquality"
  FROM pg_index i
  JOIN pg_class c ON c.oid = i.indexrelid AND NOT c.relispartition
  JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE (i.indisunique OR i.indisexclusion) AND ${USER_SCHEMA}
  ORDER BY i.indisprimary DESC, c.relname`;

export interface CheckRow {
  table: number;
  name: string;
  expression: string;
  from: string[];
}

export const CHECKS = `
  SELECT k.conrelid AS table, k.conname AS name, pg_get_expr(k.conbin, k.conrelid) AS expression,
         ${columnNames('k.conrelid', 'k.conkey')} AS from
  FROM pg_constraint k JOIN pg_namespace n ON n.oid = k.connamespace
  WHERE k.contype = 'c' AND k.conrelid <> 0 AND k.convalidated AND NOT 0 = ANY (k.conkey) AND ${USER_SCHEMA}
  ORDER BY k.conname`;

export interface ForeignKeyRow {
  name: string;
  child: number;
  columns: string[];
  parent: number;
  parentColumns: string[];
  validated: boolean;
}

export const FOREIGN_KEYS = `
  SELECT k.conname AS name, k.conrelid AS child, ${columnNames('k.conrelid', 'k.conkey')} AS columns,
         k.confrelid AS parent, ${columnNames('k.confrelid', 'k.confkey')} AS "parentColumns",
         k.convalidated AS validated
  FROM pg_constraint k
  WHERE k.contype = 'f' AND k.conparentid = 0
  ORDER BY k.conrelid::regclass::text, k.conname`;
