import { ibanCheckDigits, luhnDigit } from '../values/check-digits.js';
import { digitsOf } from '../values/text.js';

export const FINDABLE = ['email', 'phone', 'credit_card', 'iban'] as const;

export interface Found {
  start: number;
  end: number;
  kind: (typeof FINDABLE)[number];
}

// Every repetition is bounded, so the search is linear in the text.
const LOCAL = String.raw`[\p{L}\p{N}_.%+'-]`;
const LABEL = String.raw`[\p{L}\p{N}-]{1,63}`;
const EMAIL = new RegExp(
  String.raw`(?<![\p{L}\p{N}])[\p{L}\p{N}_]${LOCAL}{0,127}@${LABEL}(?:\.${LABEL}){1,8}`,
  'gu',
);
const IBAN = /\b[A-Z]{2}\d\d(?: ?[A-Z\d]){11,30}/gi;
const DATE_OR_AMOUNT = String.raw`(?:(?:19|20)\d\d-[01]\d-[0-3]\d|[0-3]?\d[./][0-3]?\d[./](?:19|20)\d\d|\d{1,12}\.\d\d)(?![.-]?\d)`;
const NUMBER = new RegExp(
  String.raw`(?<!\d)(?:(${DATE_OR_AMOUNT})|\+?\(?\d(?:(?:[ ./-]|\) ?| ?\(|\)-| - )?\d){6,39})`,
  'g',
);

/** The pattern runs on into the next word, so the check digits decide where the IBAN ends. */
function ibanLength(candidate: string): number | undefined {
  for (let length = candidate.length; length >= 15; length--) {
    if (candidate[length - 1] === ' ' || (candidate[length] ?? ' ') !== ' ') continue;
    const compact = candidate.slice(0, length).replaceAll(' ', '');
    if (
      compact.length >= 15 &&
      ibanCheckDigits(compact.slice(0, 2), compact.slice(4)) === compact.slice(2, 4)
    )
      return length;
  }
  return undefined;
}

function isCard(number: string): boolean {
  const digits = digitsOf(number);
  return (
    /^[\d -]+$/.test(number) &&
    digits.length >= 13 &&
    digits.length <= 19 &&
    luhnDigit(digits.slice(0, -1)) === Number(digits.at(-1))
  );
}

/** Finds may overlap. Seven or more digits count as a phone number unless they are a card, a date or an amount. */
export function findIdentifiers(text: string): Found[] {
  const found: Found[] = [];
  const add = (kind: Found['kind'], start: number, length: number): void => {
    found.push({ kind, start, end: start + length });
  };
  if (text.includes('@'))
    for (const match of text.matchAll(EMAIL)) add('email', match.index, match[0].length);
  if (!/\d/.test(text)) return found;
  for (let match = IBAN.exec(text); match; match = IBAN.exec(text)) {
    const length = ibanLength(match[0]);
    if (length !== undefined) add('iban', match.index, length);
    IBAN.lastIndex = match.index + (length ?? 4);
  }
  for (const { 0: number, 1: harmless, index } of text.matchAll(NUMBER)) {
    if (harmless === undefined) add(isCard(number) ? 'credit_card' : 'phone', index, number.length);
  }
  return found;
}

/** Lower case with every character in its place. */
export function searchable(text: string): string {
  return text.replaceAll('İ', 'i').toLowerCase().replaceAll('ς', 'σ');
}

/** Scripts that are written without spaces have no edges of words to look for. */
const WORD_CHARACTER = /(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}])[\p{L}\p{N}]/u;

/** Where `word` stands by itself in `text`; both come from `searchable`. */
export function findWord(text: string, word: string): number[] {
  const joined = (at: number): boolean =>
    WORD_CHARACTER.test(text[at - 1] ?? '') && WORD_CHARACTER.test(text[at] ?? '');
  const starts: number[] = [];
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
    if (!joined(at) && !joined(at + word.length)) starts.push(at);
  }
  return starts;
}
