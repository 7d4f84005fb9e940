import { describe, expect, test } from 'vitest';
import { MaskwrightError } from '../../src/shared/errors.js';
import {
  char,
  codesOf,
  distinctCount,
  integer,
  mask,
  maskAll,
  maskerOf,
  numeric,
  run,
  spec,
  times,
  typeOf,
  varchar,
} from './support.js';

const name = spec('fake first_name');
const names = times(40, (n) => `Name ${n}`);

describe('blanks', () => {
  test('NULL stays NULL and the empty string stays empty', async () => {
    for (const rule of [name, spec('fpe'), spec('redact'), spec('constant', { value: 'x' })]) {
      expect(await maskAll(rule, [null, ''])).toEqual([null, '']);
    }
    expect(await mask(name, '     ', { type: char(5) })).toBe('');
    expect(await maskAll(spec('null'), [null, '', 'x'])).toEqual([null, null, null]);
  });

  test('keepNull and keepEmpty can be turned off, and NULLs then get varied masks', async () => {
    const masks = await maskAll(spec('fake first_name', { keepNull: false }), [...times(20, () => null), '']);
    expect(masks.pop()).toBe('');
    expect(distinctCount(masks)).toBeGreaterThan(15);
    expect(await maskAll(spec('scramble', { keepEmpty: false }), ['', null])).toEqual([
      expect.stringMatching(/^[a-z]{8}$/),
      null,
    ]);
    expect(await codesOf(spec('mask_email', { keepNull: false }))).toEqual(['cannot-fill-blanks']);
  });
});

describe('the result fits the column', () => {
  test('NULL is refused for a NOT NULL column, wherever it comes from', async () => {
    const rules = [spec('null'), spec('fpe', { onError: null }), spec('fpe', { mappings: { a: null } })];
    for (const rule of rules) expect(await codesOf(rule, { nullable: false })).toEqual(['null-not-allowed']);
  });

  test('a mask that fits a narrow column is the one that a wide column gets', async () => {
    for (const [rule, width] of [
      [name, 5],
      [spec('fake email'), 36],
      [spec('fake street_address'), 18],
    ] as const) {
      const [wide, narrow] = [
        await maskAll(rule, names),
        await maskAll(rule, names, { type: varchar(width) }),
      ];
      const fitting = (masks: string[]) => masks.filter((_, i) => wide[i]!.length <= width);
      expect(fitting(wide).length).toBeGreaterThan(0);
      expect(fitting(narrow)).toEqual(fitting(wide));
    }
  });

  test('identity depends on the width only where the width can matter', async () => {
    const identity = async (label: string, width: number) =>
      (await maskerOf(spec(label), { type: varchar(width) })).identity;
    for (const label of ['fake first_name', 'fake email', 'fake phone', 'fake city']) {
      expect(await identity(label, 40)).toBe((await maskerOf(spec(label), { table: 'other' })).identity);
    }
    expect(await identity('fake first_name', 5)).not.toBe(await identity('fake first_name', 40));
    expect(await identity('fake email', 39)).not.toBe(await identity('fake email', 40));
  });

  test('no character is split', async () => {
    expect(await mask(spec('keep_first', { count: 2 }), 'e\u0301👨‍👩‍👧😀x')).toBe('e\u0301👨‍👩‍👧**');
    expect(
      await mask(spec('regex_replace', { pattern: 'x', with: 'e\u0301' }), 'xx', { type: varchar(3) }),
    ).toBe('e\u0301');
  });

  test.each([
    ['12.5', numeric(5, 2), '12.50'],
    [true, typeOf('boolean'), 't'],
    ['2024-01-15T14:00:00+02:00', typeOf('timestamptz'), '2024-01-15 12:00:00+00'],
    ['FE80:0:0:0:0:0:0:1', typeOf('inet'), 'fe80::1'],
    ['{1, 2}', typeOf('array', { element: integer(32) }), '{1,2}'],
    [1e30, typeOf('float', { bits: 32 }), '1e+30'],
    ['', varchar(1), ''],
  ])('the constant %s is made canonical', async (value, type, expected) => {
    expect(await mask(spec('constant', { value }), 'x', { type })).toBe(expected);
  });

  test.each([
    ['abc', varchar(2)],
    [32_768, integer(16)],
    [1.5, integer(32)],
    [1000, numeric(5, 2)],
    ['2023-02-29', typeOf('date')],
    ['{', typeOf('json')],
    ['{{1,2},{3}}', typeOf('array')],
    ['c', typeOf('enum', { labels: ['a', 'b'] })],
  ])('the constant %s is refused', async (value, type) => {
    expect(await codesOf(spec('constant', { value }), { type })).toEqual(['value-does-not-fit']);
  });

  test('a long number in JSON options keeps its digits', async () => {
    const rule = { rule: 'constant', options: '{"value": 9007199254740993}' };
    expect(await mask(rule, '1', { type: integer(64) })).toBe('9007199254740993');
  });
});

