import { deriveKey } from './derive-key.js';
import { halfSiphash, littleEndianWords } from './siphash.js';

const ROUNDS = 8;

/**
 * A keyed permutation of the numbers below `lefts * rights`, each of which is below 2^20: a Feistel
 * network with HalfSipHash as its round function, and a key of its own for each round. Each
 * `tweak` below 16 gives another permutation.
 */
export class SmallFeistel {
  private readonly keys: Int32Array;

  constructor(key: Uint8Array) {
    this.keys = littleEndianWords(
      Buffer.concat([deriveKey(key, 'first rounds'), deriveKey(key, 'last rounds')]),
    );
  }

  private offset(round: number, half: number, modulus: number): number {
    return (
      ((halfSiphash(this.keys[2 * round]!, this.keys[2 * round + 1]!, half) >>> 0) * modulus * 2 ** -32) | 0
    );
  }

  encrypt(number: number, lefts: number, rights: number, tweak = 0): number {
    let left = (number / rights) | 0;
    let right = (number - left * rights) | 0;
    for (let round = 0; round < ROUNDS; round += 2) {
      left = wrapped(left + this.offset(round, right | (tweak << 20), lefts) - lefts, lefts);
      right = wrapped(right + this.offset(round + 1, left | (tweak << 20), rights) - rights, rights);
    }
    return left * rights + right;
  }

  decrypt(number: number, lefts: number, rights: number, tweak = 0): number {
    let left = (number / rights) | 0;
    let right = (number - left * rights) | 0;
    for (let round = ROUNDS - 2; round >= 0; round -= 2) {
      right = wrapped(right - this.offset(round + 1, left | (tweak << 20), rights), rights);
      left = wrapped(left - this.offset(round, right | (tweak << 20), lefts), lefts);
    }
    return left * rights + right;
  }
}

/** Adds the modulus to a negative number, without a branch. */
function wrapped(number: number, modulus: number): number {
  return number + ((number >> 31) & modulus);
}
