import { groupBy } from '../shared/collections.js';
import type { ValueKind } from '../shared/column-type.js';
import type { Conventions, Kind } from './conventions/load.js';

/** A column, or a key in a document. */
export interface Field {
  name: string;
  type: ValueKind;
  comment?: string;
  /** Sampled, trimmed and not blank. */
  values?: readonly string[];
}

export interface Clue {
  kind: Kind;
  confidence: number;
  reason: string;
  /** It needs its surroundings to mean anything. */
  isWeak?: boolean;
}

export type ValueReader = (values: readonly string[], type: ValueKind) => Clue[];

export interface Verdict extends Clue {
  /** The name would say the same in any table. */
  byNameAlone: boolean;
}

interface NameMatch {
  kind: Kind;
  phrase: string;
  isWeak: boolean;
  /** The words that say whose it is: `billing` in `billing_city`. */
  owner: string[];
}

const CONFIDENCE = { name: 0.85, weakName: 0.75, comment: 0.7, columnsAround: 0.6, type: 0.6 };
const ADDRESS_KINDS = ['street_address', 'postal_code'];
const ADDRESS_OWNERS = ['address', 'billing', 'shipping', 'delivery', 'mailing'];
const FLAG_VALUE = /^(?:[01ynt]|f|yes|no|true|false)$/i;
const END_OF_SUBJECT = new Set([
  'of',
  'for',
  'in',
  'to',
  'that',
  'which',
  'when',
  'used',
  'from',
  'with',
  'as',
]);
const KEY_WORDS = new Set(['id', 'uuid', 'key', 'fk', 'number']);
const NEGATIONS = ['not', 'non', 'number'];

function isFiller({ fillers }: Conventions, word: string): boolean {
  return word.length === 1 || fillers.has(word) || /^\d/.test(word);
}

/** A name's last words say what it holds, so `billing_email` is an e-mail and `email_status` is not. */
function matchesOf(conventions: Conventions, words: readonly string[], type: ValueKind): NameMatch[] {
  const { named, people, flags } = conventions;
  const matches: NameMatch[] = [];
  for (let end = flags.has(words[0] ?? '') ? 0 : words.length; end > 0; end--) {
    const head = ` ${words.slice(0, end).join(' ')}`;
    for (let start = 0; start < end; start++) {
      for (const match of named.get(words.slice(start, end).join(' ')) ?? []) {
        const { types, notNames } = match.kind;
        if (!types.includes(type) || notNames.some((phrase) => head.endsWith(` ${phrase}`))) continue;
        const owner = [...words.slice(0, start), ...words.slice(end)];
        matches.push({ ...match, owner: owner.filter((word) => !isFiller(conventions, word)) });
      }
    }
    const last = words[end - 1]!;
    if (!isFiller(conventions, last) && !people.has(last)) break;
  }
  return matches;
}

