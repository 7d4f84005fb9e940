/**
 * Rows as undecoded UTF-8 in canonical text (see `Cell`), free of any engine's escapes.
 * Field `column` of row `row` is `bytes[starts[i] .. ends[i])` with `i = row * columnCount + column`;
 * a start of -1 is NULL.
 */
export interface FieldRows {
  bytes: Buffer;
  rowCount: number;
  columnCount: number;
  starts: Int32Array;
  ends: Int32Array;
}
