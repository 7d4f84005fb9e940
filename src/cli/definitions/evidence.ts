import type { Command } from 'commander';
import { runId, type Define } from './common.js';

export function defineEvidence(program: Command, define: Define): void {
  define(
    program,
    'status [name]',
    'the latest run of each target, or the tables of one',
    async () => (await import('../commands/status.js')).status,
  ).addOption(runId());
}
