import type { HistoryRow, RuleRow } from '../control/index.js';
import { groupBy } from '../shared/collections.js';
import type { RuleChange } from './evidence.js';

export function fieldChanges(before: object, after: object): RuleChange['fields'] {
  const [was, is] = [before, after] as [Record<string, unknown>, Record<string, unknown>];
  return [...new Set([...Object.keys(was), ...Object.keys(is)])]
    .map((field) => ({ field, before: was[field] ?? null, after: is[field] ?? null }))
    .filter((change) => JSON.stringify(change.before) !== JSON.stringify(change.after));
}

/** Between the rules that two runs froze. A rule that was switched off counts as removed. */
export function ruleChanges(
  previous: readonly RuleRow[],
  current: readonly RuleRow[],
  history: readonly HistoryRow[],
): RuleChange[] {
  const editsOf = groupBy(history, ({ ruleId }) => ruleId);
  const changeOf = (change: RuleChange['change'], rule: RuleRow, fields: RuleChange['fields'] = []) => ({
    change,
    rule,
    fields,
    edits: (editsOf.get(rule.id) ?? []).map(({ at, by }) => ({ at, by })),
  });
  const left = new Map(previous.map((rule) => [rule.id, rule]));
  const changes = current.flatMap((rule) => {
    const before = left.get(rule.id);
    left.delete(rule.id);
    if (!before) return changeOf('added', rule);
    const fields = fieldChanges(before, rule);
    return fields.length > 0 ? changeOf('changed', rule, fields) : [];
  });
  // What may have weakened the masking comes first.
  const order = ['removed', 'changed', 'added'];
  return [...[...left.values()].map((rule) => changeOf('removed', rule)), ...changes].sort(
    (one, other) => order.indexOf(one.change) - order.indexOf(other.change),
  );
}
