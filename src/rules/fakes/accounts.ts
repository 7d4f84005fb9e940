import type { RowContext } from '../contract.js';
import type { Transform } from '../definition.js';
import type { KeyedRandom } from '../keyed/keyed-random.js';
import { asciiSize, DIGITS, LOWER_CASE, widthOf } from '../values/text.js';
import type { FakeContext, FakeType } from './fake-type.js';
import { vocabularyFor } from './locales.js';
import { requireWidth, substitute } from './substitute.js';
import type { Vocabulary } from './vocabulary.js';
import { characters, inOrder, listOf, literal, type Words } from './words.js';

/** Reserved by RFC 2606. */
const DOMAINS = ['@example.com', '@example.net', '@example.org'];
const TAG_ALPHABET = DIGITS + LOWER_CASE;
const TAG_CODES = Uint8Array.from(TAG_ALPHABET, (character) => character.charCodeAt(0));

// Two names, two separators, a tag of 51 bits and a domain make 40 characters.
const TAG_LENGTH = 10;
const NAME_LENGTH = 8;
const FOLLOWED_NAME_LENGTH = 24;
const FEWEST_NAMES = 150;

type Transliterate = (text: string) => string;

const keepLetters = (text: string): string => text.toLowerCase().replace(/[^a-z0-9]/g, '');
const loadTransliteration = async (): Promise<Transliterate> => (await import('any-ascii')).default;
const nameLists = new Map<string, string[]>();

async function asciiNames(vocabulary: Vocabulary, path: string): Promise<string[]> {
  const key = `${vocabulary.locale} ${path}`;
  if (!nameLists.has(key)) {
    let names = vocabulary.entries(path);
    if (names.some((name) => /[^ -~]/.test(name))) names = names.map(await loadTransliteration());
    const all = [...new Set(names.map(keepLetters))].filter((name) => name !== '');
    const short = all.filter((name) => name.length <= NAME_LENGTH);
    nameLists.set(key, short.length >= FEWEST_NAMES ? short : all.map((name) => name.slice(0, NAME_LENGTH)));
  }
  return nameLists.get(key)!;
}

/** One flat string from three draws: e-mails are the commonest rule on the largest tables. */
function drawTag(random: KeyedRandom): string {
  const first = random.below(36 ** 4);
  const second = random.below(36 ** 4);
  const third = random.below(36 ** 2);
  const code = (number: number): number => TAG_CODES[(number | 0) % 36]!;
  // prettier-ignore
  return String.fromCharCode(
    code(first), code(first / 36), code(first / 1296), code(first / 46656),
    code(second), code(second / 36), code(second / 1296), code(second / 46656),
    code(third), code(third / 36),
  );
}

/** The n-th letter takes the case of the original's n-th; the original's further letters wrap around. */
function inCaseOf(original: string, text: string): string {
  if (original === original.toUpperCase()) return text.toUpperCase();
  const result = [...text];
  const letters = [...result.keys()].filter((position) => result[position]! >= 'a');
  let count = 0;
  for (const character of letters.length > 0 ? original : '') {
    if (character !== character.toLowerCase()) {
      const position = letters[count++ % letters.length]!;
      const letter = result[position]!;
      result[position] = letter >= 'a' ? letter.toUpperCase() : letter.toLowerCase();
    } else if (character !== character.toUpperCase()) count++;
  }
  return result.join('');
}

/** Names give way before the tag does, since the tag keeps values distinct. */
function shortened(names: string, separator: string, tag: string, room: number): string {
  if (room <= TAG_LENGTH + 1) return (names[0]! + tag).slice(0, room);
  return names.slice(0, room - TAG_LENGTH - 1).replace(/[._]$/, '') + separator + tag;
}

type DrawName = (random: KeyedRandom, index: number, row: RowContext) => string;

async function nameSource(
  context: FakeContext,
  option: 'firstNameColumn' | 'lastNameColumn',
  names: readonly string[],
): Promise<DrawName> {
  const typed = context.options[option];
  if (typed === undefined) return (random) => names[random.below(names.length)]!;
  const column = context.read('masked', typed, `Option "${option}"`);
  const transliterate = await loadTransliteration();
  return (random, index, row) => {
    const spare = random.pick(names);
    return (
      keepLetters(transliterate(row.masked(column)[index] ?? '')).slice(0, FOLLOWED_NAME_LENGTH) || spare
    );
  };
}

async function account(
  context: FakeContext,
  separator: string,
  endings: readonly string[],
): Promise<Transform> {
  const { options, target } = context;
  const endingLength = endings[0]!.length;
  requireWidth('An e-mail address', target, endingLength + 1);
  const vocabulary = await vocabularyFor(context);
  const firstNames = await asciiNames(vocabulary, 'person.first_name');
  const lastNames = await asciiNames(vocabulary, 'person.last_name');
  const first = await nameSource(context, 'firstNameColumn', firstNames);
  const last = await nameSource(context, 'lastNameColumn', lastNames);
  const lengthOf = (column?: string): number => (column === undefined ? NAME_LENGTH : FOLLOWED_NAME_LENGTH);
  const longest = lengthOf(options.firstNameColumn) + lengthOf(options.lastNameColumn) + TAG_LENGTH + 2;
  const room = widthOf(target.type) - endingLength;
  const names = Math.min(firstNames.length * lastNames.length, 12 ** Math.max(1, room - TAG_LENGTH - 1));

  return substitute(target.type, {
    longest: asciiSize(longest + endingLength),
    variety: names * 36 ** Math.min(TAG_LENGTH, room - 1) * endings.length,
    trusted: true,
    variant: vocabulary.locale,
    seedOf: (value) => value.toLowerCase(),
    draw(random, value, index, row) {
      const person = first(random, index, row) + separator + last(random, index, row);
      const tag = drawTag(random);
      let local =
        person.length + TAG_LENGTH < room
          ? person + separator + tag
          : shortened(person, separator, tag, room);
      // A seed equal to the value was folded from it without change.
      if (random.seed !== value && value !== value.toLowerCase()) local = inCaseOf(value, local);
      return local + endings[random.below(endings.length)]!;
    },
  });
}

/** For templates, which have no original to follow. */
export async function accountWords(vocabulary: Vocabulary, kind: 'email' | 'user_name'): Promise<Words> {
  const separator = literal(kind === 'email' ? '.' : '_');
  return inOrder([
    listOf(await asciiNames(vocabulary, 'person.first_name')),
    separator,
    listOf(await asciiNames(vocabulary, 'person.last_name')),
    separator,
    characters(TAG_ALPHABET, TAG_LENGTH),
    ...(kind === 'email' ? [listOf(DOMAINS)] : []),
  ]);
}

const accountType = { kinds: ['text'], options: ['locale', 'firstNameColumn', 'lastNameColumn'] } as const;

export const ACCOUNT_TYPES: readonly FakeType[] = [
  {
    ...accountType,
    name: 'email',
    summary: "Two names and a tag at `example.com`, `.net` or `.org`, in the original's letter case.",
    synonyms: ['internet.email', 'internet.exampleemail', 'mail', 'emailaddress'],
    build: (context) => account(context, '.', DOMAINS),
  },
  {
    ...accountType,
    name: 'user_name',
    summary: "Two names and a tag, in the original's letter case.",
    synonyms: ['internet.username', 'login'],
    build: (context) => account(context, '_', ['']),
  },
];
