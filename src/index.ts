import type { PlanOptions, RunOptions } from './pipeline/options.js';
import type { PlanResult } from './pipeline/plan.js';
import type { RunResult } from './pipeline/results.js';

export type { PlanOptions, RunEvent, RunOptions } from './pipeline/options.js';
export type { PlanResult } from './pipeline/plan.js';
export { RunError, type RunResult, type TableResult } from './pipeline/results.js';
export type { Stage } from './pipeline/stage-names.js';
export { defineRule, type RandomSource, type UserRule } from './rules/define-rule.js';
export { createMasker } from './rules/object-masker/create-masker.js';
export type { MaskerBuilder, MaskerSettings, ObjectMasker } from './rules/object-masker/create-masker.js';
export { MaskwrightError } from './shared/errors.js';
export type { Finding } from './shared/findings.js';

// The pipeline is loaded on first use, so that a program which only masks objects loads no database driver.

/**
 * Masks the target, or goes on with its unfinished run. Rejects with a `RunError` unless it did all
 * that was asked; a part, a dry run and `keepSrc` resolve with `safeToShare: false`.
 */
export async function run(name: string, options?: RunOptions): Promise<RunResult> {
  return (await import('./pipeline/run.js')).run(name, options);
}

/** Finds what a run would do and what would refuse it. Writes nothing to the target. */
export async function plan(name: string, options?: PlanOptions): Promise<PlanResult> {
  return (await import('./pipeline/plan.js')).plan(name, options);
}
