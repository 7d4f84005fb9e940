import { columnsOf } from './catalog.js';
import { addComments, exact, execute } from './tables.js';

// Not *: a trigger cannot read a column of the old text and image types, which an adopted table may have.
const COLUMNS = [
  ...['ID', 'DatabaseName', 'SchemaName', 'TableName', 'ColumnName', 'PrimaryKeyColumn', 'MaskingRule'],
  ...['MaskingType', 'Options', 'RowCondition', 'SamplePercent', 'RuleOrder', 'IsEnabled', 'Description'],
];

/** With the keys and values that PostgreSQL gives. */
function rowsAsJson(table) {
  const fields = COLUMNS.map(
    (name) => `${name === 'IsEnabled' ? `CAST(r.${name} AS int)` : `r.${name}`} AS [${name.toLowerCase()}]`,
  );
  return `SELECT r.ID, r.DatabaseName,
            (SELECT ${fields.join(', ')} FOR JSON PATH, INCLUDE_NULL_VALUES, WITHOUT_ARRAY_WRAPPER) AS Content
          FROM ${table} AS r`;
}

/**
 * Both tables have one owner, so whoever edits rules needs no write access to their history.
 * It records ORIGINAL_LOGIN(), which EXECUTE AS does not change.
 */
export async function createHistoryTrigger(db) {
  await execute(
    db,
    `CREATE TRIGGER cfg.record_rule_change ON cfg.MaskingConfigTable AFTER INSERT, UPDATE, DELETE AS
     BEGIN
       SET NOCOUNT ON;
       INSERT INTO cfg.MaskingConfigHistory (ChangedAt, ChangedBy, Operation, RuleID, DatabaseName, OldRow, NewRow)
       SELECT SYSDATETIMEOFFSET(), ORIGINAL_LOGIN(),
              CASE WHEN was.ID IS NULL THEN N'INSERT' WHEN became.ID IS NULL THEN N'DELETE' ELSE N'UPDATE' END,
              coalesce(became.ID, was.ID), coalesce(became.DatabaseName, was.DatabaseName), was.Content, became.Content
       FROM (${rowsAsJson('deleted')}) AS was
       FULL JOIN (${rowsAsJson('inserted')}) AS became ON became.ID = was.ID
       WHERE was.ID IS NULL OR became.ID IS NULL OR ${exact('was.Content')} <> ${exact('became.Content')}
       ORDER BY coalesce(became.ID, was.ID);
     END`,
  );
  await forbidTruncate(db);
}

/** TRUNCATE fires no trigger, but is refused for a table that a foreign key refers to. */
async function forbidTruncate(db) {
  const id = (await columnsOf(db, 'cfg.MaskingConfigTable')).find(({ name }) => name.toLowerCase() === 'id');
  await execute(
    db,
    `CREATE TABLE cfg.MaskingConfigNoTruncate (RuleID ${id.type} NOT NULL PRIMARY KEY,
       CONSTRAINT MaskingConfigTable_use_DELETE FOREIGN KEY (RuleID) REFERENCES cfg.MaskingConfigTable (ID))`,
  );
  await addComments(db, {
    name: 'MaskingConfigNoTruncate',
    comment:
      'Always empty. It stops TRUNCATE of cfg.MaskingConfigTable, which the history would miss. Use DELETE.',
    columns: { RuleID: { comment: 'Leave it empty.' } },
  });
}
