import type { Problem } from '../../shared/findings.js';

/** Files under one place. Paths are relative to it, with forward slashes. Fails with `MaskwrightError`. */
export interface Store {
  /** The full path or URL, for people. */
  locate(path: string): string;
  /** Durable and whole, or absent. Replaces what was there. */
  write(path: string, bytes: Uint8Array): Promise<void>;
  /** Undefined when there is no such file. */
  read(path: string): Promise<Buffer | undefined>;
  /** The names directly in a folder; none when it does not exist. The place itself is `''`. */
  list(folder: string): Promise<{ files: string[]; folders: string[] }>;
  removeFile(path: string): Promise<void>;
  removeFolder(folder: string): Promise<void>;
  /** Tries a write and undoes it. Throws when a backup would fail, and returns lesser problems. */
  probe(): Promise<Problem[]>;
}
