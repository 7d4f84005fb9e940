/**
 * SipHash-2-4 with 128-bit output (https://www.aumasson.jp/siphash/siphash.pdf), on 32-bit halves.
 * It is written out here because a call into `node:crypto` costs ten times as much as hashing a name.
 *
 * All arrays hold little-endian words. `message` must be zero from `byteLength` to the end of that
 * 8-byte block.
 */
export function siphash128(key: Int32Array, message: Int32Array, byteLength: number, out: Int32Array): void {
  let low0 = key[0]! ^ 0x70736575;
  let high0 = key[1]! ^ 0x736f6d65;
  let low1 = key[2]! ^ 0x6e646f6d ^ 0xee;
  let high1 = key[3]! ^ 0x646f7261;
  let low2 = key[0]! ^ 0x6e657261;
  let high2 = key[1]! ^ 0x6c796765;
  let low3 = key[2]! ^ 0x79746573;
  let high3 = key[3]! ^ 0x74656462;
  const lastBlock = byteLength >>> 3;

  // The two steps after the last block each squeeze out 64 bits.
  for (let step = 0; step <= lastBlock + 2; step++) {
    let blockLow = 0;
    let blockHigh = 0;
    let rounds = 4;
    if (step <= lastBlock) {
      blockLow = message[2 * step]!;
      blockHigh = message[2 * step + 1]! | (step === lastBlock ? byteLength << 24 : 0);
      low3 ^= blockLow;
      high3 ^= blockHigh;
      rounds = 2;
    } else if (step === lastBlock + 1) low2 ^= 0xee;
    else low1 ^= 0xdd;

    for (; rounds > 0; rounds--) {
      // Carries are computed from the top bits, since a branch on random data is mispredicted.
      let sum = (low0 + low1) | 0;
      high0 = (high0 + high1 + (((low0 & low1) | ((low0 | low1) & ~sum)) >>> 31)) | 0;
      let held = low1;
      low1 = ((low1 << 13) | (high1 >>> 19)) ^ sum;
      high1 = ((high1 << 13) | (held >>> 19)) ^ high0;
      low0 = high0;
      high0 = sum;

      sum = (low2 + low3) | 0;
      high2 = (high2 + high3 + (((low2 & low3) | ((low2 | low3) & ~sum)) >>> 31)) | 0;
      low2 = sum;
      held = low3;
      low3 = ((low3 << 16) | (high3 >>> 16)) ^ low2;
      high3 = ((high3 << 16) | (held >>> 16)) ^ high2;

      sum = (low0 + low3) | 0;
      high0 = (high0 + high3 + (((low0 & low3) | ((low0 | low3) & ~sum)) >>> 31)) | 0;
      low0 = sum;
      held = low3;
      low3 = ((low3 << 21) | (high3 >>> 11)) ^ low0;
      high3 = ((high3 << 21) | (held >>> 11)) ^ high0;

      sum = (low2 + low1) | 0;
      high2 = (high2 + high1 + (((low2 & low1) | ((low2 | low1) & ~sum)) >>> 31)) | 0;
      held = low1;
      low1 = ((low1 << 17) | (high1 >>> 15)) ^ sum;
      high1 = ((high1 << 17) | (held >>> 15)) ^ high2;
      low2 = high2;
      high2 = sum;
    }

    if (step <= lastBlock) {
      low0 ^= blockLow;
      high0 ^= blockHigh;
    } else {
      const at = 2 * (step - lastBlock - 1);
      out[at] = low0 ^ low1 ^ low2 ^ low3;
      out[at + 1] = high0 ^ high1 ^ high2 ^ high3;
    }
  }
}

/** Bytes as the words that `siphash128` takes, with the padding that it needs. */
export function littleEndianWords(bytes: Uint8Array): Int32Array {
  const words = new Int32Array(2 * (bytes.length >>> 3) + 2);
  for (let i = 0; i < bytes.length; i++) words[i >>> 2]! |= bytes[i]! << (8 * (i & 3));
  return words;
}

/** HalfSipHash-2-4 with 32-bit output, of a message of three bytes given as a little-endian number. */
export function halfSiphash(keyLow: number, keyHigh: number, message: number): number {
  const block = message | (3 << 24);
  let v0 = keyLow;
  let v1 = keyHigh;
  let v2 = keyLow ^ 0x6c796765;
  let v3 = keyHigh ^ 0x74656462 ^ block;
  for (let round = 0; round < 6; round++) {
    if (round === 2) {
      v0 ^= block;
      v2 ^= 0xff;
    }
    v0 = (v0 + v1) | 0;
    v1 = ((v1 << 5) | (v1 >>> 27)) ^ v0;
    v0 = (v0 << 16) | (v0 >>> 16);
    v2 = (v2 + v3) | 0;
    v3 = ((v3 << 8) | (v3 >>> 24)) ^ v2;
    v0 = (v0 + v3) | 0;
    v3 = ((v3 << 7) | (v3 >>> 25)) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = ((v1 << 13) | (v1 >>> 19)) ^ v2;
    v2 = (v2 << 16) | (v2 >>> 16);
  }
  return v1 ^ v3;
}
