import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import type { MaskwrightError } from '../../src/shared/errors.js';
import { createKey, findKey, keyFingerprint } from '../../src/shared/key.js';
import { scratchFolder } from './scratch-folder.js';

const KEY = 'a long phrase with an é, for testing only';
const OTHER = 'another phrase that is long enough as a key';

function keyFile(content: string | Buffer): string {
  const file = path.join(scratchFolder(), 'my.key');
  writeFileSync(file, content);
  return file;
}

test('there is no key until one is made', async () => {
  const home = scratchFolder();
  expect(await findKey({}, home)).toBeUndefined();
  const made = await createKey(home);
  expect(made.key).toMatch(/^[0-9a-f]{64}$/);
  expect(statSync(made.source).mode & 0o777).toBe(0o600);
  expect(await findKey({}, home)).toEqual(made);
});

test('all who race to make the key get the same one', async () => {
  const home = path.join(scratchFolder(), 'new');
  const made = await Promise.all(Array.from({ length: 12 }, () => createKey(home)));
  expect(new Set(made.map(({ key }) => key)).size).toBe(1);
  expect(readdirSync(path.dirname(made[0]!.source)).sort()).toEqual(['.gitignore', 'masking.key']);
});

test("the key stays out of git when the home is a project's root", async () => {
  const project = path.dirname(keyFile(''));
  const { source } = await createKey(project);
  expect(readFileSync(path.join(source, '../.gitignore'), 'utf8')).toBe('*\n');
  expect(readdirSync(project)).not.toContain('.gitignore');
});

test("the variables win over the home's key, and may both be set if they agree", async () => {
  const home = scratchFolder();
  await createKey(home);
  const file = keyFile(KEY);
  expect(await findKey({ MASKWRIGHT_KEY: KEY }, home)).toEqual({ key: KEY, source: 'MASKWRIGHT_KEY' });
  expect(await findKey({ MASKWRIGHT_KEY_FILE: file }, home)).toEqual({ key: KEY, source: file });
  expect(await findKey({ MASKWRIGHT_KEY: `${KEY}\n`, MASKWRIGHT_KEY_FILE: file }, home)).toMatchObject({
    key: KEY,
  });
});

test.each([
  ['a trailing CRLF', Buffer.from(`${KEY}\r\n`)],
  ['blank lines and spaces around it', Buffer.from(`\n  ${KEY} \n\n`)],
  ['a byte-order mark', Buffer.from(`\uFEFF${KEY}`)],
  ['no-break spaces', Buffer.from(KEY.replaceAll(' ', '\u00A0'))],
  ['decomposed accents', Buffer.from(KEY.normalize('NFD'))],
  ['UTF-16 LE', Buffer.from(`\uFEFF${KEY}\r\n`, 'utf16le')],
  ['UTF-16 BE', Buffer.from(`\uFEFF${KEY}\r\n`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(KEY, 'utf16le')],
])('a key file with %s gives the same key', async (_, bytes) => {
  expect(await findKey({ MASKWRIGHT_KEY_FILE: keyFile(bytes) }, scratchFolder())).toMatchObject({ key: KEY });
});

test.each<[string, () => NodeJS.ProcessEnv, RegExp]>([
  ['an empty key', () => ({ MASKWRIGHT_KEY: '' }), /MASKWRIGHT_KEY is set but empty/],
  ['an empty path', () => ({ MASKWRIGHT_KEY_FILE: ' ' }), /MASKWRIGHT_KEY_FILE is set but empty/],
  ['a short key', () => ({ MASKWRIGHT_KEY: KEY.slice(0, 31) }), /shorter than 32/],
  ['an empty file', () => ({ MASKWRIGHT_KEY_FILE: keyFile('') }), /shorter than 32/],
  ['two keys', () => ({ MASKWRIGHT_KEY: KEY, MASKWRIGHT_KEY_FILE: keyFile(OTHER) }), /different keys/],
  ['a key in place of its path', () => ({ MASKWRIGHT_KEY_FILE: KEY }), /does not exist/],
  ['a folder', () => ({ MASKWRIGHT_KEY_FILE: scratchFolder() }), /it is a folder/],
  ['a code page', () => ({ MASKWRIGHT_KEY_FILE: keyFile(Buffer.from(KEY, 'latin1')) }), /Save it as UTF-8/],
  ['a coloured key', () => ({ MASKWRIGHT_KEY: `\x1b[32m${KEY}\x1b[0m` }), /control characters/],
  ['a huge file', () => ({ MASKWRIGHT_KEY_FILE: keyFile('k'.repeat(70_000)) }), /too large/],
])('%s is refused, without falling back or showing the key', async (_, env, cause) => {
  const home = scratchFolder();
  await createKey(home);
  const error = (await findKey(env(), home).catch((thrown: unknown) => thrown)) as MaskwrightError;
  expect(error).toMatchObject({ kind: 'refused', message: expect.stringMatching(cause) });
  expect(error.message).not.toContain('phrase');
});

test('a fingerprint tells keys apart, and is the same in every version', () => {
  expect(keyFingerprint(KEY)).toBe('dbf808bc8e432c6c');
  expect(keyFingerprint(OTHER)).not.toBe(keyFingerprint(KEY));
});
