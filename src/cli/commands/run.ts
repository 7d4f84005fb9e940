import type { RunOptions } from '../../pipeline/options.js';
import { RunError } from '../../pipeline/results.js';
import { run as runPipeline } from '../../pipeline/run.js';
import { asMaskwrightError } from '../../shared/errors.js';
import { runLines } from '../format.js';
import { confirm, type Handler } from '../invocation.js';

export const run: Handler<RunOptions & { yes?: boolean }> = async (invocation) => {
  const { name, flags, options, output } = invocation;
  if (!flags.dryRun) {
    await confirm(invocation, `This replaces the data of ${name} with masks.`).catch((error: unknown) => {
      throw RunError.beforeStart(name, asMaskwrightError(error));
    });
  }
  const result = await runPipeline(name, { ...flags, ...options });
  output.result(result, runLines(result));
};
