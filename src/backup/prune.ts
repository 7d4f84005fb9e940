import { MaskwrightError } from '../shared/errors.js';
import type { BackupAddress } from './contract.js';
import { DATA_FOLDER, runFolder } from './layout.js';
import { summarize } from './list.js';
import { markPruned } from './markers.js';
import type { BackupSecrets } from './secrets.js';
import { openStore } from './stores/open-store.js';

/** Deletes a run's originals, and keeps its manifest, scripts and logs. Needs no backup key. */
export async function pruneBackup(address: BackupAddress, secrets: BackupSecrets): Promise<void> {
  const store = await openStore(address.place, secrets);
  const folder = runFolder(address);
  const summary = await summarize(store, address.place, folder);
  if (!summary) {
    throw new MaskwrightError(
      'refused',
      `There is no backup at ${store.locate(folder)}. Check --backup-to and the run ID with "maskwright backup list".`,
    );
  }
  // The marker goes first, so that an interrupted prune is not taken for lost data.
  if (!summary.pruned) await markPruned(store, folder);
  await store.removeFolder(`${folder}/${DATA_FOLDER}`);
}
