import type { Cell } from '../../shared/column-type.js';
import { DATE_KINDS } from '../definition.js';
import { momentText, parseMoment } from '../values/dates.js';
import { asciiSize } from '../values/text.js';
import { boundsProblem, fromLocale, type FakeOptions, type FakeType } from './fake-type.js';
import { requireWidth, substitute } from './substitute.js';
import type { Sex } from './vocabulary.js';
import { longestOf } from './words.js';

const EARLIEST_BIRTH = '1940-01-01';
const LATEST_BIRTH = '2005-12-31';
const MOST_CACHED_DAYS = 100_000;

function sexOf(cell: Cell | undefined): Sex | undefined {
  const text = cell?.trim().toLowerCase();
  if (text === 'f' || text === 'female') return 'female';
  return text === 'm' || text === 'male' ? 'male' : undefined;
}

function personName(placeholder: string): FakeType['build'] {
  return fromLocale((vocabulary, { options, read }) => {
    const anyone = vocabulary.placeholder(placeholder);
    if (options.genderColumn === undefined) return anyone;
    const column = read('original', options.genderColumn, 'Option "genderColumn"');
    const bySex = {
      female: vocabulary.placeholder(placeholder, 'female'),
      male: vocabulary.placeholder(placeholder, 'male'),
    };
    return {
      variety: anyone.variety,
      longest: longestOf([anyone.longest, bySex.female.longest, bySex.male.longest]),
      draw(random, _value, index, row) {
        const sex = sexOf(row.original(column)[index]);
        return (sex ? bySex[sex] : anyone).draw(random);
      },
    };
  });
}

function birthDays({ min = EARLIEST_BIRTH, max = LATEST_BIRTH }: FakeOptions): {
  first: number;
  count: number;
} {
  const first = parseMoment(String(min))?.day ?? NaN;
  return { first, count: (parseMoment(String(max))?.day ?? NaN) - first + 1 };
}

const birthDate: FakeType = {
  name: 'birth_date',
  summary: `A date from \`min\` (${EARLIEST_BIRTH}) to \`max\` (${LATEST_BIRTH}).`,
  synonyms: ['dateofbirth', 'dob', 'birthday'],
  kinds: [...DATE_KINDS, 'text'],
  options: ['min', 'max'],
  check: (options) => (birthDays(options).count > 0 ? [] : [boundsProblem('dates such as 1970-01-31')]),
  build({ options, target }) {
    const { first, count } = birthDays(options);
    const textOf = (offset: number): string =>
      momentText({ day: first + offset, second: 0, fraction: '' }, target.type);
    const length = Math.max(textOf(0).length, textOf(count - 1).length);
    requireWidth('A date', target, length);
    const texts = new Array<string | undefined>(Math.min(count, MOST_CACHED_DAYS)).fill(undefined);
    // Seeded and compared by the day alone, so that a date and a timestamp of one birth agree.
    const dayIn = (value: string): string =>
      value.length > 10 && value[13] === ':' ? value.slice(0, 10) : value;
    return substitute(target.type, {
      longest: asciiSize(length),
      variety: count,
      trusted: true,
      seedOf: dayIn,
      draw(random, value) {
        for (;;) {
          const offset = random.below(count);
          const text = offset < texts.length ? (texts[offset] ??= textOf(offset)) : textOf(offset);
          if (count === 1 || dayIn(text) !== dayIn(value)) return text;
        }
      },
    });
  },
};

const nameType = { kinds: ['text'], options: ['locale', 'genderColumn'] } as const;

export const PERSON_TYPES: readonly FakeType[] = [
  {
    ...nameType,
    name: 'first_name',
    summary: 'A first name.',
    synonyms: ['person.firstname', 'givenname'],
    build: personName('person.firstName'),
  },
  {
    ...nameType,
    name: 'last_name',
    summary: 'A last name.',
    synonyms: ['person.lastname', 'surname'],
    build: personName('person.lastName'),
  },
  {
    ...nameType,
    name: 'full_name',
    summary: "A first and a last name, in the locale's order.",
    synonyms: ['person.fullname', 'name'],
    build: personName('person.fullName'),
  },
  birthDate,
  {
    name: 'company',
    summary: 'The name of a company.',
    synonyms: ['company.name', 'employer'],
    kinds: ['text'],
    options: ['locale'],
    build: fromLocale((vocabulary) => vocabulary.placeholder('company.name')),
  },
  {
    name: 'job_title',
    summary: 'A job title.',
    synonyms: ['person.jobtitle'],
    kinds: ['text'],
    options: ['locale'],
    build: fromLocale((vocabulary) => vocabulary.placeholder('person.jobTitle')),
  },
];
