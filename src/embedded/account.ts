import { chmodSync, lchownSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { codeOf, MaskwrightError } from '../shared/errors.js';

/** Whom PostgreSQL runs as. Empty means the user who runs Maskwright. */
export interface Account {
  uid?: number;
  gid?: number;
}

/** initdb wants a user with a name, and every Linux has this one. */
const NOBODY = 65534;

/** PostgreSQL refuses to run as root. Under sudo, data that a user made stays that user's. */
export function serverAccount(data: string): Account {
  if (process.geteuid?.() !== 0) return {};
  const owner = statSync(data, { throwIfNoEntry: false });
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  // Only Linux's /proc lets another user reach data below root's private folder.
  if (process.platform === 'linux') return { uid: NOBODY, gid: NOBODY };
  throw new MaskwrightError(
    'refused',
    'Root cannot start the embedded server on this system. Run without sudo.',
  );
}

/** Gives a data folder the owner and mode that PostgreSQL insists on, which copying it loses. */
export function handOver(data: string, { uid, gid }: Account): void {
  chmodSync(data, 0o700);
  if (uid === undefined || gid === undefined || statSync(data).uid !== 0) return;
  try {
    // The folder itself comes last, so that an interrupted hand-over is taken up again.
    for (const entry of [...readdirSync(data, { recursive: true, encoding: 'utf8' }), '.']) {
      lchownSync(path.join(data, entry), uid, gid);
    }
  } catch (error) {
    throw new MaskwrightError(
      'failed',
      `PostgreSQL does not run as root, and ${data} cannot be given to another user (${codeOf(error)}). ` +
        'Run as an ordinary user, or set MASKWRIGHT_HOME to a folder on a local disk.',
    );
  }
}
