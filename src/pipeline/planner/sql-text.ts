import type { QueryPart } from '../../engines/table-plan.js';

// Just enough of SQL's syntax to tell code from strings, quoted names and comments.
const QUOTED_OR_COMMENT =
  /(?<![\w$])[eE]'(?:[^'\\]|\\.|'')*'|'(?:[^']|'')*'|"(?:[^"]|"")*"|--[^\n]*|\/\*.*?\*\/|(?<![\w$])\$(\w*)\$.*?\$\1\$/gs;

const VARIABLE = /%([A-Za-z_]\w*)%/g;
const NUMBER_OR_NAME = /^(\d+(\.\d+)?|[A-Za-z_]\w*(\.[A-Za-z_]\w*)*)$/;

interface Piece {
  text: string;
  isCode: boolean;
}

function piecesOf(sql: string): Piece[] {
  const pieces: Piece[] = [];
  let at = 0;
  for (const { 0: text, index } of sql.matchAll(QUOTED_OR_COMMENT)) {
    pieces.push({ text: sql.slice(at, index), isCode: true }, { text, isCode: false });
    at = index + text.length;
  }
  return [...pieces, { text: sql.slice(at), isCode: true }];
}

function asCode(value: string): string {
  if (NUMBER_OR_NAME.test(value)) return value;
  return /^-\d+(\.\d+)?$/.test(value) ? `(${value})` : `'${value.replaceAll("'", "''")}'`;
}

function withinQuotes(piece: string, value: string): string {
  if (piece.startsWith('"')) return value.replaceAll('"', '""');
  return (piece.startsWith("'") ? value : value.replaceAll('\\', '\\\\')).replaceAll("'", "''");
}

/**
 * Puts each `--set` value in place of its `%NAME%` so that it stays one value: escaped inside quotes,
 * and outside them as a string unless it is a number or a name.
 */
export function substitute(
  sql: string,
  variables: Readonly<Record<string, string>>,
): { sql: string; unset: string[]; unsafe: string[] } {
  const values = new Map(Object.entries(variables).map(([name, value]) => [name.toUpperCase(), value]));
  const unset: string[] = [];
  const unsafe: string[] = [];
  const replaced = piecesOf(sql).map(({ text, isCode }, at, pieces) => {
    if (!isCode && /^(--|\/\*)/.test(text)) return text;
    const isPattern = !isCode && /(like|similar\s+to|~~\*?)\s*$/i.test(pieces[at - 1]?.text ?? '');
    return text.replace(VARIABLE, (whole, name: string) => {
      const value = values.get(name.toUpperCase());
      if (value === undefined) {
        if (!isPattern && name === name.toUpperCase()) unset.push(name);
        return whole;
      }
      if (isCode) return asCode(value);
      if (!text.startsWith('$')) return withinQuotes(text, value);
      // The body of a function has quoting of its own, which cannot be known here.
      if (!/^[\w .:/@+-]*$/.test(value) || value.includes('--')) unsafe.push(name);
      return value;
    });
  });
  return { sql: replaced.join(''), unset, unsafe };
}

/** Splits a query at its `@Column` parameters, whose names are still as typed. */
export function splitAtParameters(query: string): QueryPart[] {
  return piecesOf(query.replace(/[\s;]+$/, '')).flatMap(({ text, isCode }): QueryPart[] =>
    isCode
      ? text.split(/(?<![@<^])@([\p{L}_][\p{L}\d_$]*)/u).map((part, at) => (at % 2 ? { column: part } : part))
      : [text],
  );
}
