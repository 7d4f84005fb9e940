import { chmodSync, lchownSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { codeOf, MaskwrightError } from '../shared/errors.js';

/** Whom PostgreSQL runs as. Empty means the user who runs Maskwright. */
export interface Account {
  uid?: number;
  gid?: number;
}

/** initdb wants a user with a name, and this one exists everywhere. macOS numbers it -2. */
const NOBODY = process.platform === 'darwin' ? -2 : 65534;

/** PostgreSQL refuses to run as root. Under sudo, data that a user made stays that user's. */
export function serverAccount(data: string): Account {
  if (process.geteuid?.() !== 0) return {};
  const owner = statSync(data, { throwIfNoEntry: false });
  // Node takes ids as signed 32-bit numbers.
  return owner && owner.uid !== 0 ? { uid: owner.uid | 0, gid: owner.gid | 0 } : { uid: NOBODY, gid: NOBODY };
}

/** Gives a data folder the owner and mode that PostgreSQL insists on, which copying it loses. */
export function handOver(data: string, { uid, gid }: Account): void {
  chmodSync(data, 0o700);
  if (uid === undefined || gid === undefined || statSync(data).uid !== 0) return;
  try {
    // The folder itself comes last, so that an interrupted hand-over is taken up again.
    for (const entry of [...readdirSync(data, { recursive: true, encoding: 'utf8' }), '.']) {
      lchownSync(path.join(data, entry), uid >>> 0, gid >>> 0);
    }
  } catch (error) {
    throw new MaskwrightError(
      'failed',
      `PostgreSQL does not run as root, and ${data} cannot be given to another user (${codeOf(error)}). ` +
        'Run as an ordinary user, or set MASKWRIGHT_HOME to a folder on a local disk.',
    );
  }
}
