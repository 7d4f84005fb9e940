import { isAscii } from 'node:buffer';
import type { Cell } from '../../shared/column-type.js';
import type { FieldRows } from '../../shared/field-rows.js';

// The text format of COPY: https://www.postgresql.org/docs/current/sql-copy.html
const TAB = 9;
const NEWLINE = 10;
const BACKSLASH = 92;
const LETTER_N = 78;
const UNESCAPED = new Uint8Array(256).map((_, byte) => byte);
for (const [letter, byte] of Object.entries({ b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 })) {
  UNESCAPED[letter.charCodeAt(0)] = byte;
}
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Above this, one string of the whole chunk costs more memory than it saves time. */
const WHOLE_TEXT_BYTES = 32 * 1024 * 1024;
/** Up to this, a loop is quicker than a call into Node. */
const SHORT_BYTES = 96;

/** Removes the escapes of `bytes[start..end)` in place, and returns its new end. */
function unescape(bytes: Buffer, start: number, end: number): number {
  let to = start;
  for (let from = start; from < end; from++) {
    const byte = bytes[from]!;
    bytes[to++] = byte === BACKSLASH ? UNESCAPED[bytes[++from]!]! : byte;
  }
  return to;
}

/** The output of COPY, with the place of each field. A field is decoded only when it is asked for. */
export class CopyRows {
  readonly rowCount: number;
  /** Field `i` starts at `bounds[i]`, and its separator is just before `bounds[i + 1]`. */
  private readonly bounds: Int32Array;
  private readonly escaped: Uint8Array;
  private text?: string | null;

  constructor(
    private readonly bytes: Buffer,
    private readonly columnCount: number,
    mostRows: number,
  ) {
    const bounds = (this.bounds = new Int32Array(mostRows * columnCount + 1));
    const escaped = (this.escaped = new Uint8Array(mostRows * columnCount));
    let field = 0;
    for (let at = 0, length = bytes.length; at < length; at++) {
      const byte = bytes[at]!;
      if (byte === TAB || byte === NEWLINE) bounds[++field] = at + 1;
      else if (byte === BACKSLASH) escaped[field] = 1;
    }
    this.rowCount = field / columnCount;
    if (!Number.isInteger(this.rowCount) || this.rowCount > mostRows) {
      throw new Error(`COPY gave ${field} fields for at most ${mostRows} rows of ${columnCount}`);
    }
  }

  private isNull(start: number, end: number): boolean {
    return end - start === 2 && this.bytes[start] === BACKSLASH && this.bytes[start + 1] === LETTER_N;
  }

  column(index: number): Cell[] {
    const { bytes, bounds, escaped, columnCount } = this;
    if (this.text === undefined) {
      this.text = bytes.length <= WHOLE_TEXT_BYTES && isAscii(bytes) ? bytes.toString('latin1') : null;
    }
    const { text } = this;
    const cells = new Array<Cell>(this.rowCount);
    for (let row = 0, field = index; row < cells.length; row++, field += columnCount) {
      const start = bounds[field]!;
      const end = bounds[field + 1]! - 1;
      if (!escaped[field]) {
        cells[row] = text === null ? bytes.toString('utf8', start, end) : text.slice(start, end);
      } else if (this.isNull(start, end)) {
        cells[row] = null;
      } else {
        const copy = Buffer.from(bytes.subarray(start, end));
        cells[row] = copy.toString('utf8', 0, unescape(copy, 0, copy.length));
      }
    }
    return cells;
  }

  /** COPY input of these rows, with some columns replaced and the others as they came. */
  withColumns(replaced: readonly (readonly Cell[] | undefined)[]): Buffer {
    const { bytes, bounds, columnCount } = this;
    const out = new CopyWriter(bytes.length + (bytes.length >> 2));
    for (let row = 0, field = 0; row < this.rowCount; row++) {
      for (let column = 0; column < columnCount; column++, field++) {
        const cells = replaced[column];
        if (cells) out.cell(cells[row] as Cell, column === columnCount - 1);
        else out.raw(bytes, bounds[field]!, bounds[field + 1]!);
      }
    }
    return out.finish();
  }

  /** Unescapes the bytes in place, so nothing else may be called afterwards. */
  intoFields(): FieldRows {
    const { bytes, bounds, escaped, rowCount, columnCount } = this;
    const starts = bounds.slice(0, rowCount * columnCount);
    const ends = new Int32Array(starts.length);
    for (let field = 0; field < starts.length; field++) {
      const start = bounds[field]!;
      const end = bounds[field + 1]! - 1;
      if (!escaped[field]) ends[field] = end;
      else if (this.isNull(start, end)) starts[field] = ends[field] = -1;
      else ends[field] = unescape(bytes, start, end);
    }
    return { bytes, rowCount, columnCount, starts, ends };
  }
}

class CopyWriter {
  private buffer: Buffer;
  private length = 0;

  constructor(capacity: number) {
    this.buffer = Buffer.allocUnsafe(capacity);
  }

  private reserve(bytes: number): void {
    if (this.length + bytes <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(Math.max(this.length + bytes + 1024, this.buffer.length * 1.5) >>> 0);
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }

  raw(source: Buffer, start: number, end: number): void {
    this.reserve(end - start);
    const { buffer } = this;
    let to = this.length;
    if (end - start > SHORT_BYTES) to += source.copy(buffer, to, start, end);
    else for (let from = start; from < end; from++) buffer[to++] = source[from]!;
    this.length = to;
  }

  cell(cell: Cell, endsRow: boolean): void {
    if (cell === null || cell.length > SHORT_BYTES || !this.plainAscii(cell)) {
      const text = cell === null ? '\\N' : cell.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char]!);
      this.reserve(Buffer.byteLength(text) + 1);
      this.length += this.buffer.write(text, this.length);
    }
    this.buffer[this.length++] = endsRow ? NEWLINE : TAB;
  }

  /** Writes the text if it needs neither escapes nor encoding. */
  private plainAscii(text: string): boolean {
    this.reserve(text.length + 1);
    const { buffer, length } = this;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < 32 || code > 126 || code === BACKSLASH) return false;
      buffer[length + at] = code;
    }
    this.length += text.length;
    return true;
  }

  finish(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}

/** COPY input from one array of cells a column. */
export function encodeColumns(columns: readonly (readonly Cell[])[]): Buffer {
  const rowCount = columns[0]?.length ?? 0;
  const out = new CopyWriter(rowCount * columns.length * 16);
  for (let row = 0; row < rowCount; row++) {
    for (let column = 0; column < columns.length; column++) {
      out.cell(columns[column]![row] as Cell, column === columns.length - 1);
    }
  }
  return out.finish();
}
