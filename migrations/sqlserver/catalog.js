import { quoted } from './tables.js';

const WHOLE_NUMBERS = ['tinyint', 'smallint', 'int', 'bigint'];

/** The type as DDL spells it. The catalog counts lengths in bytes. */
function spelling({ base, bytes, digits, scale }) {
  if (/char$|binary$/.test(base))
    return `${base}(${bytes < 0 ? 'max' : bytes / (base.startsWith('n') ? 2 : 1)})`;
  if (base === 'decimal' || base === 'numeric') return `${base}(${digits}, ${scale})`;
  return ['time', 'datetime2', 'datetimeoffset'].includes(base) ? `${base}(${scale})` : base;
}

/** `tied`: an index, a foreign key or a check uses the column, so the server will not change its type. */
export async function columnsOf(db, table) {
  const columns = await db.raw(
    `SELECT c.name, coalesce(TYPE_NAME(c.system_type_id), TYPE_NAME(c.user_type_id)) AS base,
            c.max_length AS bytes, c.precision AS digits, c.scale,
            c.collation_name AS [collation],
            c.is_nullable AS nullable, c.is_identity AS [isIdentity], c.is_computed AS computed,
            d.name AS [defaultName], d.definition AS [defaultValue],
            (SELECT count(*) FROM sys.index_columns AS ic
             JOIN sys.indexes AS i ON i.object_id = ic.object_id AND i.index_id = ic.index_id
             WHERE ic.object_id = c.object_id AND ic.column_id = c.column_id AND i.is_primary_key = 1) AS [inKey],
            (SELECT count(*) FROM sys.index_columns AS ic
             WHERE ic.object_id = c.object_id AND ic.column_id = c.column_id)
            + (SELECT count(*) FROM sys.foreign_key_columns AS f
               WHERE (f.parent_object_id = c.object_id AND f.parent_column_id = c.column_id)
                  OR (f.referenced_object_id = c.object_id AND f.referenced_column_id = c.column_id)) AS uses
     FROM sys.columns AS c
     LEFT JOIN sys.default_constraints AS d ON d.parent_object_id = c.object_id AND d.parent_column_id = c.column_id
     WHERE c.object_id = OBJECT_ID(?) ORDER BY c.column_id`,
    [table],
  );
  const checks = await db.raw(
    'SELECT definition FROM sys.check_constraints WHERE parent_object_id = OBJECT_ID(?)',
    [table],
  );
  return columns.map((column) => ({
    ...column,
    type: spelling(column),
    isText: /char$|text$/.test(column.base),
    isWhole:
      WHOLE_NUMBERS.includes(column.base) ||
      (/^(?:decimal|numeric)$/.test(column.base) && column.scale === 0),
    filled:
      column.isIdentity || column.computed || column.defaultName !== null || column.base === 'timestamp',
    tied: column.uses > 0 || checks.some(({ definition }) => definition?.includes(quoted(column.name))),
  }));
}

/** The primary key's name, and how many foreign keys refer to it; undefined if there is none. */
export async function primaryKeyOf(db, table) {
  const [key] = await db.raw(
    `SELECT k.name, (SELECT count(*) FROM sys.foreign_keys AS f
                     WHERE f.referenced_object_id = k.parent_object_id AND f.key_index_id = k.unique_index_id) AS referenced
     FROM sys.key_constraints AS k WHERE k.parent_object_id = OBJECT_ID(?) AND k.type = 'PK'`,
    [table],
  );
  return key;
}