function commentClues(conventions: Conventions, { comment, type }: Field): Clue[] {
  if (!comment) return [];
  const wordsOf = (text: string): readonly string[] => conventions.lexicon.wordsOf(text.slice(0, 500));
  const clue = (kind: Kind, phrase: string): Clue => ({
    kind,
    confidence: CONFIDENCE.comment,
    reason: `its comment says "${phrase}"`,
  });
  // In "Subject of the e-mail" and "E-mail of the buyer", what comes before the preposition counts.
  const opening = wordsOf(comment.split(/[.,;:(\n]/)[0]!);
  const stop = opening.findIndex((word, at) => END_OF_SUBJECT.has(word) && opening[at + 1] !== 'birth');
  const [match] = matchesOf(conventions, stop < 0 ? opening : opening.slice(0, stop), type).filter(
    ({ isWeak }) => !isWeak,
  );
  if (match) return [clue(match.kind, match.phrase)];
  const text = ` ${wordsOf(comment).join(' ')} `;
  // The lexicon reads "no" as "number".
  const says = (phrase: string): boolean =>
    text.includes(` ${phrase} `) &&
    ![...NEGATIONS, 'case'].some((word) => text.includes(` ${word} ${phrase} `));
  return conventions.kinds.flatMap((kind) => {
    const phrase = kind.types.includes(type) ? kind.comments.find(says) : undefined;
    return phrase === undefined ? [] : [{ ...clue(kind, phrase), confidence: CONFIDENCE.columnsAround }];
  });
}

/** `customer`, `customer_id`, `customer_no`, or in the order of Romance languages `id_cliente`. */
function refersToPerson({ people }: Conventions, words: readonly string[]): boolean {
  const isPerson = (at: number): boolean => people.has(words.at(at) ?? '');
  return isPerson(KEY_WORDS.has(words.at(-1) ?? '') ? -2 : -1);
}

/** Clues that agree add up, and the likeliest kind wins. */
function likeliest(clues: readonly Clue[]): Clue | undefined {
  return [...groupBy(clues, ({ kind }) => kind)]
    .map(([kind, own]) => ({
      kind,
      confidence: Math.min(0.99, 1 - own.reduce((doubt, { confidence }) => doubt * (1 - confidence), 1)),
      reason: own.map(({ reason }) => reason).join('; '),
    }))
    .sort((one, other) => other.confidence - one.confidence)[0];
}

/** What each field of a table, or of an object in a document, seems to hold. */
export function classify(
  conventions: Conventions,
  tableName: string,
  fields: readonly Field[],
  readValues?: ValueReader,
): (Verdict | undefined)[] {
  const { lexicon, people, things } = conventions;
  const meaningful = (name: string): string[] =>
    lexicon.wordsOf(name).filter((word) => !isFiller(conventions, word));
  const tableWords = meaningful(tableName);
  const subject = tableWords.at(-1) ?? '';
  const matches = fields.map(({ name, type }) => matchesOf(conventions, lexicon.wordsOf(name), type));
  const certain = matches.flatMap((own) => own.find(({ isWeak }) => !isWeak) ?? []);
  const holdsPeople = !things.has(subject) && certain.some(({ kind }) => kind.identifies);
  const isLinked =
    holdsPeople ||
    tableWords.some((word) => people.has(word)) ||
    fields.some(({ name }) => refersToPerson(conventions, lexicon.wordsOf(name)));

  function weakClue({ kind, phrase, owner }: NameMatch): Clue | undefined {
    const clue = (confidence: number, where: string): Clue => ({
      kind,
      confidence,
      reason: `its name says "${phrase}", ${where}`,
    });
    const last = owner.at(-1);
    // `monthly_income` is still an income, while a name or a place is that of whatever stands before it.
    const isQualified = !kind.identifies && !kind.context.includes('address') && !things.has(last ?? '');
    const isTables = last === undefined || last === subject || isQualified;
    if (kind.context.includes('address')) {
      const isBeside = certain.some(
        (other) => ADDRESS_KINDS.includes(other.kind.name) && other.owner.at(-1) === last,
      );
      if (isBeside || ADDRESS_OWNERS.includes(last ?? subject))
        return clue(CONFIDENCE.weakName, 'as part of an address');
    }
    if (kind.context.includes('person')) {
      if (people.has(last ?? subject)) return clue(CONFIDENCE.weakName, 'of a person');
      if (isTables && holdsPeople) return clue(CONFIDENCE.columnsAround, "beside a person's details");
    }
    return kind.context.includes('linked') && isTables && isLinked
      ? clue(CONFIDENCE.columnsAround, 'in a table that refers to people')
      : undefined;
  }

  const nameClue = (match: NameMatch): Clue | undefined =>
    match.isWeak
      ? weakClue(match)
      : { kind: match.kind, confidence: CONFIDENCE.name, reason: `its name says "${match.phrase}"` };

  return fields.map((field, at) => {
    const { type, values = [] } = field;
    const named = matches[at]!.map(nameClue).find((clue) => clue !== undefined);
    // `email` with Y and N in it is a choice, not an address. Shuffled kinds do hold such codes.
    const isFlag = values.length > 0 && values.every((value) => FLAG_VALUE.test(value));
    if (isFlag && named?.kind.rules[0]?.rule !== 'shuffle') return undefined;

    const words = meaningful(field.name).filter((word) => word !== 'name' && word !== 'title');
    const isOfThing = things.has(words.at(-1) ?? subject);
    const network = type === 'inet' && conventions.kinds.find(({ types }) => types.includes('inet'));
    const verdict = likeliest([
      ...(named ? [named] : []),
      ...commentClues(conventions, field),
      ...(readValues?.(values, type) ?? []).filter(
        ({ isWeak, kind }) => kind === named?.kind || !(isWeak && isOfThing),
      ),
      ...(network
        ? [{ kind: network, confidence: CONFIDENCE.type, reason: 'its type is a network address' }]
        : []),
    ]);
    return (
      verdict && {
        ...verdict,
        byNameAlone: verdict.kind === named?.kind && named.confidence === CONFIDENCE.name,
      }
    );
  });
}
