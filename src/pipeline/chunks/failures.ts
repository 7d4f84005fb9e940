import { LockTimeoutError } from '../../engines/engine.js';
import { asMaskwrightError, MaskwrightError, type FailureKind } from '../../shared/errors.js';

/** Errors lose their class between threads and machines, so they cross as data. */
export interface ChunkFailure {
  kind: FailureKind;
  message: string;
  passing: boolean;
  isLockTimeout: boolean;
}

export function failureOf(error: unknown): ChunkFailure {
  const { kind, message, passing } = asMaskwrightError(error);
  return { kind, message, passing, isLockTimeout: error instanceof LockTimeoutError };
}

export function errorOf({ kind, message, passing, isLockTimeout }: ChunkFailure): MaskwrightError {
  return new (isLockTimeout ? LockTimeoutError : MaskwrightError)(kind, message, { passing });
}
