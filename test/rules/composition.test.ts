import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { integer, mask, maskAll, maskerOf, run, spec, TEXT, typeOf, varchar } from './support.js';

const X = { rule: 'constant', options: { value: 'X' } };
const REDACT = { rule: 'redact' };

test('chain applies its steps in order', async () => {
  const steps = [
    { rule: 'fake', type: 'last_name' },
    { rule: 'keep_first', options: { count: 1 } },
  ];
  const name = await mask(spec('fake last_name'), 'Smith');
  expect(await mask(spec('chain', { steps }), 'Smith')).toBe(name[0]!.padEnd(name.length, '*'));
  expect(await maskAll(spec('chain', { steps: [X], keepNull: false }), [null, ''])).toEqual(['X', '']);
});

test('nested rules take over the scope', async () => {
  const rule = spec('chain', { scope: 'staff', steps: [{ rule: 'fpe' }] });
  expect(await mask(rule, 'Smith')).toBe(await mask(spec('fpe', { scope: 'staff' }), 'Smith'));
});

test('each masks the elements, and keeps dimensions, bounds and NULLs', async () => {
  const rule = spec('each', { rule: 'keep_last', options: { count: 2 } });
  const values = ['{abc,"b,c d\\"",NULL,""}', '[0:1][1:1]={{one},{"NULL"}}', '{}'];
  expect(await maskAll(rule, values, { type: typeOf('array', { element: TEXT }) })).toEqual([
    '{*bc,"****d\\"",NULL,""}',
    '[0:1][1:1]={{*ne},{**LL}}',
    '{}',
  ]);
  const rounding = spec('each', { rule: 'round', options: { to: 10 } });
  expect(await mask(rounding, '{14,15}', { type: typeOf('array', { element: integer(32) }) })).toBe(
    '{10,20}',
  );
});

