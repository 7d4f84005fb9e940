import { createCipheriv, type Cipher } from 'node:crypto';
import { LARGE_HALVES, LARGEST_SMALL_MODULUS, SMALL_HALVES, type Arithmetic } from './ff1-arithmetic.js';

const BLOCK = 16;
const ROUNDS = 10;

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** AES on whole blocks, each by itself, so that one call serves a batch. */
export function aesBlocks(key: Uint8Array): Cipher {
  return createCipheriv(`aes-${8 * key.length}-ecb`, key, null).setAutoPadding(false);
}

/**
 * FF1 of NIST SP 800-38G for one radix, length and tweak. A string of numerals is given as the number
 * that it spells. Each round of all the values shares its calls to AES, which is what makes it fast.
 */
export class Ff1 {
  private readonly aes: Cipher;
  /** Of the left half and the right half. */
  private readonly moduli: [bigint, bigint];
  /** The standard's b and d. */
  private readonly inputBytes: number;
  private readonly outputBytes: number;
  /** The last blocks of P || Q, with zeros for round and half, and the CBC state of all earlier blocks added. */
  private readonly tail: Buffer;

  constructor(aes: Cipher, radix: number, length: number, tweak: Uint8Array) {
    const leftLength = Math.floor(length / 2);
    this.aes = aes;
    this.moduli = [BigInt(radix) ** BigInt(leftLength), BigInt(radix) ** BigInt(length - leftLength)];
    this.inputBytes = Math.ceil((this.moduli[1] - 1n).toString(2).length / 8);
    this.outputBytes = 4 * Math.ceil(this.inputBytes / 4) + 4;

    const message = Buffer.alloc(BLOCK + BLOCK * Math.ceil((tweak.length + 1 + this.inputBytes) / BLOCK));
    message.set([1, 2, 1, radix >> 16, radix >> 8, radix, ROUNDS, leftLength]);
    message.writeUInt32BE(length, 8);
    message.writeUInt32BE(tweak.length, 12);
    message.set(tweak, BLOCK);
    const tailStart = message.length - BLOCK * Math.ceil((1 + this.inputBytes) / BLOCK);
    for (let start = 0; start < tailStart; start += BLOCK) {
      aes
        .update(message.subarray(start, start + BLOCK))
        .forEach((byte, i) => (message[start + BLOCK + i]! ^= byte));
    }
    this.tail = message.subarray(tailStart);
  }

  encrypt(numbers: readonly bigint[]): bigint[] {
    return this.isSmall
      ? this.rounds(numbers, SMALL_HALVES, false)
      : this.rounds(numbers, LARGE_HALVES, false);
  }

  decrypt(numbers: readonly bigint[]): bigint[] {
    return this.isSmall ? this.rounds(numbers, SMALL_HALVES, true) : this.rounds(numbers, LARGE_HALVES, true);
  }

  private get isSmall(): boolean {
    return this.moduli[1] <= LARGEST_SMALL_MODULUS;
  }

  private rounds<Half extends number | bigint>(
    numbers: readonly bigint[],
    arithmetic: Arithmetic<Half>,
    backwards: boolean,
  ): bigint[] {
    const split = this.moduli[1];
    const left = numbers.map((number) => arithmetic.from(number / split));
    const right = numbers.map((number) => arithmetic.from(number % split));
    for (let step = 0; step < ROUNDS; step++) {
      const round = backwards ? ROUNDS - 1 - step : step;
      const [target, source] = round % 2 === 0 ? [left, right] : [right, left];
      const blocks = this.expanded(this.macs(round, source, arithmetic));
      arithmetic.mix(target, blocks, this.outputBytes, this.moduli[round % 2]!, backwards);
    }
    return left.map((half, i) => BigInt(half) * split + BigInt(right[i]!));
  }

  /** The standard's R for each half: the CBC-MAC of P || Q. */
  private macs<Half>(round: number, halves: readonly Half[], { write }: Arithmetic<Half>): Buffer {
    const tail = Buffer.from(this.tail);
    tail[tail.length - this.inputBytes - 1]! ^= round;
    const fixed = viewOf(tail);
    let state: Buffer = Buffer.allocUnsafe(BLOCK * halves.length).fill(0);
    for (let start = 0; start < tail.length; start += BLOCK) {
      const view = viewOf(state);
      for (let offset = 0; offset < BLOCK; offset += 8) {
        const bytesAfter = tail.length - start - offset - 8;
        const high = fixed.getInt32(start + offset);
        const low = fixed.getInt32(start + offset + 4);
        for (let i = 0, at = offset; i < halves.length; i++, at += BLOCK) {
          const stateHigh = view.getInt32(at) ^ high;
          const stateLow = view.getInt32(at + 4) ^ low;
          if (bytesAfter < this.inputBytes) write(view, at, halves[i]!, bytesAfter);
          else view.setFloat64(at, 0);
          view.setInt32(at, view.getInt32(at) ^ stateHigh);
          view.setInt32(at + 4, view.getInt32(at + 4) ^ stateLow);
        }
      }
      state = this.aes.update(state);
    }
    return state;
  }

  /** The blocks of the standard's S for each half. */
  private expanded(macs: Buffer): DataView[] {
    const blocks = [viewOf(macs)];
    while (BLOCK * blocks.length < this.outputBytes) {
      const counted = Buffer.from(macs);
      for (let at = BLOCK - 4; at < counted.length; at += BLOCK) {
        counted.writeInt32BE(counted.readInt32BE(at) ^ blocks.length, at);
      }
      blocks.push(viewOf(this.aes.update(counted)));
    }
    return blocks;
  }
}
