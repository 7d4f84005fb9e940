import { MaskwrightError } from '../../shared/errors.js';
import { parsePlace } from '../place.js';
import type { BackupSecrets } from '../secrets.js';
import { FolderStore } from './folder-store.js';
import type { Store } from './store.js';

export async function openStore(typed: string, secrets: BackupSecrets): Promise<Store> {
  const place = parsePlace(typed);
  if (place.kind === 'folder') return Promise.resolve(new FolderStore(place.path));
  throw new MaskwrightError('usage', `${(secrets.url && place.url) ?? place.url} is not a folder.`);
}
