/** Whether SQL text has this name in it, quoted or not, in any letter case. It errs on the side of yes. */
export function mentions(sql: string, name: string): boolean {
  const escaped = name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/["`]|\\\]/g, '(?:$&){1,2}');
  return new RegExp(`(?<![\\p{L}\\d_$#])${escaped}(?![\\p{L}\\d_$#])`, 'iu').test(sql);
}

/** Those of the names that an expression uses, leaving aside its strings and the functions that it calls. */
export function columnsIn(expression: string, names: readonly string[]): string[] {
  const bare = expression.replace(/("[^"]*"|`[^`]*`|\[[^\]]*\])|'(?:[^']|'')*'|\w+\(/g, '$1 ');
  return names.filter((name) => mentions(bare, name));
}
