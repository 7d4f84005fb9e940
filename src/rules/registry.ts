import { MaskwrightError } from '../shared/errors.js';
import { ALIASES } from './aliases.js';
import { command, keep, sameAs, sequence, shuffle, sql, truncateTable } from './builtin/database-rules.js';
import { fake } from './builtin/fake.js';
import { constant, map, nullRule, redact } from './builtin/fixed-values.js';
import { scramble } from './builtin/scramble.js';
import type { RuleDefinition } from './definition.js';

/** Every built-in rule, under the heading that it has on the reference page. */
export const BUILT_IN_RULES: Readonly<Record<string, readonly RuleDefinition[]>> = {
  Substitution: [fake, map, constant, nullRule, redact, scramble],
  'Carried out by the database': [shuffle, sequence, sameAs, sql, command, truncateTable, keep],
};

export function withBuiltInRules(userRules: readonly RuleDefinition[]): RuleDefinition[] {
  const rules = Object.values(BUILT_IN_RULES).flat();
  for (const rule of userRules) {
    if ([...rules, ...ALIASES].some(({ name }) => name === rule.name)) {
      throw new MaskwrightError('usage', `There is already a rule "${rule.name}". Give yours another name.`);
    }
    rules.push(rule);
  }
  return rules;
}
