/** A ledger's JSON is ASCII, so that a database of any encoding can hold it. */
export function asAscii(value: unknown): string {
  const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value ?? null).replace(/[\u0080-\uffff]/g, escape);
}
