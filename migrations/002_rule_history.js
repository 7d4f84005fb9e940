import { createHistoryTrigger, createIndex, createTable } from './engines.js';

const history = {
  name: 'MaskingConfigHistory',
  comment: 'Every change to cfg.MaskingConfigTable. A trigger fills it; nobody needs to write to it.',
  columns: {
    HistoryID: { type: 'bigId', comment: 'Generated; the order of the changes.' },
    ChangedAt: { type: 'time', required: true, comment: 'When the row was changed.' },
    ChangedBy: { type: 'text', required: true, comment: 'The login that changed it.' },
    Operation: { type: 'text', required: true, comment: 'INSERT, UPDATE, DELETE or TRUNCATE.' },
    RuleID: { type: 'bigint', comment: 'The ID of the rule row.' },
    DatabaseName: { type: 'text', comment: 'The target of the rule row.' },
    OldRow: { type: 'json', comment: 'The row before, as JSON; NULL for an INSERT.' },
    NewRow: { type: 'json', comment: 'The row after, as JSON; NULL for a DELETE or TRUNCATE.' },
  },
};

export async function up(db) {
  await createTable(db, history);
  await createIndex(db, history.name, ['RuleID']);
  await createHistoryTrigger(db);
}
