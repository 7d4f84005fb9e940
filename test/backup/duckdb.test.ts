import { DuckDBInstance } from '@duckdb/node-api';
import { expect, it, onTestFinished } from 'vitest';
import { openRunBackup } from '../../src/backup/index.js';
import type { NamedColumn } from '../../src/shared/column-type.js';
import { addressAt, column, scratchFolder, writeTable } from './fixtures.js';

async function query(sql: string): Promise<unknown[][]> {
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  onTestFinished(() => {
    connection.closeSync();
    instance.closeSync();
  });
  return (await connection.runAndReadAll(sql)).getRowsJson();
}

/** The column, its text, and DuckDB's type and literal for the same value. */
// prettier-ignore
const COLUMNS: [NamedColumn, string, string, string?][] = [
  [column('small', 'integer', { bits: 16 }), '-32768', 'SMALLINT'],
  [column('medium', 'integer', { bits: 32 }), '2147483647', 'INTEGER'],
  [column('big', 'integer', { bits: 64 }), '-9007199254740993', 'BIGINT'],
  [column('price', 'decimal', { precision: 12, scale: 2 }), '-1234567.89', 'DECIMAL(12,2)'],
  [column('wide', 'decimal', { precision: 38, scale: 1 }), `-${'123456789'.repeat(4)}0.5`, 'DECIMAL(38,1)'],
  [column('hundreds', 'decimal', { precision: 3, scale: -2 }), '12300', 'DECIMAL(5,0)'],
  [column('tiny', 'decimal', { precision: 2, scale: 5 }), '0.00012', 'DECIMAL(5,5)'],
  [column('wider', 'decimal', { precision: 39, scale: 0 }), '1', 'VARCHAR'],
  [column('free', 'decimal'), '1.500', 'VARCHAR'],
  [column('single', 'float', { bits: 32 }), '0.1', 'FLOAT'],
  [column('twice', 'float', { bits: 64 }), '1e+30', 'DOUBLE'],
  [column('flag', 'boolean'), 't', 'BOOLEAN'],
  [column('born', 'date'), '2024-02-29', 'DATE'],
  [column('ides', 'date'), '0044-03-15 BC', 'DATE', '0044-03-15 (BC)'],
  [column('seen', 'timestamp'), '1969-12-31 23:59:59.000001', 'TIMESTAMP'],
  [column('far', 'timestamp'), '12024-01-15 14:37:22.5', 'TIMESTAMP'],
  [column('fine', 'timestamp', { scale: 9 }), '2024-01-15 14:37:22.123456789', 'TIMESTAMP_NS'],
  [column('paid', 'timestamptz'), '2024-01-15 14:37:22.25+00', 'TIMESTAMP WITH TIME ZONE'],
  [column('local', 'timestamptz'), '2024-01-15 01:37:22.25+05:30', 'TIMESTAMP WITH TIME ZONE'],
  [column('zoned', 'timestamptz'), '2024-01-15 23:00:00-03:30[America/St_Johns]', 'TIMESTAMP WITH TIME ZONE', '2024-01-16 02:30:00+00'],
  [column('photo', 'binary'), '\\x00ff', 'BLOB', '\\x00\\xFF'],
  [column('note', 'text'), 'Zoë', 'VARCHAR'],
  [column('uuid', 'uuid'), 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', 'VARCHAR'],
];

it('reads all parts of a table with the right types and values', async () => {
  const backup = await openRunBackup(addressAt(scratchFolder()), {});
  const columns = COLUMNS.map(([each]) => each);
  const chunks = [COLUMNS.map(() => []), COLUMNS.map(() => [null]), COLUMNS.map(([, text]) => [text, text])];
  await writeTable(backup, columns, chunks);
  const parts = `'${backup.location}/data/public.customers/*.parquet'`;

  const described = await query(`DESCRIBE FROM ${parts}`);
  expect(described.map(([name, type]) => [name, type])).toEqual(
    COLUMNS.map(([{ name }, , type]) => [name, type]),
  );
  const matches = COLUMNS.map(
    ([{ name }, text, type, literal = text]) => `count(*) FILTER ("${name}" = '${literal}'::${type})`,
  );
  expect(await query(`SELECT count(*), ${matches.join(', ')} FROM ${parts}`)).toEqual([
    ['3', ...COLUMNS.map(() => '2')],
  ]);
});

it("shows NULL for what a type cannot hold, and the value in the part's metadata", async () => {
  const backup = await openRunBackup(addressAt(scratchFolder()), {});
  await writeTable(backup, [column('until', 'date')], [[['infinity', '2024-01-15', 'infinity']]], {
    name: 'Odd [name]*',
  });
  const parts = `'${backup.location}/data/*/*.parquet'`;

  expect(await query(`FROM ${parts}`)).toEqual([[null], ['2024-01-15'], [null]]);
  expect(
    await query(`SELECT decode(value) FROM parquet_kv_metadata(${parts}) WHERE key = 'maskwright.exact'`),
  ).toEqual([['[{"column":0,"text":"infinity","rows":[0,2]}]']]);
});
