import type { Command } from 'commander';
import { plugin, type Define } from './common.js';

export function defineRules(program: Command, define: Define): void {
  const rules = program.command('rules').description('the rule catalogue');
  define(
    rules,
    'list [rule]',
    'list the rules, or show one with its types and options',
    async () => (await import('../commands/rules.js')).list,
  ).addOption(plugin());
}
