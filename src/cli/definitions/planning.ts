import type { Command } from 'commander';
import { planOptions, type Define } from './common.js';

export function definePlanning(program: Command, define: Define): void {
  planOptions(
    define(
      program,
      'plan <name>',
      'check the rules, and show the scripts that would run',
      async () => (await import('../commands/plan.js')).plan,
    ),
  );
}
