import type { RuleBook, RuleSpec } from '../rules/contract.js';
import { TEXT } from '../rules/values/text.js';
import type { Problem } from '../shared/findings.js';
import { holdsCredential, SECRET_FIX } from './rule-file/secrets.js';
import { placeOf, RULE_KEYS, type FileRule, type Rule } from './rule-set.js';
import { MaskwrightError } from '../shared/errors.js';

const MOST_LISTED = 50;

/** Several mistakes, shown a line each before the message. */
export class ListedError extends MaskwrightError {
  readonly details: string[];

  constructor(details: readonly string[], message: string) {
    super('refused', message);
    const more = details.length - MOST_LISTED;
    this.details = [...details.slice(0, MOST_LISTED), ...(more > 0 ? [`… and ${more} more.`] : [])];
  }
}

export function specOf({ rule, type, options }: Rule): RuleSpec {
  return { rule: rule ?? '', type, options };
}

export function listsOf(rules: readonly Rule[], book: RuleBook): string[] {
  return [...new Set(rules.flatMap((rule) => book.parse(specOf(rule)).rule?.lists ?? []))];
}

/** Faker's methods are looked up only when a rule is compiled, so it is, for a column of any text. */
async function fakerProblems(spec: RuleSpec, book: RuleBook): Promise<Problem[]> {
  const target = { schema: '', table: '', column: '', type: TEXT, nullable: true, rowColumns: [] };
  const { problems } = await book.compile(spec, target, { key: 'no value is masked with this key' });
  return problems.filter(({ code }) => code.endsWith('faker-path'));
}

async function mistakesOf(rule: Rule, book: RuleBook): Promise<string[]> {
  if (holdsCredential(rule)) return [`It holds a password, which is never stored. ${SECRET_FIX}`];
  if (RULE_KEYS.some((key) => String(rule[key]).includes('\0')))
    return ['It holds a NUL character. Remove that.'];
  // A rule that is switched off may be a draft.
  if (!rule.enabled) return [];
  if (!rule.rule?.trim()) return ['It names no rule. Write "keep" for a column that stays as it is.'];
  const { rule: parsed, problems } = book.parse(specOf(rule));
  if (parsed && /^template$|^fake .*\./.test(parsed.label))
    problems.push(...(await fakerProblems(specOf(rule), book)));
  return [
    ...problems.filter(({ severity }) => severity === 'error').map(({ message, fix }) => `${message} ${fix}`),
    ...(parsed && parsed.action.kind !== 'command' && !rule.table?.trim() ? ['It names no table.'] : []),
    ...(parsed && parsed.takes !== 'no-column' && !rule.column?.trim() ? ['It names no column.'] : []),
  ];
}

/** Finds all that is wrong with the rules whatever the database, and sets those rules apart. */
export async function checkRules(
  rules: readonly FileRule[],
  book: RuleBook,
  nameOf: (rule: Rule) => string = placeOf,
): Promise<{ sound: FileRule[]; mistakes: string[] }> {
  const sound: FileRule[] = [];
  const mistakes: string[] = [];
  for (const rule of rules) {
    const found = await mistakesOf(rule, book);
    if (found.length === 0) sound.push(rule);
    mistakes.push(...found.map((mistake) => `${rule.at} (${nameOf(rule)}): ${mistake}`));
  }
  return { sound, mistakes };
}
