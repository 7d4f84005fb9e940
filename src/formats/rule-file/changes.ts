import type { RuleRow } from '../../control/index.js';
import { groupBy } from '../../shared/collections.js';
import type { Rule } from '../rule-set.js';
import { inBranchGroups } from './order.js';
import { ruleLine } from './write.js';

export interface RuleChange {
  /** Absent for a new rule. */
  before?: RuleRow;
  /** Absent for a rule that goes. */
  after?: Rule;
}

const isStored = (rule: Rule): rule is RuleRow => 'id' in rule;

/** Rules of one order apply by ID, so a row keeps its ID only while the IDs stay in the file's order. */
function changesOfTies(stored: readonly RuleRow[], wanted: readonly Rule[]): RuleChange[] {
  const lines = stored.map(ruleLine);
  const wantedLines = wanted.map(ruleLine);
  const changes: RuleChange[] = [];
  let next = 0;
  for (const [index, after] of wanted.entries()) {
    const same = lines.indexOf(wantedLines[index]!, next);
    if (same < 0) {
      changes.push({ before: stored[next++], after });
      continue;
    }
    changes.push(...stored.slice(next, same).map((before) => ({ before })));
    next = same + 1;
  }
  return [...changes, ...stored.slice(next).map((before) => ({ before }))];
}

function changesOfGroup(group: readonly Rule[]): RuleChange[] {
  const stored = group.filter(isStored);
  const wanted = group.filter((rule) => !isStored(rule));
  if (stored.length === 1 && wanted.length === 1) return changesOfTies(stored, wanted);
  return [...groupBy(group, ({ order }) => order).values()].flatMap((ties) =>
    changesOfTies(
      ties.filter(isStored),
      ties.filter((rule) => !isStored(rule)),
    ),
  );
}

/**
 * What turns the stored rows, which come by ID, into the wanted rules. Rows that are right stay untouched.
 * With `merge`, so do the rows of every column that the wanted rules do not name.
 */
export function ruleChanges(
  stored: readonly RuleRow[],
  wanted: readonly Rule[],
  merge: boolean,
): RuleChange[] {
  return inBranchGroups<Rule>([...stored, ...wanted]).flatMap((group) => {
    if (!merge) return changesOfGroup(group);
    if (group.every(isStored)) return [];
    if (group[0]!.rule?.trim().toLowerCase() !== 'command') return changesOfGroup(group);
    // Commands do not compete, as the rules of a column do.
    const known = new Set(group.filter(isStored).map(ruleLine));
    return group.filter((rule) => !known.has(ruleLine(rule))).map((after) => ({ after }));
  });
}
