export { checkPlace } from './check-place.js';
export type { BackupAddress, BackupPart, BackupTable, Manifest, RunBackup } from './contract.js';
export { listBackups, type BackupSummary } from './list.js';
export { placeOf } from './place.js';
export { pruneBackup } from './prune.js';
export { openRunBackup, type OpenOptions } from './run-backup.js';
export { backupSecretsFromEnv, type BackupSecrets, type TokenCredential } from './secrets.js';
export { verifyBackup, type Verification } from './verify.js';
