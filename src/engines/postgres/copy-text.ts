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
/** Anything but printable ASCII, or a backslash. */
const NOT_PLAIN = /[^ -[\]-~]/;

/** Above this, one string of the whole chunk costs more memory than it saves time. */
const WHOLE_TEXT_BYTES = 32 * 1024 * 1024;

/** Removes the escapes of `bytes[start..end)` in place, and returns its new end. */
function unescape(bytes: Buffer, start: number, end: number): number {
  let to = start;
  for (let from = start; from < end; from++) {
    const byte = bytes[from]!;
    bytes[to++] = byte === BACKSLASH ? UNESCAPED[bytes[++from]!]! : byte;
  }
  return to;
}

/** Stores the place after each tab and line end in `bounds`, from index 1, and returns how many there are. */
function findSeparators(bytes: Buffer, bounds: Int32Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let found = 0;
  let at = 0;
  // Four bytes at a time: the top bit of each byte of `low` says that it is below 11.
  for (const last = bytes.length - 4; at <= last; at += 4) {
    const word = view.getInt32(at, true);
    for (let low = ~(((word & 0x7f7f7f7f) + 0x75757575) | word) & 0x80808080; low !== 0; low &= low - 1) {
      const place = at + ((31 - Math.clz32(low & -low)) >> 3);
      if (bytes[place]! >= TAB) bounds[++found] = place + 1;
    }
  }
  for (; at < bytes.length; at++) if (bytes[at] === TAB || bytes[at] === NEWLINE) bounds[++found] = at + 1;
  return found;
}

/** A cell as a field, with one character for each of its UTF-8 bytes. */
function fieldOf(cell: Cell): string {
  if (cell === null) return '\\N';
  if (!NOT_PLAIN.test(cell)) return cell;
  return Buffer.from(cell.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char]!)).toString('latin1');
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
    const field = findSeparators(bytes, bounds);
    for (let at = bytes.indexOf(BACKSLASH), within = 0; at >= 0 && within < field;) {
      while (bounds[within + 1]! <= at) within++;
      escaped[within++] = 1;
      at = bytes.indexOf(BACKSLASH, bounds[within]);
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
    // Slicing one string is quicker than decoding each field.
    if (this.text === undefined)
      this.text = bytes.length <= WHOLE_TEXT_BYTES && isAscii(bytes) ? bytes.toString('latin1') : null;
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

/** COPY input from one array of cells a column. */
export function encodeColumns(columns: readonly (readonly Cell[])[]): Buffer {
  const lines = (columns[0] ?? []).map(
    (_, row) => `${columns.map((cells) => fieldOf(cells[row] as Cell)).join('\t')}\n`,
  );
  return Buffer.from(lines.join(''), 'latin1');
}
