// Brings a table that users made themselves to the shape of ours, keeping its rows and extra columns.
// https://learn.microsoft.com/sql/t-sql/statements/alter-table-transact-sql lists what ALTER COLUMN refuses.
import { columnsOf, primaryKeyOf } from './catalog.js';
import {
  addComments,
  columnDefinition,
  createTable,
  execute,
  isGenerated,
  literal,
  quoted,
  SHORT_TEXT,
  typeOf,
} from './tables.js';

/** A column of an old large type cannot be altered to anything else, not even to its own type. */
const SUCCESSORS = { text: 'nvarchar(max)', ntext: 'nvarchar(max)', image: 'varbinary(max)' };

const isNamed = (name) => (found) => found.name.toLowerCase() === name.toLowerCase();
const alter = (db, table, change) => execute(db, `ALTER TABLE ${table} ${change}`);
const rename = (db, from, to, kind) =>
  execute(db, `EXEC sp_rename ${literal(from)}, ${literal(to)}, '${kind}'`);

/** @param {import('../postgres/tables.js').Table} table */
export async function createOrAdoptTable(db, table) {
  const existing = await db.raw(`SELECT name FROM sys.tables WHERE schema_id = SCHEMA_ID(N'cfg')`);
  const spellings = existing.filter(isNamed(table.name));
  if (spellings.length === 0) return createTable(db, table);

  const name = `cfg.${table.name}`;
  const wanted = Object.entries(table.columns);
  await respell(db, table, spellings);
  const [id, idColumn] = wanted.find(([, column]) => isGenerated(column));
  await adoptId(db, name, id, idColumn);

  const present = await columnsOf(db, name);
  for (const found of present.filter((column) => !isNamed(id)(column))) {
    const column = wanted.find(([columnName]) => isNamed(columnName)(found))?.[1];
    // A row that fills only our required columns must be complete.
    const blocksInserts = !found.nullable && !found.inKey && (column ? !column.required : !found.filled);
    if (blocksInserts) found.nullable = true;
    if (blocksInserts && (!column || suits(found, column)))
      await retype(db, name, found, SUCCESSORS[found.base] ?? found.type);
    if (column) await convert(db, name, found, column);
  }
  for (const [columnName, column] of wanted.filter(([columnName]) => !present.some(isNamed(columnName)))) {
    // Existing rows get the default of a column that is added as NOT NULL.
    const required = column.default !== undefined;
    await alter(db, name, `ADD ${columnDefinition(columnName, { ...column, required })}`);
    if (required) await retype(db, name, { name: columnName, nullable: true }, typeOf(column));
  }
  await addComments(db, table);
}

/**
 * Only a case-sensitive database needs this. Of two spellings of one name, the second fails to be renamed:
 * neither is silently ignored.
 */
async function respell(db, table, spellings) {
  const name = `cfg.${table.name}`;
  const differ = async (one, other) =>
    (await execute(db, `SELECT CASE WHEN ${one} = ${other} THEN 0 ELSE 1 END AS differ`))[0].differ === 1;
  for (const found of spellings.map((spelling) => `cfg.${quoted(spelling.name)}`)) {
    if (await differ(`OBJECT_ID(${literal(found)})`, `OBJECT_ID(${literal(name)})`))
      await rename(db, found, table.name, 'OBJECT');
  }
  const idOf = (column) => `COLUMNPROPERTY(OBJECT_ID(${literal(name)}), ${literal(column)}, 'ColumnId')`;
  for (const found of await columnsOf(db, name)) {
    const ours = Object.keys(table.columns).find((column) => isNamed(column)(found));
    if (ours && (await differ(idOf(found.name), idOf(ours))))
      await rename(db, `${name}.${quoted(found.name)}`, ours, 'COLUMN');
  }
}

/** Unless told otherwise, ALTER COLUMN allows NULL and takes the database's collation, as a converted column should. */
function retype(db, table, found, type) {
  const collation = found.collation && type === found.type ? ` COLLATE ${found.collation}` : '';
  const nullable = found.nullable ? '' : ' NOT NULL';
  return alter(db, table, `ALTER COLUMN ${quoted(found.name)} ${type}${collation}${nullable}`);
}

/** A column whose type cannot be changed keeps it, if the program can read it. */
function suits(found, column) {
  if (found.type === typeOf(column)) return true;
  if (column.type === 'number') return found.tied && /int$|^decimal$|^numeric$/.test(found.base);
  if (column.type !== 'text') return found.tied && found.isWhole && found.base !== 'bigint';
  if (found.tied) return found.isText;
  return column.short && found.base === 'nvarchar' && (found.bytes < 0 || found.bytes >= SHORT_TEXT * 2);
}

