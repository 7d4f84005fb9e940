import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileRegex, compileWithRe2 } from '../../src/rules/values/linear-regex.js';
import { mask, spec } from './support.js';

const groups = '(\\d{3})-(\\d{3})-(\\d{4})';

test.each([
  ['mask_first', { count: 2 }, 'Hello', '**llo'],
  ['mask_last', { count: 2 }, 'Hello', 'Hel**'],
  ['keep_first', { count: 2 }, 'Hello', 'He***'],
  ['keep_last', { count: 2 }, 'Hello', '***lo'],
  ['keep_last', { count: 2, char: '█' }, 'Hello', '███lo'],
  ['mask_middle', { first: 2, last: 2 }, 'Hello', 'He*lo'],
  ['mask_range', { start: 1, length: 3 }, 'Hello', 'H***o'],
  ['mask_percent', { percent: 50, from: 'end' }, 'HelloWorld', 'Hello*****'],
  ['mask_percent', { percent: 25, from: 'start' }, 'HelloWorld', '***loWorld'],
  ['mask_percent', { percent: 40, from: 'middle' }, 'HelloWorld', 'Hel****rld'],
  ['mask_email', {}, 'user@example.com', 'us**@example.com'],
  ['mask_phone', { last: 4 }, '+1 (555) 123-4567', '+* (***) ***-4567'],
  ['mask_card', {}, '4532123456789012', '4532********9012'],
  ['mask_card', {}, '4532 1234 5678 9012', '4532 **** **** 9012'],
  ['mask_iban', {}, 'GB82WEST12345698765432', `GB82${'*'.repeat(14)}5432`],
  ['mask_template', { template: 'XXX-XX-{4}' }, '123-45-6789', 'XXX-XX-6789'],
  ['mask_template', { template: '<{1}-X-{2}>' }, '123-45-6789', '<1-X-89>'],
  ['mask_template', { template: 'XXX' }, '123', 'XXX'],
  ['mask_class', { class: 'digits' }, 'Code: ABC123', 'Code: ABC***'],
  ['mask_class', { class: 'letters' }, 'Zoe\u0308 Жук 1', '*** *** 1'],
  ['keep_chars', { chars: '0123456789' }, 'Card: 1234-5678', '12345678'],
  ['remove_chars', { chars: '-_ ' }, '123-456-789', '123456789'],
  ['shorten', { length: 5, suffix: '…' }, 'HelloWorld', 'Hell…'],
  ['shorten', { length: 5, keepShort: true }, 'Hi', 'Hi'],
  ['regex_replace', { pattern: '\\d', with: 'X' }, 'Order123', 'OrderXXX'],
  ['regex_replace', { pattern: '(o+)r', with: '$1$$', ignoreCase: true }, 'Order', 'O$der'],
  ['regex_mask_group', { pattern: groups, group: 2 }, '555-123-4567', '555-***-4567'],
  ['regex_mask_group', { pattern: 'id=(\\S*)' }, 'id=😀1 id=22', 'id=** id=**'],
])('%s %j masks %s as %s', async (rule, options, value, expected) => {
  expect(await mask(spec(rule, options), value)).toBe(expected);
});

test.each([
  ['keep_first', { count: 2 }, 'Hi', '**'],
  ['keep_last', { count: 4 }, 'Hi', '**'],
  ['mask_middle', { first: 2, last: 2 }, 'Hell', '****'],
  ['mask_range', { start: 5, length: 1 }, 'Hello', '*****'],
  ['mask_email', {}, 'me@example.com', '**@example.com'],
  ['mask_email', {}, 'no address', '**********'],
  ['mask_phone', {}, '45-67', '**-**'],
  ['mask_card', {}, '1234 5678', '**** ****'],
  ['mask_template', { template: 'XX-{4}' }, '6789', 'XX-****'],
  ['shorten', { length: 5 }, 'Hello', '*****'],
  ['regex_mask_group', { pattern: groups }, 'none', '****'],
])('%s %j masks %s whole, since all of it would be kept', async (rule, options, value, expected) => {
  expect(await mask(spec(rule, options), value)).toBe(expected);
});

test('a pattern that would backtrack without end gives its answer', async () => {
  const value = `${'a'.repeat(5000)}!`;
  expect(await mask(spec('regex_replace', { pattern: '^(a+)+$', with: '' }), value)).toBe(value);
});

test('simple patterns mean the same in the built-in engine as in RE2', async () => {
  const piece = fc.constantFrom(
    '\\d',
    '\\D',
    '\\w{2}',
    '\\W',
    'a',
    '-',
    '[a-c1]',
    '[^a]',
    '\\.',
    '\\$',
    '(\\d)',
    '(a\\D)',
    '(\\w+)',
    '\\d+',
    '^',
    '$',
  );
  const joined = (part: fc.Arbitrary<string>, maxLength: number) =>
    fc.array(part, { minLength: 1, maxLength }).map((all) => all.join(''));
  const texts = fc.array(joined(fc.constantFrom('a', 'b', '1', '2', '-', '.', '$', '\n', 'é', '😀'), 8), {
    minLength: 10,
  });
  await fc.assert(
    fc.asyncProperty(joined(piece, 3), texts, async (pattern, values) => {
      const results = [await compileRegex(pattern, false), await compileWithRe2(pattern, false)].map(
        (regex) =>
          values.map((value) => [
            regex.replaceAll(value, `<$&$$${regex.groupCount ? '$1' : ''}>`),
            regex.spans(value, regex.groupCount),
          ]),
      );
      expect(results[0]).toEqual(results[1]);
    }),
    { seed: 1, numRuns: 400 },
  );
});
