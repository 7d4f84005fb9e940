import { littleEndianWords, siphash128 } from './siphash.js';

/** Random choices that repeat for the same key and value. */
export interface RandomSource {
  /** At least 0 and less than 1. */
  fraction(): number;
  /** A whole number, at least 0 and less than `limit`. */
  below(limit: number): number;
  /** A whole number from `min` to `max`, both included. */
  between(min: number, max: number): number;
  pick<T>(items: readonly T[]): T;
  /** Decimal digits; the first may be 0. */
  digits(count: number): string;
}

const LONGEST_SHORT_SEED = 256;
const shortMessage = new Int32Array(LONGEST_SHORT_SEED / 4 + 4);
export const THREE_DIGITS = Array.from({ length: 1000 }, (_, n) => String(n).padStart(3, '0'));

/** Fills `shortMessage` without allocating; false if the text is long or not ASCII. */
function packAscii(text: string): boolean {
  const { length } = text;
  if (length > LONGEST_SHORT_SEED) return false;
  let seen = 0;
  let word = 0;
  for (let i = 0; i < length; i++) {
    const code = text.charCodeAt(i);
    seen |= code;
    word |= code << (i << 3);
    if ((i & 3) === 3) {
      shortMessage[i >> 2] = word;
      word = 0;
    }
  }
  shortMessage[length >> 2] = word;
  shortMessage[(length >> 2) + 1] = 0;
  return seen < 128;
}

/**
 * SipHash turns the seed into 128 secret bits, and xoshiro128** stretches them over as many choices as
 * a mask needs. The stream can reveal no more than that hash. One instance serves value after value.
 */
export class KeyedRandom implements RandomSource {
  seed = '';
  attempt = 0;
  private hashed = false;
  private readonly key: Int32Array;
  private readonly state = new Int32Array(4);

  constructor(key: Uint8Array) {
    this.key = littleEndianWords(key.subarray(0, 16));
  }

  /** Hashing waits for the first choice, so rules that make none pay nothing. */
  begin(seed: string, attempt = 0): this {
    this.seed = seed;
    this.attempt = attempt;
    this.hashed = false;
    return this;
  }

  private hash(): void {
    this.hashed = true;
    if (this.attempt === 0 && packAscii(this.seed)) {
      siphash128(this.key, shortMessage, this.seed.length, this.state);
      return;
    }
    let bytes = Buffer.from(this.seed);
    // 0xff never occurs in UTF-8, so a later attempt cannot coincide with another value.
    if (this.attempt > 0) bytes = Buffer.concat([bytes, Buffer.from(`\xff${this.attempt}`, 'latin1')]);
    siphash128(this.key, littleEndianWords(bytes), bytes.length, this.state);
  }

  private int32(): number {
    if (!this.hashed) this.hash();
    const { state } = this;
    const first = state[0]!;
    const second = state[1]!;
    const third = state[2]! ^ first;
    const fourth = state[3]! ^ second;
    state[0] = first ^ fourth;
    state[1] = second ^ third;
    state[2] = third ^ (second << 9);
    state[3] = (fourth << 11) | (fourth >>> 21);
    const scaled = Math.imul(second, 5);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  fraction(): number {
    return ((this.int32() >>> 5) * 2 ** 26 + (this.int32() >>> 6)) / 2 ** 53;
  }

  below(limit: number): number {
    if (limit > 2 ** 21) return Math.floor(this.fraction() * limit);
    return ((this.int32() >>> 0) * limit * 2 ** -32) | 0;
  }

  between(min: number, max: number): number {
    return min + this.below(max - min + 1);
  }

  bigBelow(limit: bigint): bigint {
    let bits = BigInt(this.int32() >>> 0);
    for (let left = limit; left > 0n; left >>= 32n) bits = (bits << 32n) | BigInt(this.int32() >>> 0);
    return bits % limit;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  digits(count: number): string {
    let text = '';
    let left = count;
    for (; left >= 3; left -= 3) text += THREE_DIGITS[this.below(1000)]!;
    for (; left > 0; left--) text += this.below(10);
    return text;
  }

  characters(alphabet: string, count: number): string {
    let text = '';
    for (let i = 0; i < count; i++) text += alphabet[this.below(alphabet.length)]!;
    return text;
  }
}
