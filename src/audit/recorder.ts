import pLimit from 'p-limit';
import type { Control, Runs } from '../control/index.js';
import { asMaskwrightError } from '../shared/errors.js';
import { NO_KEY } from './seal-key.js';
import type { Sealing, SealResult, Visit } from './sealer.js';

// The report's code is loaded with it, which a command that changes no run can do without.
const sealer = () => import('./sealer.js');

/**
 * Seals every run that one command changes: once before its first write, and once at its end.
 * The command does its work through `control`, so no write can slip past.
 */
export class Recorder {
  readonly control: Control;
  private readonly visits = new Map<string, Visit & { begin: number }>();
  private readonly oneAtATime = pLimit(1);
  private hasWarned = false;

  constructor(private readonly settings: Omit<Sealing, 'key'> & Partial<Pick<Sealing, 'key'>>) {
    const { runs } = settings.control;
    const sealed =
      <Rest extends unknown[]>(write: (runId: string, ...rest: Rest) => Promise<void>) =>
      (runId: string, ...rest: Rest) =>
        this.begin(runId).then(() => write(runId, ...rest));
    const writes: Partial<Runs> = {
      record: (run) => this.begin(run.runId, true).then(() => runs.record(run)),
      update: sealed(runs.update.bind(runs)),
      setTableStatus: sealed(runs.setTableStatus.bind(runs)),
      addValidations: sealed(runs.addValidations.bind(runs)),
      log: sealed(runs.log.bind(runs)),
    };
    this.control = { ...settings.control, runs: { ...runs, ...writes } };
  }

  async begin(runId: string, carriesOut = false): Promise<void> {
    if (this.visits.has(runId)) return;
    const { key, control } = this.settings;
    // A restore may go by a backup whose run this config database has never had.
    if (!carriesOut && !(await control.runs.find(runId))) return;
    if (!key) return this.warnOfNoKey();
    await this.oneAtATime(async () => {
      if (this.visits.has(runId)) return;
      const begin = await (await sealer()).sealBegin({ ...this.settings, key }, { runId, carriesOut });
      this.visits.set(runId, { runId, carriesOut, begin });
    });
  }

  /** Never rejects: the command's outcome is settled by now. Resolves to the seal of `ownRunId`, which is made last. */
  async end(ownRunId?: string | null): Promise<SealResult | undefined> {
    const isOwn = ({ runId }: Visit): number => Number(runId === ownRunId);
    const visits = [...this.visits.values()].sort((one, other) => isOwn(one) - isOwn(other));
    this.visits.clear();
    let own: SealResult | undefined;
    for (const visit of visits) {
      try {
        const sealing = { ...this.settings, key: this.settings.key! };
        const result = await (await sealer()).sealEnd(sealing, visit, visit.begin);
        if (isOwn(visit)) own = result;
      } catch (error) {
        const cause = asMaskwrightError(error).message;
        this.settings.warn(`The run ${visit.runId} is not sealed: ${cause} The target's next run seals it.`);
      }
    }
    return own;
  }

  /** Takes on the runs up to `runId` whose last command was killed before it could seal them. Never rejects. */
  async adoptInterrupted(runId: string): Promise<void> {
    const { control, target } = this.settings;
    try {
      // A map keeps the runs in the order of their first seals.
      const phases = new Map((await control.seals.chain(target)).map((row) => [row.runId, row.phase]));
      if (!phases.has(runId)) return;
      for (const [id, phase] of phases) {
        if (phase === 'Begin') await this.begin(id);
        if (id === runId) break;
      }
    } catch {
      // They stay unsealed, which "audit verify" reports, and the next run tries again.
    }
  }

  private warnOfNoKey(): void {
    if (!this.hasWarned)
      this.settings.warn(`This change cannot be sealed, so "audit verify" will report it: ${NO_KEY}.`);
    this.hasWarned = true;
  }
}
