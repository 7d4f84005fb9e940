import type { NewRuleRow } from '../control/index.js';
import { groupBy } from '../shared/collections.js';

const INSERT =
  'INSERT INTO cfg.MaskingConfigTable (DatabaseName, SchemaName, TableName, ColumnName, MaskingRule, MaskingType, Options, Description) VALUES';

/** PostgreSQL and SQL Server both read it; the latter needs the N to keep other scripts than Latin. */
function literal(text: string | null | undefined): string {
  if (text === null || text === undefined) return 'NULL';
  return `${/\P{ASCII}/u.test(text) ? 'N' : ''}'${text.replaceAll("'", "''")}'`;
}

/** The lines of a script that inserts the rows: one statement a table, one line a rule. */
export function insertLines(rows: readonly NewRuleRow[]): string[] {
  const tables = groupBy(rows, ({ schema, table }) => JSON.stringify([schema, table]));
  return [...tables.values()].flatMap((own) => [
    INSERT,
    ...own.map(({ database, schema, table, column, rule, type, options, description }, at) => {
      const values = [database, schema, table, column, rule, type, options, description].map(literal);
      return `  (${values.join(', ')})${at === own.length - 1 ? ';' : ','}`;
    }),
    '',
  ]);
}
