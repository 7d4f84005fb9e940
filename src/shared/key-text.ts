import { MaskwrightError } from './errors.js';

const MIN_KEY_CHARACTERS = 32;

/** Outer white space, the kind of space or line end, and the Unicode form depend on the editor alone. */
export function checkedKey(text: string, source: string): string {
  const key = text
    .trim()
    .replace(/\r\n?/g, '\n')
    .replace(/\p{Zs}/gu, ' ')
    .normalize('NFC');
  if (/(?![\t\n])\p{Cc}/u.test(key)) {
    throw new MaskwrightError(
      'refused',
      `The key in ${source} holds control characters, such as a terminal's colours. Remove them.`,
    );
  }
  if ([...key].length < MIN_KEY_CHARACTERS) {
    throw new MaskwrightError(
      'refused',
      `The key in ${source} is shorter than ${MIN_KEY_CHARACTERS} characters. Make one with: openssl rand -hex 32`,
    );
  }
  return key;
}
