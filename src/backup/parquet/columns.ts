import { Binary, Bool, makeData, Utf8, type Data, type DataType } from 'apache-arrow';
import type { Cell, ColumnType } from '../../shared/column-type.js';
import type { FieldRows } from '../../shared/field-rows.js';
import type { Fit, FixedCodec } from './codec.js';
import { decimalCodec, floatCodec, integerCodec } from './number-codecs.js';
import { dateCodec, timestampCodec } from './time-codecs.js';

/** Readers such as DuckDB turn wider decimals into floats, so text serves them better. */
const MAX_DECIMAL_DIGITS = 38;
/** Below this a loop is faster than a call into `Buffer.copy`. */
const SHORT_COPY_BYTES = 96;
const TRUE = 0x74;
const FALSE = 0x66;
const BACKSLASH = 0x5c;
const LETTER_X = 0x78;
const HEX_DIGITS = new Int8Array(256).fill(-1);
for (const [value, digit] of [...'0123456789abcdef'].entries()) HEX_DIGITS[digit.charCodeAt(0)] = value;

/** Fills the Arrow buffers of one column. `write` is called for each field that is not NULL, in order. */
interface ColumnWriter {
  write(start: number, end: number, row: number): Fit;
  buffers: { data: Uint8Array; valueOffsets?: Int32Array };
}

/** How one type of column is held in Arrow. It depends on the type alone, so all parts agree. */
export interface ColumnFormat {
  type: DataType;
  writer(rows: FieldRows, column: number): ColumnWriter;
  reader(data: Data): (row: number) => string;
}

export function formatOf({ kind, bits, precision, scale }: ColumnType): ColumnFormat {
  switch (kind) {
    case 'boolean':
      return booleanFormat;
    case 'binary':
      return binaryFormat;
    case 'integer':
      return fixedFormat(integerCodec(bits ?? 64));
    case 'float':
      return fixedFormat(floatCodec(bits === 32 ? 32 : 64));
    case 'decimal':
      return precision ? decimalFormat(precision, scale ?? 0) : textFormat;
    case 'date':
      return fixedFormat(dateCodec());
    case 'timestamp':
    case 'timestamptz':
      return fixedFormat(timestampCodec((scale ?? 6) > 6 ? 9 : 6, kind === 'timestamptz'));
    default:
      return textFormat;
  }
}

/** Calls `keepExact` for each field whose text the typed column would not give back. */
export function encodeColumn(
  format: ColumnFormat,
  rows: FieldRows,
  column: number,
  keepExact: (row: number, text: string) => void,
): Data {
  const { bytes, starts, ends, rowCount, columnCount } = rows;
  const writer = format.writer(rows, column);
  const offsets = writer.buffers.valueOffsets;
  const nullBitmap = new Uint8Array(Math.ceil(rowCount / 8));
  let nullCount = 0;
  for (let row = 0, field = column; row < rowCount; row++, field += columnCount) {
    const start = starts[field]!;
    const fit = start < 0 ? 'none' : writer.write(start, ends[field]!, row);
    if (fit !== 'exact' && start >= 0) keepExact(row, bytes.toString('utf8', start, ends[field]));
    if (fit !== 'none') {
      nullBitmap[row >> 3]! |= 1 << (row & 7);
    } else {
      nullCount++;
      if (offsets) offsets[row + 1] = offsets[row]!;
    }
  }
  return makeData({ type: format.type, length: rowCount, nullCount, nullBitmap, ...writer.buffers });
}

export function decodeColumn(format: ColumnFormat, chunks: readonly Data[]): Cell[] {
  const cells: Cell[] = [];
  for (const data of chunks) {
    const read = format.reader(data);
    for (let row = 0; row < data.length; row++) cells.push(data.getValid(row) ? read(row) : null);
  }
  return cells;
}

/** Parquet needs `0 <= scale <= precision`; a column outside that gets the narrowest type that holds it. */
function decimalFormat(precision: number, scale: number): ColumnFormat {
  const digits = scale < 0 ? precision - scale : Math.max(precision, scale);
  return digits > MAX_DECIMAL_DIGITS ? textFormat : fixedFormat(decimalCodec(digits, Math.max(scale, 0)));
}

