import { hostname, userInfo } from 'node:os';

/** Who runs this command, and where. */
export function operator(): string {
  try {
    return `${userInfo().username}@${hostname()}`;
  } catch {
    // A container may run as a user that has no name.
    return `uid ${process.getuid?.()}@${hostname()}`;
  }
}
