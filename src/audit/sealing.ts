import type { Control, SealCommand, TargetName } from '../control/index.js';
import { asMaskwrightError } from '../shared/errors.js';
import type { Places } from './files.js';
import type { SealKey } from './seal-key.js';

/** A command that makes seals. */
export interface Sealing {
  control: Control;
  target: TargetName;
  key: SealKey;
  places: Places;
  command: SealCommand;
  /** Those of a part, as typed. */
  tables?: readonly string[];
  warn(message: string): void;
}

/** One command's work on one run. */
export interface Visit {
  runId: string;
  /** The command carries the run out, and so writes its files. */
  carriesOut: boolean;
}

export interface SealResult {
  seal: string;
  /** The path of report.html in the home folder. */
  report: string | null;
}

/** For `catch`: a file that cannot be read or written is no reason to go without the seal. */
export function warnThat(sealing: Sealing, runId: string, state: string): (error: unknown) => undefined {
  return (error) =>
    void sealing.warn(`The evidence of the run ${runId} ${state}: ${asMaskwrightError(error).message}`);
}
