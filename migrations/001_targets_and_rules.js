import { createIndex, createOrAdoptTable, createTable } from './engines.js';

const text = (comment) => ({ type: 'text', comment });
const requiredText = (comment) => ({ type: 'text', required: true, comment });
const key = (comment) => ({ ...requiredText(comment), short: true });

const targets = {
  name: 'MaskingConfigDatabase',
  comment: 'One row for each database to mask. It names where secrets are found and holds none.',
  columns: {
    DatabaseID: { type: 'id', comment: 'Generated; leave it out.' },
    WorkspaceName: text('Optional. Tells apart rows of one DatabaseName; commands choose with --workspace.'),
    HostName: text('The server of the restored copy. Not needed with ConnectionEnv.'),
    Port: { type: 'integer', comment: "Optional; by default the engine's usual port." },
    DatabaseName: key('The name that commands take and rule rows refer to.'),
    Engine: text('Optional. The kind of server, such as postgres.'),
    UserName: text('The masking login. Not needed with ConnectionEnv.'),
    ConnectionEnv: text(
      'The name of the environment variable that holds the URL or connection string; never the URL itself. Overrides HostName and Port.',
    ),
    PasswordEnv: text(
      'The name of the environment variable that holds the password; never the password itself.',
    ),
    IsProduction: { type: 'flag', default: 0, comment: '1: never written to. 0 (default): may be masked.' },
    Locale: text('Optional. The language and country of fake values, such as de or en_GB.'),
    Options: text('Optional. Settings of this target, as JSON text.'),
  },
};

const rules = {
  name: 'MaskingConfigTable',
  comment: 'One row for each masking rule. SQL in these rows runs as the masking login.',
  columns: {
    ID: { type: 'id', comment: 'Generated; leave it out. Findings name a rule by it.' },
    DatabaseName: key('The target: a DatabaseName of cfg.MaskingConfigDatabase.'),
    SchemaName: text("The table's schema. NULL means the engine's default."),
    TableName: text('The table to mask. NULL only for a command rule.'),
    ColumnName: text('The column to mask. NULL only for rules that take no column.'),
    PrimaryKeyColumn: text(
      'Optional. The columns that identify a row, comma-separated; by default the primary key.',
    ),
    MaskingRule: text('How to mask, such as fake or redact. cfg.MaskingRuleCatalog lists the rules.'),
    MaskingType: text(
      'The kind of value, such as email, for rules that take one. See cfg.MaskingRuleCatalog.',
    ),
    Options: text("Optional. The rule's options as JSON text; an unknown key is an error."),
    RowCondition: text(
      "Optional. A predicate in the target's SQL, without WHERE. It sees the original data.",
    ),
    SamplePercent: {
      type: 'number',
      comment: 'Optional. The percentage of rows to mask; the same rows each time.',
    },
    RuleOrder: {
      type: 'integer',
      comment: 'Among rows for one column, the lowest order that matches applies.',
    },
    IsEnabled: { type: 'flag', default: 1, comment: '1 (default): the rule applies. 0: it is ignored.' },
    Description: text('Optional. Why the rule exists, for reviewers and auditors.'),
  },
};

const lookups = {
  name: 'MaskingLookup',
  comment: 'Your own lists of replacement values, one row for each entry.',
  columns: {
    LookupID: { type: 'bigId', comment: 'Generated; leave it out.' },
    ListName: key("The name that a rule's list option gives."),
    Value: requiredText('One replacement value.'),
    Weight: {
      type: 'number',
      default: 1,
      check: 'Weight BETWEEN 0 AND 1e15',
      comment: "How often it is chosen, relative to the list's other entries; 1 by default.",
    },
  },
};

const catalog = {
  name: 'MaskingRuleCatalog',
  comment: 'The valid rules, types and options. maskwright init rewrites it; editing it has no effect.',
  key: ['EntryNumber'],
  columns: {
    EntryNumber: { type: 'integer', comment: 'The order in which to read the entries.' },
    MaskingRule: requiredText('What to put in MaskingConfigTable.MaskingRule.'),
    MaskingType: text('What to put in MaskingConfigTable.MaskingType; NULL where none is needed.'),
    Summary: requiredText('What the rule does.'),
    ColumnTypes: requiredText('The column types that it suits.'),
    Options: requiredText('Each option with its type, default and meaning.'),
    KeepsUnique: { type: 'flag', required: true, comment: '1: it can be used under a unique index.' },
    AliasOf: text('The rule that this name stands for, if it is another name of one.'),
  },
};

export async function up(db) {
  await createOrAdoptTable(db, targets);
  await createOrAdoptTable(db, rules);
  await createTable(db, lookups);
  await createIndex(db, lookups.name, ['ListName']);
  await createTable(db, catalog);
}