describe('json', () => {
  const json = (paths: object, more = {}) => spec('json', { paths, ...more });

  test.each([
    [
      { '$.a[*].b': X },
      '{"a": [{"b": "1", "c": "2"}, {"b": null}, 3]}',
      '{"a": [{"b": "X", "c": "2"}, {"b": null}, 3]}',
    ],
    [
      { '$.a': X },
      ' {"z":12345678901234567890.10,\n "a" :"\\u0041", "a":"2", "e":1E+2, "s":"\\/"} ',
      ' {"z":12345678901234567890.10,\n "a" :"X", "a":"X", "e":1E+2, "s":"\\/"} ',
    ],
    [{ "$['a b'][1]": X }, '{"a\\u0020b": ["1", "2"]}', '{"a\\u0020b": ["1", "X"]}'],
    [{ '$..b': X }, '{"b": "1", "a": [{"c": {"b": "2"}}]}', '{"b": "X", "a": [{"c": {"b": "X"}}]}'],
    [
      { '$.a': REDACT, '$.a.k': X },
      '{"a": {"n": 5, "t": true, "s": ["x"], "k": 1}}',
      '{"a": {"n": 0, "t": false, "s": ["REDACTED"], "k": "X"}}',
    ],
    [{ '$.a': { rule: 'null' } }, '{"a": {"secret name": 1}}', '{"a": null}'],
    [
      { '$.a': { rule: 'round', options: { to: 10 } } },
      '{"a": [14, 1.26e2, "26"]}',
      '{"a": [10, 130, "30"]}',
    ],
    [{ $: X }, '"text"', '"X"'],
  ])('%j masks %s', async (paths, document, expected) => {
    expect(await mask(json(paths), document)).toBe(expected);
  });

  test('others are nulled or removed, but for kept paths', async () => {
    const document = '{"x": 1, "id": [7], "a": {"y": [2], "b": "1", "z": 3}, "w": {}}';
    const masked = (others: string) => mask(json({ '$.a.b': X }, { others, keep: ['$.id'] }), document);
    expect(await masked('null')).toBe(
      '{"x": null, "id": [7], "a": {"y": null, "b": "X", "z": null}, "w": null}',
    );
    expect(await masked('remove')).toBe('{"id": [7], "a": {"b": "X"}}');
  });

  test('any document stays valid, and is untouched where no path reaches', async () => {
    const [kept, removed] = [
      await maskerOf(json({ '$..none': X })),
      await maskerOf(json({ '$..a': X, '$[1]': REDACT }, { others: 'remove' })),
    ];
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 3 },
        fc.jsonValue({ maxDepth: 0 }),
        fc.array(tie('tree'), { maxLength: 3 }),
        fc.dictionary(fc.constantFrom('a', 'b', '"}'), tie('tree')),
      ),
    }));
    fc.assert(
      fc.property(tree, fc.nat(2), (value, indent) => {
        const document = JSON.stringify(value, null, indent);
        expect(run(kept, [document])).toEqual([document]);
        expect(() => JSON.parse(run(removed, [document])[0]!)).not.toThrow();
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  test('a value gets the mask that it gets in a column, and nested rules see their own row', async () => {
    const rule = json({
      '$.e': { rule: 'fake', type: 'email' },
      '$.n[*]': { rule: 'template', options: { text: '{{row.name}}' } },
    });
    const masks = await maskAll(rule, [null, '{"n":["a","b"]}', '{"e":"a@x","n":["c"]}'], {
      masked: { name: ['A', 'B', 'C'] },
    });
    expect(masks).toEqual([
      null,
      '{"n":["B","B"]}',
      `{"e":"${await mask(spec('fake email'), 'a@x')}","n":["C"]}`,
    ]);
  });

  test('counts the matches of each path, and starts again', async () => {
    const masker = await maskerOf(spec('chain', { steps: [json({ '$.a[*]': X, '$.typo': X })] }));
    run(masker, ['{"a": [1, 2]}', '{"a": [3]}']);
    expect(masker.takeTallies!()).toEqual({ 'path:$.a[*]': 3, 'path:$.typo': 0 });
    expect(masker.takeTallies!()).toEqual({ 'path:$.a[*]': 0, 'path:$.typo': 0 });
  });

  test('fails clearly on deep nesting and on overflow', async () => {
    await expect(mask(json({ '$..a': X }), '['.repeat(1e5) + ']'.repeat(1e5))).rejects.toThrow(
      'nested more than 500 deep',
    );
    await expect(mask(json({ '$[0]': REDACT }), '["a"]', { type: varchar(6) })).rejects.toThrow(
      'longer than the column',
    );
  });
});

describe('xml', () => {
  const xml = (paths: object, more = {}) => spec('xml', { paths, ...more });
  const last = { rule: 'keep_last', options: { count: 3 } };

  test.each([
    [
      { '//a/@b': X },
      `<?xml version="1.0"?><r  z='&#65;>'><a b = '1' c="2"/><!-- a --><d b="3"/></r>`,
      `<?xml version="1.0"?><r  z='&#65;>'><a b = 'X' c="2"/><!-- a --><d b="3"/></r>`,
    ],
    [{ '/r/a[2]': X }, '<r><a>1</a><b/><a>\n  2\n</a></r>', '<r><a>1</a><b/><a>\n  X\n</a></r>'],
    [{ '//a': last }, '<a>x&#x41;<![CDATA[y<]]>&amp;</a>', '<a>**y&lt;&amp;</a>'],
    [
      { '//a': X },
      '<p:a xmlns:p="u" k="1">1<!-- 1 --><b>2</b></p:a>',
      '<p:a xmlns:p="u" k="1">X<b>X</b></p:a>',
    ],
    [{ '/a/text()': X }, '<a>1<b>2</b></a><a>3</a>', '<a>X<b>2</b></a><a>X</a>'],
    [{ '//@*': { rule: 'constant', options: { value: `"'` } } }, '<a b="1"/>', '<a b="&quot;&apos;"/>'],
    [
      { '/a': { rule: 'null' } },
      '<!DOCTYPE a [<!ELEMENT a ANY>]>\n<a>1</a>',
      '<!DOCTYPE a [<!ELEMENT a ANY>]>\n<a></a>',
    ],
  ])('%j masks %s', async (paths, document, expected) => {
    expect(await mask(xml(paths), document)).toBe(expected);
  });

  test('others are emptied or removed', async () => {
    const masked = (others: string) =>
      mask(
        xml({ '//b': X }, { others, keep: ['/r/@id'] }),
        '<r id="1" n="2"><a k="3">4</a><!--5--><c><b>6</b>7</c></r>',
      );
    expect(await masked('null')).toBe('<r id="1" n=""><a k=""></a><c><b>X</b></c></r>');
    expect(await masked('remove')).toBe('<r id="1"><c><b>X</b></c></r>');
  });

  test.each([
    ['<!DOCTYPE a [<!ENTITY e SYSTEM "absent.txt">]><a>&e;</a>', 'uses an entity'],
    ['<!DOCTYPE a [<!ENTITY e "ee"><!ENTITY f "&e;&e;">]><a>&f;</a>', 'uses an entity'],
    ['<a><b></a>', 'not well-formed'],
    ['plain text', 'no XML element'],
    ['<a>'.repeat(600) + '</a>'.repeat(600), 'nested more than 500 deep'],
  ])('refuses document %#', async (document, reason) => {
    await expect(mask(xml({ '//a': X }), document)).rejects.toThrow(reason);
  });
});

describe('scrub', () => {
  test('replaces identifiers by the masks that columns give them', async () => {
    const found = {
      email: 'Jo.Ng+x@corp.co.uk',
      phone: '+1 (555) 123-4567',
      credit_card: '4111 1111 1111 1111',
      iban: 'GB82 WEST 1234 5698 7654 32',
    };
    const text = (email?: string, phone?: string, card?: string, iban?: string) =>
      `On 2024-01-15 14:30 <${email}> rang (${phone}), paid 1234567.50 by ${card}; refund to ${iban} soon. Order 123456.`;
    const masks = await Promise.all(
      Object.entries(found).map(([type, value]) => mask(spec(`fake ${type}`), value)),
    );
    expect(await mask(spec('scrub'), text(...Object.values(found)))).toBe(text(...masks));
  });

  test("replaces the row's own masked values, as whole words in any case", async () => {
    const setup = {
      original: {
        first: ['Ann', '太郎'],
        full: ['Ann Lee', null],
        city: ['Leeds', 'x'],
        mail: ['ann@x.test', null],
      },
      masked: { first: ['Zoe', '健'], full: ['Zoe Day', null], mail: ['z@example.com', null] },
    };
    const masks = await maskAll(
      spec('scrub'),
      ["ANN LEE of Leeds; Ann's annual ann@x.test", 'Ann と太郎さん'],
      setup,
    );
    expect(masks).toEqual(["Zoe Day of Leeds; Zoe's annual z@example.com", 'Ann と健さん']);
  });

  test('reads only the columns that it is told of', async () => {
    const original = { a: [], b: [] };
    expect((await maskerOf(spec('scrub'), { original, maskedColumns: ['b', 'value'] })).reads.masked).toEqual(
      ['b'],
    );
    expect((await maskerOf(spec('scrub', { columns: ['A'] }), { original })).reads.masked).toEqual(['a']);
  });

  test('finishes on long runs that almost match', async () => {
    const text = `${'a.'.repeat(20_000)} @ ${'1 x'.repeat(20_000)}`;
    expect(await mask(spec('scrub'), text)).toBe(text);
  });
});
