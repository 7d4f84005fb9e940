import { createIndex, createTable, createUniqueIndex, createView, exact, groupKey } from './engines.js';

const text = (comment) => ({ type: 'text', comment });
const requiredText = (comment) => ({ type: 'text', required: true, comment });
const key = (comment) => ({ ...requiredText(comment), short: true });
const RunID = key('The run: a RunID of cfg.MaskingRun.');

const coverage = {
  name: 'MaskingCoverage',
  comment: "One row for each column of a run's database, with what the run's rules do to it.",
  columns: {
    CoverageID: { type: 'bigId', comment: 'Generated.' },
    RunID,
    SchemaName: requiredText("The table's schema."),
    TableName: requiredText('The table.'),
    ColumnName: requiredText('The column.'),
    Coverage: requiredText('Masked, Kept (by a keep rule) or Unreviewed (it has no rule).'),
    Rules: text('The rules that apply, each with the ID of its row.'),
    Reason: text('Why values of the column stay as they were, if any do.'),
  },
};

const seals = {
  name: 'MaskingSeal',
  comment:
    'A chain of seals for each target, only ever added to. A command adds one before it changes a run, and one after.',
  columns: {
    SealID: { type: 'bigId', comment: 'Generated.' },
    DatabaseName: key('The target.'),
    WorkspaceName: text("The target's workspace, if it has one."),
    SealNumber: { type: 'integer', required: true, comment: "Its place in the target's chain, from 1." },
    RunID,
    Command: requiredText('What changed the run: run, restore, purge or prune.'),
    Phase: requiredText('Begin or End. An End seal holds the whole record of the run.'),
    SealedAt: { type: 'time', required: true, comment: 'When it was made.' },
    SealedBy: requiredText('Who ran the command.'),
    Seal: requiredText('The keyed hash of Evidence.'),
    Evidence: requiredText('The sealed JSON document, character for character as in evidence.json.'),
  },
};

// The queries keep to SQL that PostgreSQL and SQL Server both take.
const views = (db) => [
  {
    name: 'MaskingLastRun',
    comment: 'Each target with its latest run; the run is NULL where there has been none.',
    query: `
      SELECT t.DatabaseName, t.WorkspaceName, r.RunID, r.Status, coalesce(r.SafeToShare, 0) AS SafeToShare,
             r.StartedAt, r.FinishedAt, r.Operator, r.BackupLocation, r.Message
      FROM cfg.MaskingConfigDatabase t
      LEFT JOIN cfg.MaskingRun r ON r.RunNumber = (
        SELECT max(own.RunNumber) FROM cfg.MaskingRun own
        WHERE ${exact(db, 'own.DatabaseName')} = ${exact(db, 't.DatabaseName')}
          AND ${exact(db, "coalesce(own.WorkspaceName, '')")} = ${exact(db, "coalesce(t.WorkspaceName, '')")})`,
  },
  {
    name: 'MaskingFailedCheck',
    comment: 'Every check whose latest result is Failed, with its run.',
    query: `
      SELECT r.DatabaseName, r.WorkspaceName, r.RunID, r.Status, v.Stage, v.SchemaName, v.TableName,
             v.ColumnName, v.CheckName, v.Expected, v.Found, v.CheckedAt
      FROM cfg.MaskingValidation v
      JOIN cfg.MaskingRun r ON r.RunID = v.RunID
      WHERE v.Verdict = 'Failed'`,
  },
  {
    name: 'MaskingTableCoverage',
    comment: 'For each run and table, how many columns are masked, kept by review and unreviewed.',
    query: `
      SELECT r.DatabaseName, r.WorkspaceName, r.RunID, c.SchemaName, c.TableName,
             count(CASE WHEN c.Coverage = 'Masked' THEN 1 END) AS MaskedColumns,
             count(CASE WHEN c.Coverage = 'Kept' THEN 1 END) AS KeptColumns,
             count(CASE WHEN c.Coverage = 'Unreviewed' THEN 1 END) AS UnreviewedColumns
      FROM cfg.MaskingCoverage c
      JOIN cfg.MaskingRun r ON r.RunID = c.RunID
      GROUP BY r.DatabaseName, r.WorkspaceName, r.RunID, ${groupKey(db, 'c.SchemaName')}, ${groupKey(db, 'c.TableName')}`,
  },
];

export async function up(db) {
  for (const table of [coverage, seals]) await createTable(db, table);
  await createIndex(db, coverage.name, ['RunID']);
  await createUniqueIndex(db, seals.name, ['DatabaseName', 'SealNumber'], ['WorkspaceName']);
  for (const view of views(db)) await createView(db, view);
}
