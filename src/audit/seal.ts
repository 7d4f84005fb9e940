import { createHash, createHmac } from 'node:crypto';
import { z } from 'zod';
import { MaskwrightError } from '../shared/errors.js';
import { EVIDENCE_FORMAT, type Difference, type Evidence } from './evidence.js';
import type { SealKey } from './seal-key.js';

/** The first line holds the seal, which is the keyed hash of all the lines after it. */
const FIRST_LINE = /^\{"seal": "([0-9a-f]{64})",\n/;

/** What stands for the seal in a report while it is hashed, since each of the two holds the other's hash. */
export const BLANK_SEAL = 'x'.repeat(64);

export interface Sealed {
  seal: string;
  text: string;
  evidence: Evidence;
}

const objects = z.array(z.looseObject({}));
const hashes = z.record(z.string(), z.string());

/** Only as much as lets an edited document be compared without a crash. The seal vouches for the rest. */
const outline = z.object({
  runId: z.string(),
  number: z.number(),
  basis: objects,
  atWork: objects,
  breaches: objects,
  earlierRuns: z.array(z.string()).optional(),
  record: z
    .object({
      run: z.object({ startedAt: z.string() }),
      previousRun: z.object({ startedAt: z.iso.datetime() }).nullable(),
      backup: z.object({ files: objects, parts: objects, unlistedParts: z.array(z.string()) }).nullable(),
      commands: objects,
      tables: objects,
      validations: objects,
      coverage: objects,
      history: hashes,
      log: hashes,
    })
    .optional(),
});

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

function keyedHash(key: SealKey, body: string): string {
  return createHmac('sha256', key.bytes).update(body).digest('hex');
}

/** JSON with one row to a line, which keeps a large record small and lets `diff` and `grep` work on it. */
function laidOut(value: unknown, indent = ''): string {
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  const inner = `${indent}  `;
  const lines = Array.isArray(value)
    ? value.map((item) => JSON.stringify(item))
    : Object.entries(value)
        .filter(([, item]) => item !== undefined)
        .map(([key, item]) => `${JSON.stringify(key)}: ${laidOut(item, inner)}`);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return lines.length === 0
    ? `${open}${close}`
    : `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
}

export function seal(evidence: Evidence, key: SealKey): Sealed {
  const body = `${laidOut(evidence).slice('{\n'.length)}\n`;
  const hash = keyedHash(key, body);
  return { seal: hash, text: `{"seal": "${hash}",\n${body}`, evidence };
}

/** Undefined for a text that is no evidence. The seal is not checked. */
export function parseSealed(text: string): Sealed | undefined {
  const hash = FIRST_LINE.exec(text)?.[1];
  if (!hash) return undefined;
  let evidence: Evidence;
  try {
    evidence = JSON.parse(text) as Evidence;
  } catch {
    return undefined;
  }
  if (evidence.formatVersion > EVIDENCE_FORMAT) {
    const message = `The seal ${evidence.number} has format version ${String(evidence.formatVersion)}, which this version cannot read. Upgrade Maskwright.`;
    throw new MaskwrightError('refused', message);
  }
  return outline.safeParse(evidence).success ? { seal: hash, text, evidence } : undefined;
}

/** Nothing if one of the keys made this seal of this text. */
export function checkSeal({ seal: hash, text, evidence }: Sealed, keys: readonly SealKey[]): Difference[] {
  const subject = { subject: 'seal', name: `seal ${evidence.number}` } as const;
  const body = text.replace(FIRST_LINE, '');
  if (keys.some((key) => keyedHash(key, body) === hash)) return [];
  if (keys.some(({ fingerprint }) => fingerprint === evidence.sealKeyFingerprint))
    return [{ ...subject, change: 'changed', detail: 'its document does not match its keyed hash' }];
  const detail = `it names the key ${evidence.sealKeyFingerprint}, which was not given. "audit verify" takes it with --key-file`;
  return [{ ...subject, change: 'unchecked', detail }];
}