describe('a substituting rule never returns its input', () => {
  test('even when the input is among its few choices, in another case', async () => {
    const letters = [...'abcdefghijklmnopqrstuvwxyz'];
    for (const rule of [spec('pattern', { pattern: '?' }), spec('scramble'), spec('hash'), name]) {
      for (const key of times(10, String)) {
        const masks = await maskAll(rule, letters, { type: varchar(1), key });
        expect(masks.filter((each, i) => each.toLowerCase() === letters[i])).toEqual([]);
      }
    }
  });

  test.each([
    [varchar(3), ['---', ' ', '\t\n', '@', '€']],
    [integer(16), ['0', '32767', '-32768']],
    [numeric(), ['NaN', 'Infinity', '0', '0.000']],
    [numeric(3, -2), ['0', '99900']],
    [numeric(2, 4), ['0.0000', '0.0099']],
    [typeOf('float', { bits: 32 }), ['NaN', '-0', '3.4028235e+38', '1e-45']],
    [typeOf('date'), ['infinity', '-infinity', '4714-11-24 BC', '5874897-12-31']],
    [typeOf('binary'), ['\\x00']],
    [typeOf('enum', { labels: ['a', 'b', 'c'] }), ['a', 'b', 'c']],
  ])('scramble on the odd values of %o', async (type, values) => {
    for (const key of times(20, String)) {
      const masker = await maskerOf(spec('scramble'), { type, key });
      const same = (each: string | null, i: number) =>
        each === values[i] || (each!.trim() !== '' && Number(each) === Number(values[i]));
      expect([masker.mayKeep, run(masker, values).filter(same)]).toEqual([false, []]);
    }
  });

  test('a rule that cannot promise it says so', async () => {
    const rules = [
      spec('redact'),
      spec('mask_email'),
      spec('fpe', { onError: 'x' }),
      spec('fpe', { mappings: { a: 'A' } }),
    ];
    for (const rule of rules) expect((await maskerOf(rule)).mayKeep).toBe(true);
    expect((await maskerOf(spec('scramble'), { type: typeOf('enum', { labels: ['only'] }) })).mayKeep).toBe(
      true,
    );
    expect((await maskerOf(spec('null'))).mayKeep).toBe(false);
  });
});

describe('scope', () => {
  const elsewhere = { table: 'orders', column: 'buyer' };
  const scoped = (scope: string) => spec('fake first_name', { scope });

  test('global and named scopes agree across columns, but not with each other', async () => {
    expect(await maskAll(name, names, elsewhere)).toEqual(await maskAll(name, names));
    expect(await maskAll(scoped('staff'), names, elsewhere)).toEqual(await maskAll(scoped('Staff'), names));
    expect(await maskAll(scoped('staff'), names)).not.toEqual(await maskAll(name, names));
  });

  test('column sets columns apart, and row sets rows apart', async () => {
    expect(await maskAll(scoped('column'), names, elsewhere)).not.toEqual(
      await maskAll(scoped('column'), names),
    );
    expect((await maskerOf(scoped('column'), elsewhere)).identity).not.toBe(
      (await maskerOf(scoped('column'))).identity,
    );
    for (const label of ['fake first_name', 'fake phone', 'fpe']) {
      expect(
        distinctCount(
          await maskAll(
            spec(label, { scope: 'row' }),
            times(20, () => '555-123-4567'),
          ),
        ),
      ).toBeGreaterThan(17);
    }
  });

  test("seedColumn shifts all of one person's dates alike", async () => {
    const dates = ['2020-01-01', '2021-06-15', '2020-01-01'];
    const setup = { type: typeOf('date'), original: { person: ['1', '1', '2'] } };
    const masks = await maskAll(
      spec('date_shift', { min: -900, max: 900, seedColumn: 'PERSON' }),
      dates,
      setup,
    );
    const [first, second, third] = masks.map((each, i) => Date.parse(each) - Date.parse(dates[i]!));
    expect(first).toBe(second);
    expect(first).not.toBe(third);
  });

  test('padding makes no difference', async () => {
    for (const rule of [
      name,
      spec('fpe'),
      spec('keep_last', { count: 1 }),
      spec('map', { mappings: { Bob: 'Al' } }),
    ]) {
      expect(await mask(rule, 'Bob'.padEnd(30), { type: char(30) })).toBe(await mask(rule, 'Bob'));
    }
  });
});

