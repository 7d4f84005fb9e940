// The package is pinned to 1.5.1, which has no types. 1.6.0 has them, but crashes Node 20 on loading.
declare module 'fs-native-extensions' {
  /** False if another open file holds a lock that conflicts. */
  export function tryLock(descriptor: number, options?: { shared?: boolean }): boolean;
  export function unlock(descriptor: number): void;
}
