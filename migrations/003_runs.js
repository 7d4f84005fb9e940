import { createIndex, createTable, createUniqueIndex } from './engines.js';

const text = (comment) => ({ type: 'text', comment });
const requiredText = (comment) => ({ type: 'text', required: true, comment });
const key = (comment) => ({ ...requiredText(comment), short: true });
const step = (what) => text(`${what}: Started, Completed, Failed or Skipped; NULL until it begins.`);
const RunID = key('The run: a RunID of cfg.MaskingRun.');

const runs = {
  name: 'MaskingRun',
  comment: 'One row for each run, however many commands it took.',
  columns: {
    RunNumber: { type: 'bigId', comment: 'Generated; the order of the runs.' },
    RunID: key('The name of the run in commands, logs and the backup.'),
    DatabaseName: key('The target.'),
    WorkspaceName: text("The target's workspace, if it has one."),
    Status: requiredText('Running, Partial, Completed, Failed, Stopped, Restored or Abandoned.'),
    SafeToShare: {
      type: 'flag',
      required: true,
      default: 0,
      comment: '1: the run checked that no original is left.',
    },
    StartedAt: { type: 'time', required: true, default: 'now', comment: 'When the run began.' },
    UpdatedAt: { type: 'time', required: true, default: 'now', comment: 'When its status was last set.' },
    FinishedAt: { type: 'time', comment: 'When it ended; NULL while it is Running or Partial.' },
    Message: text('Why it failed or stopped, and what to do next.'),
    Findings: { type: 'json', required: true, comment: 'Its errors, warnings and notes, as a JSON array.' },
    Flags: { type: 'json', required: true, comment: 'The flags of the command that opened it, as JSON.' },
    FinalState: {
      type: 'json',
      comment: 'How it left its tables, as JSON; NULL until every check has passed.',
    },
    FrozenRules: {
      type: 'json',
      required: true,
      comment: 'The rule rows as they were when it began, as JSON.',
    },
    KeyFingerprint: requiredText('Equal for runs with the same masking key. The key cannot be read from it.'),
    BackupLocation: text('The folder or URL of the backup and scripts.'),
    BackupAddress: {
      type: 'json',
      comment: 'What the program needs to open the backup again. No credentials.',
    },
    ProgramVersion: requiredText('The version of Maskwright that began the run.'),
    Operator: requiredText('Who began the run.'),
  },
};

const tableStatuses = {
  name: 'MaskingTableStatus',
  comment: 'How far each run has come with each table.',
  key: ['RunID', 'SchemaName', 'TableName'],
  columns: {
    RunID,
    SchemaName: requiredText("The table's schema."),
    TableName: requiredText('The table.'),
    CloneDBStatus: step('The copy to the _src schema'),
    CloneStorageStatus: step('The Parquet backup'),
    PreValidation: step('The comparison of table, clone and backup'),
    MaskingStatus: step('The masking'),
    PostValidation: step('The checks after masking'),
    TotalRows: { type: 'bigint', comment: 'The number of rows in the table.' },
    StartedAt: { type: 'time', required: true, comment: 'When its first step began.' },
    FinishedAt: { type: 'time', comment: 'When its latest step ended; NULL while one is under way.' },
  },
};

const validations = {
  name: 'MaskingValidation',
  comment: 'One row for each check of a run, with its latest result. It holds counts, never values.',
  columns: {
    ValidationID: { type: 'bigId', comment: 'Generated; the order of the checks.' },
    RunID,
    Stage: requiredText('The stage that made the check.'),
    SchemaName: text('The schema of the checked table.'),
    TableName: text('The checked table; NULL for a check of the whole database.'),
    ColumnName: text('The checked column; NULL for a check of a whole table.'),
    CheckName: requiredText('What was checked.'),
    Expected: requiredText('The result that passes.'),
    Found: requiredText('The actual result.'),
    Verdict: requiredText('Passed, Failed, or Counted for a figure that cannot fail.'),
    CheckedAt: { type: 'time', required: true, default: 'now', comment: 'When the result was recorded.' },
  },
};

const log = {
  name: 'MaskingLog',
  comment: 'Every stage and every generated statement of a run, with its outcome.',
  columns: {
    LogID: { type: 'bigId', comment: 'Generated; the order in which entries were stored.' },
    RunID,
    LoggedAt: { type: 'time', required: true, comment: 'When it happened.' },
    Stage: requiredText('The stage of the run.'),
    Level: requiredText('info, warn or error.'),
    TableName: text('The table concerned, as schema.table.'),
    Message: requiredText('What happened.'),
    Statement: text('The generated SQL, if the entry is about a statement.'),
    Outcome: text('Started, Completed, Failed or Skipped.'),
    DurationMs: { type: 'bigint', comment: 'How long it took, in milliseconds.' },
  },
};

export async function up(db) {
  for (const table of [runs, tableStatuses, validations, log]) await createTable(db, table);
  await createUniqueIndex(db, runs.name, ['RunID'], []);
  await createIndex(db, runs.name, ['DatabaseName', 'RunNumber']);
  await createUniqueIndex(
    db,
    validations.name,
    ['RunID', 'Stage', 'CheckName'],
    ['SchemaName', 'TableName', 'ColumnName'],
  );
  await createIndex(db, log.name, ['RunID', 'LogID']);
}