async function convert(db, table, found, column) {
  const name = quoted(found.name);
  const changesType = !suits(found, column);
  const replacesDefault = changesType || column.default !== undefined;
  if (found.defaultName && replacesDefault)
    await alter(db, table, `DROP CONSTRAINT ${quoted(found.defaultName)}`);

  if (changesType) {
    const needsCleaning = found.isText && column.type !== 'text';
    if (needsCleaning || found.base.endsWith('text')) await retype(db, table, found, 'nvarchar(max)');
    if (needsCleaning) await execute(db, `UPDATE ${table} SET ${name} = ${cleaned(name, column.type)}`);
    await retype(db, table, found, typeOf(column));
    if (/^n?char$/.test(found.base) && column.type === 'text')
      await execute(db, `UPDATE ${table} SET ${name} = rtrim(${name})`);
  }
  const value = column.default ?? (found.isText && column.type === 'text' ? found.defaultValue : null);
  if (replacesDefault && value !== null) await alter(db, table, `ADD DEFAULT ${value} FOR ${name}`);
}

/** The server would read blank text as 0. */
function cleaned(name, type) {
  const text = `nullif(ltrim(rtrim(${name})), '')`;
  if (type !== 'flag') return text;
  // Whatever is not plainly "no" becomes 1, the safe side for both IsEnabled and IsProduction.
  return `CASE WHEN ${text} IS NULL THEN NULL
               WHEN lower(${text}) IN ('f', 'false', 'n', 'no', 'off')
                 OR (${text} LIKE '0%' AND replace(${text}, '0', '') IN ('', '.')) THEN '0'
               ELSE '1' END`;
}

/** Keeps IDs that are distinct whole numbers. Others are kept beside the new ones, as `<name>_old`. */
async function adoptId(db, table, id, column) {
  const present = await columnsOf(db, table);
  let found = present.find(isNamed(id));
  if (found && !(found.isWhole && (await isDistinct(db, table, id)))) {
    await rename(db, `${table}.${id}`, `${id}_old`, 'COLUMN');
    found = undefined;
  }
  if (!found && !present.some(({ isIdentity }) => isIdentity)) {
    await alter(db, table, `ADD ${columnDefinition(id, column)}`);
  } else if (!found?.isIdentity) {
    if (!found) await alter(db, table, `ADD ${id} ${typeOf(column)} NULL`);
    await numberBySequence(db, table, found ?? { name: id, type: typeOf(column), nullable: true });
  }
  await makeKey(db, table, id);
}

async function isDistinct(db, table, id) {
  const [{ repeats }] = await db.raw(`SELECT count(${id}) - count(DISTINCT ${id}) AS repeats FROM ${table}`);
  return repeats === 0;
}

/** An existing column cannot become an IDENTITY, and a table can have only one. */
async function numberBySequence(db, table, found) {
  const [id, sequence] = [quoted(found.name), `${table}_ID`];
  const [{ first }] = await db.raw(
    `SELECT CAST(coalesce(max(${id}), 0) AS bigint) + 1 AS [first] FROM ${table}`,
  );
  await execute(db, `CREATE SEQUENCE ${sequence} AS bigint START WITH ${first}`);
  await execute(db, `UPDATE ${table} SET ${id} = NEXT VALUE FOR ${sequence} WHERE ${id} IS NULL`);
  if (found.defaultName) await alter(db, table, `DROP CONSTRAINT ${quoted(found.defaultName)}`);
  if (found.nullable) await retype(db, table, { ...found, nullable: false }, found.type);
  await alter(db, table, `ADD DEFAULT (NEXT VALUE FOR ${sequence}) FOR ${id}`);
}

/** A key on the names would forbid two branches for one column, or one name in two workspaces. */
async function makeKey(db, table, id) {
  const keyColumns = (await columnsOf(db, table)).filter((column) => column.inKey);
  if (keyColumns.length === 1 && isNamed(id)(keyColumns[0])) return;
  const key = await primaryKeyOf(db, table);
  if (key?.referenced) return alter(db, table, `ADD UNIQUE (${id})`);
  if (key) await alter(db, table, `DROP CONSTRAINT ${quoted(key.name)}`);
  await alter(db, table, `ADD PRIMARY KEY (${id})`);
}
