import { asMaskwrightError, MaskwrightError } from '../../shared/errors.js';
import type { Command, RunPlan } from '../planner/run-plan.js';
import { STEP } from '../steps.js';
import type { Work } from '../switching.js';
import { takeWatermarks } from './watermarks.js';

/** Runs the `command` rules of one moment, each once and in a transaction of its own. */
export async function runCommands(
  { steps, journal }: Work,
  { commands, tables }: RunPlan,
  when: Command['when'],
): Promise<void> {
  for (const { ruleId, sql } of commands.filter((command) => command.when === when)) {
    if (steps.has(STEP.command(ruleId))) continue;
    try {
      await steps.once(STEP.command(ruleId), async (tx) => {
        await tx.command(sql);
        // What it wrote is the run's own, and can so be told from a later write.
        return when === 'after' ? takeWatermarks(tx, tables) : null;
      });
    } catch (thrown) {
      const { message, passing } = asMaskwrightError(thrown);
      throw new MaskwrightError('failed', `the command of rule row ${ruleId}: ${message}`, { passing });
    }
    // Its text is in the frozen rules. Here it would show the values of --set.
    journal.note('info', `Ran the command of rule row ${ruleId}`, { outcome: 'Completed' });
  }
}

export function hasRunCommands(
  { steps }: Pick<Work, 'steps'>,
  commands: readonly Command[],
  when: Command['when'],
): boolean {
  return commands.some((command) => command.when === when && steps.has(STEP.command(command.ruleId)));
}
