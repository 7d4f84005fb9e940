import { FF1 } from '@noble/ciphers/ff1.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { aesBlocks, Ff1 } from '../../src/rules/keyed/ff1.js';
import { KeyedRandom } from '../../src/rules/keyed/keyed-random.js';
import { halfSiphash, littleEndianWords, siphash128 } from '../../src/rules/keyed/siphash.js';
import { distinctCount, integer, mask, maskAll, maskerOf, numeric, spec, times, typeOf } from './support.js';

const ramp = (length: number) => Uint8Array.from({ length }, (_, i) => i);
const hexOf = (words: Int32Array) => Buffer.from(words.buffer).toString('hex');

describe('SipHash', () => {
  test.each([
    [0, 'a3817f04ba25a8e66df67214c7550293'],
    [1, 'da87c1d86b99af44347659119b22fc45'],
    [4, 'f88164c12d9c8faf7d0f6e7c7bcd5579'],
    [7, 'a1f1ebbed8dbc153c0b84aa61ff08239'],
    [8, '3b62a9ba6258f5610f83e264f31497b4'],
    [15, '5493e99933b0a8117e08ec0f97cfc3d9'],
    [16, '6ee2a4ca67b054bbfd3315bf85230577'],
    [63, '5150d1772f50834a503e069a973fbd7c'],
  ])('matches the published 128-bit vector of %i bytes', (length, expected) => {
    const out = new Int32Array(4);
    siphash128(littleEndianWords(ramp(16)), littleEndianWords(ramp(length)), length, out);
    expect(hexOf(out)).toBe(expected);
  });

  test('HalfSipHash matches the published vector of 3 bytes', () => {
    expect(hexOf(Int32Array.of(halfSiphash(0x03020100, 0x07060504, 0x020100)))).toBe('8afee704');
  });

  test('the stream starts from the hash of the UTF-8 bytes, on the fast path and off it', () => {
    const random = new KeyedRandom(ramp(16));
    const seeds = [...times(20, (n) => 'x'.repeat(19 - n)), 'é', '😀 x', 'y'.repeat(256), 'y'.repeat(257)];
    for (const seed of seeds) {
      const state = new Int32Array(4);
      siphash128(
        littleEndianWords(ramp(16)),
        littleEndianWords(Buffer.from(seed)),
        Buffer.byteLength(seed),
        state,
      );
      const scaled = Math.imul(state[1]!, 5);
      expect(random.begin(seed).below(2 ** 21)).toBe(Math.imul((scaled << 7) | (scaled >>> 25), 9) >>> 11);
    }
  });
});

