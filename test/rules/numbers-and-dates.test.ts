import { expect, test } from 'vitest';
import { codesOf, integer, mask, maskAll, numeric, spec, TEXT, times, typeOf } from './support.js';

const edges = [0, 18, 30, 50, 100];
const [DATE, TIMESTAMP] = [typeOf('date'), typeOf('timestamp')];

test.each([
  ['round', { to: 1000 }, '52750', '53000', integer(32)],
  ['round', { to: 1000 }, '-1500.00', '-2000.00', numeric(8, 2)],
  ['round', { to: 1000 }, '-499', '0', integer(32)],
  ['round', { to: 1000 }, '32767', '32000', integer(16)],
  ['round', { to: 10 }, '9007199254740995', '9007199254741000', integer(64)],
  ['round', { to: 0.01 }, '1.005', '1.01', typeOf('float')],
  ['round', { to: 5 }, 'NaN', 'NaN', numeric()],
  ['bucket', { edges }, '25', '18-30', TEXT],
  ['bucket', { edges }, '30', '30-50', TEXT],
  ['bucket', { edges }, '-1', '<0', TEXT],
  ['bucket', { edges }, '100', '100+', TEXT],
  ['bucket', { edges }, '25', '18', integer(32)],
  ['bucket', { edges }, 'Infinity', '100', typeOf('float')],
  ['time_bucket', { every: '1h' }, '2024-01-15 14:37:22', '2024-01-15 14:00:00', TIMESTAMP],
  ['time_bucket', { every: '1h', offset: '45m' }, '2024-01-15 14:37:22.5', '2024-01-15 13:45:00', TIMESTAMP],
  [
    'time_bucket',
    { every: '15m' },
    '1969-12-31 23:59:59+00',
    '1969-12-31 23:45:00+00',
    typeOf('timestamptz'),
  ],
  ['time_bucket', { every: '1w' }, '2024-01-21', '2024-01-15', DATE],
  ['time_bucket', { every: '3mo' }, '0044-03-15 BC', '0044-01-01 BC', DATE],
  ['time_bucket', { every: '10y' }, '1987-06-05', '1980-01-01', DATE],
  ['time_bucket', { every: '1h' }, '14:37:22', '14:00:00', typeOf('time')],
  ['time_bucket', { every: '1h' }, '2024-01-15T14:37:22.120Z', '2024-01-15T14:00:00.000Z', TEXT],
  ['date_shift', { min: 1, max: 1 }, '2024-02-28 23:30:00.000001', '2024-02-29 23:30:00.000001', TIMESTAMP],
  ['date_shift', { min: 1, max: 1 }, '2024-12-31T10:00+02:00', '2025-01-01T10:00+02:00', TEXT],
  ['date_shift', { min: 1, max: 1 }, '9999-12-31', '9999-12-30', DATE],
  ['date_shift', { min: 1, max: 1 }, 'infinity', '9999-12-30', DATE],
  ['date_shift', { min: 1, max: 1 }, '0001-12-31 BC', '0001-01-01', DATE],
  ['date_shift', { min: 1, max: 1 }, '5874897-12-31', '5874897-12-30', DATE],
])('%s %j masks %s as %s', async (rule, options, value, expected, type) => {
  expect(await mask(spec(rule, options), value, { type })).toBe(expected);
});

async function outcomes(rule: string, options: object, value: string, type = integer(32)): Promise<string[]> {
  const masks = await maskAll(
    spec(rule, { ...options, scope: 'row' }),
    times(300, () => value),
    { type },
  );
  return [...new Set(masks)].sort();
}

test('noise gives every value of its range, and none beyond the type', async () => {
  expect(await outcomes('noise', { min: -2, max: 2 }, '42')).toEqual(['40', '41', '42', '43', '44']);
  expect(await outcomes('noise', { percent: 1 }, '-2.00', numeric(5, 2))).toEqual([
    '-1.98',
    '-1.99',
    '-2.00',
    '-2.01',
    '-2.02',
  ]);
  expect(await outcomes('noise', { min: -1, max: 5 }, '9223372036854775807', integer(64))).toEqual([
    '9223372036854775806',
    '9223372036854775807',
  ]);
  await expect(mask(spec('noise', { min: 5, max: 9 }), '32767', { type: integer(16) })).rejects.toThrow(
    'beyond what the column holds',
  );
});

test('date_shift never shifts by 0', async () => {
  expect(await outcomes('date_shift', { min: -2, max: 1 }, '2024-03-01', DATE)).toEqual([
    '2024-02-28',
    '2024-02-29',
    '2024-03-02',
  ]);
});

test('options that would change nothing are refused', async () => {
  expect(await codesOf(spec('date_shift', { min: 0, max: 0 }), { type: DATE })).toEqual(['invalid-option']);
  expect(await codesOf(spec('time_bucket', { every: '1h' }), { type: DATE })).toEqual([
    'rule-changes-nothing',
  ]);
  expect(await codesOf(spec('noise', { min: 0.1, max: 0.4 }), { type: integer(32) })).toEqual([
    'value-does-not-fit',
  ]);
});
