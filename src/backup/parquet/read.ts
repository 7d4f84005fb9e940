import { tableFromIPC, type Data, type DataType } from 'apache-arrow';
import type { Cell, NamedColumn } from '../../shared/column-type.js';
import { decodeColumn, formatOf } from './columns.js';
import { applyExactValues } from './exact-values.js';
import { withWasm } from './wasm.js';

/** One array of canonical text a column, or what is wrong. */
export function readParquet(bytes: Buffer, columns: NamedColumn[], rows: number): Cell[][] | string {
  let read: { stream: Uint8Array; metadata: Map<string, string> };
  try {
    read = withWasm((wasm) => {
      const schema = wasm.readSchema(bytes);
      const metadata = schema.metadata();
      schema.free();
      return { stream: wasm.readParquet(bytes, { batchSize: Math.max(rows, 1) }).intoIPCStream(), metadata };
    });
  } catch {
    return 'cannot be read as Parquet';
  }
  const table = tableFromIPC(read.stream);
  if (table.numRows !== rows) return `has ${table.numRows} rows instead of ${rows}`;
  const formats = columns.map(({ type }) => formatOf(type));
  const stored = table.schema.fields.map((field) => field.type as DataType);
  if (stored.length !== formats.length || !formats.every(({ type }, at) => isSameType(type, stored[at]!))) {
    return 'has other column types than the manifest gives';
  }
  const cells = formats.map((format, column) =>
    decodeColumn(
      format,
      table.batches.map((batch) => batch.data.children[column] as Data),
    ),
  );
  applyExactValues(cells, read.metadata);
  return cells;
}

/** By name, because Arrow's own comparison tells `Int32` from the `Int` of 32 bits that it reads back. */
function isSameType(a: { toString(): string }, b: { toString(): string }): boolean {
  return a.toString() === b.toString();
}