describe('uniqueness', () => {
  test('the option changes no first attempt', async () => {
    const unique = await maskerOf(spec('fake first_name', { unique: true }));
    expect([unique.wantsUnique, run(unique, names)]).toEqual([true, await maskAll(name, names)]);
  });

  test.each([
    ['fake first_name', varchar(9), (n: number) => `v${n}`],
    ['fake state', varchar(30), (n: number) => `v${n}`],
    ['fake email', varchar(16), (n: number) => `v${n}`],
    ['scramble', integer(32), String],
    ['scramble', varchar(12), String],
  ])('attempts settle every collision of %s in a few rounds', async (label, type, make) => {
    const masker = await maskerOf(spec(label), { type });
    const taken = new Set<string>();
    let open = times(10_000, make);
    for (let attempt = 0; attempt < 10; attempt++) {
      const masks = run(masker, open, { attempts: open.map(() => attempt) });
      open = open.filter((_, i) => taken.size === taken.add(masks[i]!.toLowerCase()).size);
    }
    expect(open).toEqual([]);
    expect(masker.distinct).toMatchObject({
      kind: 'retry',
      capacity: expect.toSatisfy((size: number) => size >= 10_000),
    });
  });

  test('rules that merge values say so', async () => {
    const kindOf = async (...given: Parameters<typeof spec>) =>
      (await maskerOf(spec(...given))).distinct.kind;
    expect(await kindOf('constant', { value: 1 })).toBe('none');
    expect(await kindOf('map', { mappings: { a: 'x', b: 'x' } })).toBe('none');
    expect(await kindOf('map', { mappings: { a: 'x', b: 'y' } })).toBe('one-to-one');
    expect(await kindOf('fpe', { mappings: { a: 'x' } })).toBe('retry');
    expect(await kindOf('null')).toBe('null');
  });
});

describe('mappings and onError', () => {
  test('mappings override the rule for the listed values', async () => {
    const rule = { ...name, options: '{"mappings": {"James": "Bob", "__proto__": "Al"}}' };
    expect(await maskAll(rule, ['James', '__proto__', 'toString'])).toEqual([
      'Bob',
      'Al',
      await mask(name, 'toString'),
    ]);
    expect(await mask(spec('map', { mappings: { '1.5': 2 } }), '1.50', { type: numeric(5, 2) })).toBe('2.00');
  });

  test('a value that a rule cannot handle fails, and is not quoted', async () => {
    const paths = (path: string) => ({ paths: { [path]: { rule: 'redact' } } });
    const rules = [
      spec('map', { mappings: { a: 'b' } }),
      spec('round', { to: 5 }),
      spec('date_shift'),
      spec('json', paths('$.a')),
      spec('xml', paths('/a')),
    ];
    for (const rule of rules) {
      const error = await mask(rule, '<canary').catch((thrown: unknown) => thrown);
      expect(error).toBeInstanceOf(MaskwrightError);
      expect((error as Error).message).toContain(`Rule "${rule.rule}"`);
      expect((error as Error).stack).not.toContain('canary');
    }
  });

  test('onError replaces only the values at fault', async () => {
    const paths = { '$.a': { rule: 'redact' } };
    expect(await maskAll(spec('json', { paths, onError: null }), ['{"a":"x"}', '{', '1'])).toEqual([
      '{"a":"REDACTED"}',
      null,
      '1',
    ]);
    expect(await maskAll(spec('round', { to: 5, onError: 'n/a' }), ['7', 'x'])).toEqual(['5', 'n/a']);
    expect(await mask(spec('round', { to: 5, onError: { constant: 'null' } }), 'x')).toBe('null');
    expect(await codesOf(spec('fpe', { onError: 'keep' }))).toEqual(['invalid-option']);
  });
});
