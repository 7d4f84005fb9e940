import { createHash, hkdfSync } from 'node:crypto';

/** 32 bytes from HKDF-SHA-256, independent for each list of labels. */
export function deriveKey(secret: string | Uint8Array, ...labels: string[]): Buffer {
  // Node limits the length of HKDF's info, and labels hold names that users choose.
  const info = createHash('sha256').update(JSON.stringify(labels)).digest();
  return Buffer.from(hkdfSync('sha256', secret, 'maskwright/1', info, 32));
}
