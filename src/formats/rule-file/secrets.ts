import type { Rule } from '../rule-set.js';

/** None matches a `%NAME%` variable, or `SET password = '…'`, which masks a column. */
const CREDENTIALS = [
  /\w:\/\/[^\s:/@'"]{1,200}:(?!%\w+%@)[^\s/@'"]{1,200}@/,
  /\b(?:password|identified\s+by)\s+\\?['"](?!%\w+%)[^'"]/i,
  /\bidentified\s+by\s+\w/i,
  /\bwith\s+password\s*=\s*N?'(?!%\w+%)/i,
  /\b(?:host|dbname|user|uid|user id|server|data source)=[^']{0,300}\b(?:password|pwd)=(?!%\w+%)[^\s;']/i,
];

export const SECRET_FIX = 'Write %NAME% in its place, and give the value to the run with --set NAME=VALUE.';

/** Whether a rule's SQL or options hold what looks like the password of a login. */
export function holdsCredential({ options, condition, description }: Rule): boolean {
  // Prose may well speak of a password, so only the first and last patterns apply to it.
  const inProse = [CREDENTIALS[0]!, CREDENTIALS.at(-1)!].some((pattern) => pattern.test(description ?? ''));
  return (
    inProse || CREDENTIALS.some((pattern) => pattern.test(options ?? '') || pattern.test(condition ?? ''))
  );
}
