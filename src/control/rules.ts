import type { Knex } from 'knex';
import type { LookupEntry } from '../rules/contract.js';
import { matchName } from '../shared/names.js';
import { lock } from './postgres.js';
import { listTargets } from './targets.js';
import type { NewRuleRow, RuleEdit, RuleRow, Rules } from './rule-types.js';
import { batchesOf, insertAll, type Numeric } from './values.js';

const RULES = 'cfg.maskingconfigtable';
const LOOKUPS = 'cfg.maskinglookup';

const COLUMNS = {
  id: 'id',
  schema: 'schemaname',
  table: 'tablename',
  column: 'columnname',
  primaryKey: 'primarykeycolumn',
  rule: 'maskingrule',
  type: 'maskingtype',
  options: 'options',
  condition: 'rowcondition',
  samplePercent: 'samplepercent',
  order: 'ruleorder',
  enabled: 'isenabled',
  description: 'description',
} satisfies Record<keyof RuleRow, string>;

type StoredRule = Omit<RuleRow, 'id' | 'enabled'> & { id: Numeric; enabled: number | null };

export function rulesIn(db: Knex): Rules {
  return {
    async list(databaseName) {
      const rows = await db(RULES)
        .select<StoredRule[]>(COLUMNS)
        .whereIn('databasename', await spellingsOf(db, databaseName))
        .orderBy('id');
      // Only a plain 0 switches a rule off: a doubtful flag must not leave a column unmasked.
      return rows.map((row) => ({ ...row, id: Number(row.id), enabled: row.enabled !== 0 }));
    },
    add: async (rows) => insertAll(db, RULES, rows.map(toRow)),
    async removeAll(databaseName) {
      await db(RULES)
        .whereIn('databasename', await spellingsOf(db, databaseName))
        .delete();
    },
    lookups: (listNames) => readLookups(db, listNames),
    listNames: () => storedListNames(db),
    edit: (databaseName, decide) =>
      db.transaction(async (transaction) => {
        await lock(transaction, 'rules');
        await applyEdit(transaction, databaseName, await decide(rulesIn(transaction)));
      }),
  };
}

async function applyEdit(
  db: Knex,
  database: string,
  { remove, update, add, lists }: RuleEdit,
): Promise<void> {
  for (const ids of batchesOf(remove)) await db(RULES).whereIn('id', ids).delete();
  for (const row of update)
    await db(RULES)
      .where({ id: row.id })
      .update(toRow({ ...row, database }));
  await insertAll(
    db,
    RULES,
    add.map((row) => toRow({ ...row, database })),
  );
  for (const [listname, entries] of lists) {
    await db(LOOKUPS).where({ listname }).delete();
    await insertAll(
      db,
      LOOKUPS,
      entries.map(({ value, weight }) => ({ listname, value, weight })),
    );
  }
}

/** The values of `DatabaseName` in rule rows that stand for this target. */
async function spellingsOf(db: Knex, databaseName: string): Promise<string[]> {
  const targetNames = [databaseName, ...(await listTargets(db)).map((target) => target.name)];
  const written = await db(RULES).distinct().whereNotNull('databasename').pluck<string[]>('databasename');
  return written.filter((spelling) => matchName(spelling, targetNames, String).includes(databaseName));
}

async function storedListNames(db: Knex): Promise<string[]> {
  return db(LOOKUPS).distinct().pluck<string[]>('listname');
}

async function readLookups(db: Knex, listNames: string[]): Promise<Record<string, LookupEntry[]>> {
  // Without a prototype, a list named "constructor" is absent like any other.
  const lists = Object.create(null) as Record<string, LookupEntry[]>;
  if (listNames.length === 0) return lists;
  const stored = await storedListNames(db);
  for (const asked of new Set(listNames)) {
    const [listname, another] = matchName(asked, stored, String);
    if (listname === undefined || another !== undefined) continue;
    const rows = await db(LOOKUPS)
      .select<{ value: string; weight: Numeric | null }[]>('value', 'weight')
      .where({ listname })
      .orderBy('lookupid');
    lists[asked] = rows.map(({ value, weight }) => ({ value, weight: Number(weight ?? 1) }));
  }
  return lists;
}

function toRow(rule: NewRuleRow) {
  return {
    databasename: rule.database,
    schemaname: rule.schema,
    tablename: rule.table,
    columnname: rule.column,
    primarykeycolumn: rule.primaryKey,
    maskingrule: rule.rule,
    maskingtype: rule.type,
    options: rule.options,
    rowcondition: rule.condition,
    samplepercent: rule.samplePercent,
    ruleorder: rule.order,
    isenabled: rule.enabled === false ? 0 : 1,
    description: rule.description,
  };
}