function fixedFormat(codec: FixedCodec): ColumnFormat {
  return {
    type: codec.type,
    writer({ bytes, rowCount }) {
      const data = new Uint8Array(rowCount * codec.width);
      const values = new DataView(data.buffer);
      return {
        write: (start, end, row) => codec.write(bytes, start, end, values, row * codec.width),
        buffers: { data },
      };
    },
    reader(data) {
      const { buffer, byteOffset, byteLength } = valueBytes(data);
      const values = new DataView(buffer, byteOffset, byteLength);
      return (row) => codec.read(values, row * codec.width);
    },
  };
}

const booleanFormat: ColumnFormat = {
  type: new Bool(),
  writer({ bytes, rowCount }) {
    const data = new Uint8Array(Math.ceil(rowCount / 8));
    const write = (start: number, end: number, row: number): Fit => {
      if (end !== start + 1 || (bytes[start] !== TRUE && bytes[start] !== FALSE)) return 'none';
      if (bytes[start] === TRUE) data[row >> 3]! |= 1 << (row & 7);
      return 'exact';
    };
    return { write, buffers: { data } };
  },
  reader(data) {
    const bits = valueBytes(data);
    return (row) => (bits[row >> 3]! & (1 << (row & 7)) ? 't' : 'f');
  },
};

const textFormat: ColumnFormat = {
  type: new Utf8(),
  writer(rows, column) {
    const { bytes } = rows;
    const data = new Uint8Array(columnBytes(rows, column));
    const valueOffsets = new Int32Array(rows.rowCount + 1);
    const write = (start: number, end: number, row: number): Fit => {
      let to = valueOffsets[row]!;
      valueOffsets[row + 1] = to + end - start;
      if (end - start > SHORT_COPY_BYTES) bytes.copy(data, to, start, end);
      else for (let from = start; from < end; from++) data[to++] = bytes[from]!;
      return 'exact';
    };
    return { write, buffers: { data, valueOffsets } };
  },
  // Arrow's own getter would drop a leading byte-order mark.
  reader: (data) => sliceReader(data, 'utf8', ''),
};

const binaryFormat: ColumnFormat = {
  type: new Binary(),
  writer(rows, column) {
    const { bytes } = rows;
    const data = new Uint8Array(columnBytes(rows, column) >> 1);
    const valueOffsets = new Int32Array(rows.rowCount + 1);
    const write = (start: number, end: number, row: number): Fit => {
      if (end === start || (end - start) % 2 !== 0) return 'none';
      if (bytes[start] !== BACKSLASH || bytes[start + 1] !== LETTER_X) return 'none';
      let to = valueOffsets[row]!;
      for (let from = start + 2; from < end; from += 2) {
        const byte = (HEX_DIGITS[bytes[from]!]! << 4) | HEX_DIGITS[bytes[from + 1]!]!;
        if (byte < 0) return 'none';
        data[to++] = byte;
      }
      valueOffsets[row + 1] = to;
      return 'exact';
    };
    return { write, buffers: { data, valueOffsets } };
  },
  reader: (data) => sliceReader(data, 'hex', '\\x'),
};

function columnBytes({ starts, ends, rowCount, columnCount }: FieldRows, column: number): number {
  let total = 0;
  for (let field = column; field < rowCount * columnCount; field += columnCount) {
    if (starts[field]! >= 0) total += ends[field]! - starts[field]!;
  }
  return total;
}

function valueBytes(data: Data): Buffer {
  const { buffer, byteOffset, byteLength } = data.values as ArrayBufferView;
  return Buffer.from(buffer, byteOffset, byteLength);
}

function sliceReader(data: Data, encoding: BufferEncoding, prefix: string): (row: number) => string {
  const bytes = valueBytes(data);
  const offsets = data.valueOffsets as Int32Array;
  return (row) => prefix + bytes.toString(encoding, offsets[row], offsets[row + 1]);
}
