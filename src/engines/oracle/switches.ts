import type { Switch, SwitchKind } from '../switches.js';
import type { Row } from './catalog-queries.js';
import { indexBehind, isEnabled, isKey, toleratesOldRows } from './dictionary.js';
import type { Constraint, Index, IndexPiece, Reference, Relation } from './dictionary.js';
import { idOf, literal, qualified, quote } from './sql.js';

// Keys and unique indexes stay in force: an unusable unique index refuses all rows, and dropping one would lose what the
// dictionary does not show of it.

export function triggerSwitch(trigger: Row<'ALL_TRIGGERS'>, table: string): Switch {
  const name = idOf(trigger.OWNER, trigger.TRIGGER_NAME);
  return {
    id: `trigger ${name} on ${table}`,
    kind: 'trigger',
    tables: [table],
    off: `ALTER TRIGGER ${name} DISABLE;`,
    on: `ALTER TRIGGER ${name} ENABLE;`,
  };
}

/** STATUS and VALIDATED are apart, and a plain ENABLE would validate. */
function constraintSwitch(
  relation: Relation,
  constraint: Constraint,
  kind: SwitchKind,
  tables: string[],
): Switch {
  const name = quote(constraint.CONSTRAINT_NAME);
  const validation = constraint.VALIDATED === 'VALIDATED' ? 'VALIDATE' : 'NOVALIDATE';
  return {
    id: `constraint ${name} on ${relation.id}`,
    kind,
    tables,
    // Enabling a key finds the index that was kept.
    off: `ALTER TABLE ${relation.id} DISABLE CONSTRAINT ${name}${isKey(constraint) ? ' KEEP INDEX' : ''};`,
    on: `ALTER TABLE ${relation.id} ENABLE ${validation} CONSTRAINT ${name};`,
  };
}

export function referenceSwitch({ constraint, child, parent }: Reference): Switch {
  return constraintSwitch(child, constraint, 'foreign-key', [
    ...new Set([child.id, parent?.relation.id ?? child.id]),
  ]);
}

export function markUnusable({ part, ...index }: IndexPiece): string {
  return `ALTER INDEX ${qualified(index)}${part ? ` MODIFY ${part.level} ${quote(part.name)}` : ''} UNUSABLE`;
}

/** A partitioned index is rebuilt piece by piece. The pieces are looked up then, because a load may add some. */
function rebuild({ id, OWNER, INDEX_NAME, PARTITIONED }: Index): string {
  if (PARTITIONED !== 'YES') return `ALTER INDEX ${id} REBUILD;`;
  const pieces = ['PARTITION', 'SUBPARTITION'].map(
    (level) => `SELECT '${level} "' || ${level}_NAME || '"' AS PIECE FROM ALL_IND_${level}S
    WHERE INDEX_OWNER = ${literal(OWNER)} AND INDEX_NAME = ${literal(INDEX_NAME)} AND STATUS = 'UNUSABLE'`,
  );
  return `BEGIN
  FOR broken IN (
    ${pieces.join('\n    UNION ALL\n    ')}
  ) LOOP
    EXECUTE IMMEDIATE ${literal(`ALTER INDEX ${id} REBUILD `)} || broken.PIECE;
  END LOOP;
END;
/`;
}

function isSwitchable(relation: Relation, index: Index): boolean {
  return (
    index.UNIQUENESS === 'NONUNIQUE' &&
    /NORMAL|BITMAP/.test(index.INDEX_TYPE) &&
    index.unusable.length === 0 &&
    // Only the server may alter an automatic index.
    !index.INDEX_NAME.startsWith('SYS_AI_') &&
    // A key needs its index, and one that is off for the run may be enabled beside the rebuilds.
    !relation.constraints.some(
      (key) =>
        isKey(key) &&
        (indexBehind(relation, key) === index || (!isEnabled(key) && startsWithKey(index, key))),
    )
  );
}

/** A disabled key no longer names its index. */
function startsWithKey({ terms }: Index, { columns }: Constraint): boolean {
  return columns.every((name) => terms.slice(0, columns.length).some(({ column }) => column === name));
}

export function identityClause(table: string, column: string, generation: string): string {
  return `ALTER TABLE ${table} MODIFY (${quote(column)} GENERATED ${generation} AS IDENTITY`;
}

/** The table's own objects that are on, but for triggers and foreign keys. */
export function tableSwitches(
  relation: Relation,
  identities: readonly Row<'ALL_TAB_IDENTITY_COLS'>[],
): Switch[] {
  const tables = [relation.id];
  const kinds: Record<string, SwitchKind> = { P: 'primary-key', U: 'unique', C: 'foreign-key' };
  return [
    ...relation.constraints
      .filter((constraint) => toleratesOldRows(relation, constraint))
      .map((constraint) =>
        constraintSwitch(relation, constraint, kinds[constraint.CONSTRAINT_TYPE]!, tables),
      ),
    // Without START WITH the sequence keeps its place, which LIMIT VALUE would move.
    ...identities
      .filter(({ GENERATION_TYPE }) => GENERATION_TYPE === 'ALWAYS')
      .map(({ COLUMN_NAME }): Switch => ({
        id: `identity ${quote(COLUMN_NAME)} on ${relation.id}`,
        kind: 'primary-key',
        tables,
        off: `${identityClause(relation.id, COLUMN_NAME, 'BY DEFAULT')});`,
        on: `${identityClause(relation.id, COLUMN_NAME, 'ALWAYS')});`,
      })),
    ...relation.indexes
      .filter((index) => isSwitchable(relation, index))
      .map((index): Switch => ({
        id: `index ${index.id} on ${relation.id}`,
        kind: 'index',
        tables,
        off: `ALTER INDEX ${index.id} UNUSABLE;`,
        on: rebuild(index),
      })),
  ];
}