describe('FF1', () => {
  const numberOf = (numerals: number[], radix: number) =>
    numerals.reduce((sum, next) => sum * BigInt(radix) + BigInt(next), 0n);
  const key = Buffer.from('2B7E151628AED2A6ABF7158809CF4F3CEF4359D8D580AA4F7F036D6F04FC6A94', 'hex');
  const [digitTweak, letterTweak] = ['39383736353433323130', '3737373770717273373737'];

  test.each([
    [128, 10, '', '2433477484'],
    [128, 10, digitTweak, '6124200773'],
    [128, 36, letterTweak, 'a9tv40mll9kdu509eum'],
    [192, 10, '', '2830668132'],
    [192, 10, digitTweak, '2496655549'],
    [192, 36, letterTweak, 'xbj3kv35jrawxv32ysr'],
    [256, 10, '', '6657667009'],
    [256, 10, digitTweak, '1001623463'],
    [256, 36, letterTweak, 'xs8a0azh2avyalyzuwd'],
  ])("matches NIST's sample for AES-%i, radix %i, tweak '%s'", (bits, radix, tweak, ciphertext) => {
    const ff1 = new Ff1(
      aesBlocks(key.subarray(0, bits / 8)),
      radix,
      ciphertext.length,
      Buffer.from(tweak, 'hex'),
    );
    const plain = numberOf([...ramp(ciphertext.length)], radix);
    const expected = numberOf(
      [...ciphertext].map((numeral) => parseInt(numeral, 36)),
      radix,
    );
    expect(ff1.encrypt([plain])).toEqual([expected]);
    expect(ff1.decrypt([expected])).toEqual([plain]);
  });

  test('agrees with an independent implementation at other lengths, radixes and tweaks', () => {
    const numerals = fc.oneof(
      fc.array(fc.nat(), { minLength: 6, maxLength: 12 }),
      fc.array(fc.nat(), { minLength: 6, maxLength: 90, size: 'max' }),
    );
    fc.assert(
      fc.property(
        fc.constantFrom(10, 26, 255, 1000, 32_768),
        numerals,
        fc.uint8Array({ maxLength: 40, size: 'max' }),
        (radix, raw, tweak) => {
          const plain = raw.map((numeral) => numeral % radix);
          const ff1 = new Ff1(aesBlocks(key), radix, plain.length, tweak);
          const encrypted = ff1.encrypt([0n, numberOf(plain, radix)]);
          expect(encrypted[1]).toBe(numberOf(FF1(radix, key, tweak).encrypt(plain), radix));
          expect(ff1.decrypt(encrypted)).toEqual([0n, numberOf(plain, radix)]);
        },
      ),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('fpe', () => {
  const fpe = spec('fpe');

  test('permutes all of smallint and leaves no number in its place', async () => {
    const all = times(65_536, (n) => String(n - 32_768));
    const masks = await maskAll(fpe, all, { type: integer(16) });
    expect(masks.toSorted()).toEqual(all.toSorted());
    expect(masks.filter((each, i) => each === all[i] || Number(each) > 0 !== Number(all[i]) > 0)).toEqual([]);
  });

  test('is one-to-one on text of any format, also ignoring case', async () => {
    const text = fc.stringMatching(/^[a-cA-C0-2жЖé#][a-cA-C0-2жЖé #-]{0,7}$/);
    const values = [...new Set(fc.sample(text, { seed: 1, numRuns: 4000 }))];
    const masks = await maskAll(fpe, values);
    const folded = (texts: string[]) => distinctCount(texts.map((each) => each.toLowerCase()));
    expect([distinctCount(masks), folded(masks)]).toEqual([values.length, folded(values)]);
    expect(
      distinctCount(
        await maskAll(
          fpe,
          times(20_000, (n) => String(5_550_000_000 + n)),
        ),
      ),
    ).toBe(20_000);
  });

  test('keeps the format', async () => {
    expect(await mask(fpe, 'AB-12cd/Жж')).toMatch(/^[A-Z]{2}-\d\d[a-z]{2}\/[А-Я][а-я]$/);
    expect(await mask(fpe, '123e4567-e89b-42d3-a456-426614174000', { type: typeOf('uuid') })).toMatch(
      /^.{8}-.{4}-4...-a...-.{12}$/,
    );
  });

  test('gives a number one mask in every type that holds it', async () => {
    const values = ['1', '32767', '32768', '2147483647', '-2147483648'];
    const masks = await maskAll(fpe, values, { type: integer(32) });
    expect(await maskAll(fpe, values, { type: integer(64) })).toEqual(masks);
    expect(await maskAll(fpe, values, { type: numeric(10, 0) })).toEqual(masks);
    expect(await maskAll(spec('fpe', { format: 'integer' }), values)).toEqual(masks);
    expect(masks.map((each) => Number(each) | 0)).toEqual(masks.map(Number));
    const [narrow, wide] = [
      await maskerOf(fpe, { type: integer(32) }),
      await maskerOf(fpe, { type: integer(64) }),
    ];
    expect([narrow.identity, narrow.distinct]).toEqual([wide.identity, { kind: 'one-to-one' }]);
  });

  test.each(['   ', 'გიორგი 7'])('refuses "%s" rather than let it through', async (value) => {
    await expect(mask(fpe, value)).rejects.toThrow(/^Rule "fpe" cannot mask a value/);
  });
});
