import type { ColumnType } from '../../shared/column-type.js';
import { isOneOf, NUMBER_KINDS, SCALAR_KINDS, valueRule, type Transform } from '../definition.js';
import { substitute } from '../fakes/substitute.js';
import { withSuffix } from '../fakes/suffix.js';
import { charactersOf, LOWER_CASE, roomOf, sameText, UNBOUNDED, widthOf } from '../values/text.js';
import { scrambleEmail, scrambleNumber, scrambleRdn, scrambleString } from './scramble-text.js';
import { GROWING_ATTEMPT, typedScrambler } from './scramble-typed.js';

const SCRAMBLERS = { string: scrambleString, number: scrambleNumber, email: scrambleEmail, rdn: scrambleRdn };
const BLANK_LENGTH = 8;
const DRAWS = 16;

function scrambledText(shape: keyof typeof SCRAMBLERS, type: ColumnType): Transform {
  const scrambler = SCRAMBLERS[shape];
  const room = roomOf(type);
  const width = widthOf(type);
  const capacity = 10 ** Math.min(width, 15);
  return {
    mayKeep: false,
    fillsBlanks: true,
    distinct: { kind: 'retry', capacity, firstAttemptCapacity: Math.min(capacity, 26 ** 6) },
    mask(value, random) {
      for (let draw = 0; ; draw++) {
        // Text with nothing to scramble, such as "---", must change all the same.
        let mask =
          draw < DRAWS
            ? scrambler(value, random)
            : random.characters(LOWER_CASE, charactersOf(value).length || Math.min(width, BLANK_LENGTH));
        if (random.attempt >= GROWING_ATTEMPT && mask !== '') mask = withSuffix(mask, random, room);
        if (!sameText(mask, value)) return mask;
      }
    },
  };
}

export const scramble = valueRule({
  name: 'scramble',
  summary:
    'A letter for each letter and a digit for each digit, chosen by the whole value. Keeps case and punctuation, drops accents. A number keeps its size, a date moves by up to ten years, and other types get any value.',
  kinds: SCALAR_KINDS.filter((kind) => kind !== 'inet'),
  keepsUnique: true,
  options: {},
  types: [
    { name: 'string', summary: 'All letters and digits; the default.' },
    { name: 'number', summary: 'Also keeps a leading 0, and adds none.', kinds: ['text', ...NUMBER_KINDS] },
    { name: 'email', summary: 'Keeps the domain.', kinds: ['text'] },
    { name: 'rdn', summary: 'Keeps attribute names such as `CN=`.', kinds: ['text'] },
  ],
  otherType: (typed) => ({ text: 'string', phone: 'number' })[typed.toLowerCase()],
  build({ type = 'string', target }) {
    if (target.type.kind === 'text') return scrambledText(type as keyof typeof SCRAMBLERS, target.type);
    const { draw, variety } = typedScrambler(target.type);
    // With two values, a mask that always differs from its original gives the original away.
    const coinToss = variety <= 2;
    const transform = substitute(target.type, {
      draw: (random, value) => draw(value, random),
      longest: UNBOUNDED,
      variety,
      mayKeep: coinToss,
      // Most numbers of the size of one near the end of the type's range are beyond it.
      fallback: isOneOf(target.type.kind, NUMBER_KINDS) ? (random) => draw('', random) : undefined,
    });
    return { ...transform, seedsByRow: coinToss };
  },
});
