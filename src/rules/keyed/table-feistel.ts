import { createCipheriv } from 'node:crypto';
import { endianness } from 'node:os';

const ROUNDS = 8;

/**
 * A keyed permutation of the numbers below `lefts * rights`, where neither exceeds `side`: a Feistel
 * network whose round functions are tables of AES-CTR output, so that a round costs one array read.
 */
export class TableFeistel {
  private readonly tables: Uint32Array;
  private readonly side: number;

  constructor(key: Uint8Array, side: number) {
    this.side = side;
    this.tables = new Uint32Array(ROUNDS * side);
    const bytes = Buffer.from(this.tables.buffer);
    createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(bytes).copy(bytes);
    if (endianness() === 'BE') bytes.swap32();
  }

  private offset(round: number, half: number, modulus: number): number {
    return (this.tables[round * this.side + half]! * modulus * 2 ** -32) | 0;
  }

  encrypt(number: number, lefts: number, rights: number): number {
    let left = (number / rights) | 0;
    let right = (number - left * rights) | 0;
    for (let round = 0; round < ROUNDS; round += 2) {
      left = wrapped(left + this.offset(round, right, lefts) - lefts, lefts);
      right = wrapped(right + this.offset(round + 1, left, rights) - rights, rights);
    }
    return left * rights + right;
  }

  decrypt(number: number, lefts: number, rights: number): number {
    let left = (number / rights) | 0;
    let right = (number - left * rights) | 0;
    for (let round = ROUNDS - 2; round >= 0; round -= 2) {
      right = wrapped(right - this.offset(round + 1, left, rights), rights);
      left = wrapped(left - this.offset(round, right, lefts), lefts);
    }
    return left * rights + right;
  }
}

/** Adds the modulus to a negative number, without a branch. */
function wrapped(number: number, modulus: number): number {
  return number + ((number >> 31) & modulus);
}
