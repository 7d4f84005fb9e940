import type { Shape } from './canonical.js';
import type { CoverageRow, HistoryRow, LogRow, RunRow, TableStatus, ValidationRow } from './types.js';

export const RUN: Shape<RunRow> = {
  number: ['runnumber', 'whole'],
  runId: ['runid', 'text'],
  databaseName: ['databasename', 'text'],
  workspace: ['workspacename', 'text'],
  status: ['status', 'text'],
  safeToShare: ['safetoshare', 'whole'],
  message: ['message', 'text'],
  startedAt: ['startedat', 'time'],
  updatedAt: ['updatedat', 'time'],
  finishedAt: ['finishedat', 'time'],
  operator: ['operator', 'text'],
  programVersion: ['programversion', 'text'],
  keyFingerprint: ['keyfingerprint', 'text'],
  flags: ['flags', 'json'],
  backupLocation: ['backuplocation', 'text'],
  backupAddress: ['backupaddress', 'json'],
  frozenRules: ['frozenrules', 'json'],
  findings: ['findings', 'json'],
  finalState: ['finalstate', 'json'],
};

export const TABLE_STATUS: Shape<TableStatus> = {
  schema: ['schemaname', 'text'],
  name: ['tablename', 'text'],
  rows: ['totalrows', 'whole'],
  CloneDBStatus: ['clonedbstatus', 'text'],
  CloneStorageStatus: ['clonestoragestatus', 'text'],
  PreValidation: ['prevalidation', 'text'],
  MaskingStatus: ['maskingstatus', 'text'],
  PostValidation: ['postvalidation', 'text'],
  startedAt: ['startedat', 'time'],
  finishedAt: ['finishedat', 'time'],
};

export const VALIDATION: Shape<ValidationRow> = {
  id: ['validationid', 'whole'],
  stage: ['stage', 'text'],
  schema: ['schemaname', 'text'],
  table: ['tablename', 'text'],
  column: ['columnname', 'text'],
  check: ['checkname', 'text'],
  expected: ['expected', 'text'],
  found: ['found', 'text'],
  verdict: ['verdict', 'text'],
  checkedAt: ['checkedat', 'time'],
};

export const COVERAGE: Shape<CoverageRow> = {
  schema: ['schemaname', 'text'],
  table: ['tablename', 'text'],
  column: ['columnname', 'text'],
  coverage: ['coverage', 'text'],
  rules: ['rules', 'text'],
  reason: ['reason', 'text'],
};

export const LOG: Shape<LogRow> = {
  id: ['logid', 'whole'],
  at: ['loggedat', 'time'],
  stage: ['stage', 'text'],
  level: ['level', 'text'],
  table: ['tablename', 'text'],
  message: ['message', 'text'],
  statement: ['statement', 'text'],
  outcome: ['outcome', 'text'],
  durationMs: ['durationms', 'whole'],
};

export const HISTORY: Shape<HistoryRow> = {
  id: ['historyid', 'whole'],
  at: ['changedat', 'time'],
  by: ['changedby', 'text'],
  operation: ['operation', 'text'],
  ruleId: ['ruleid', 'whole'],
  databaseName: ['databasename', 'text'],
  before: ['oldrow', 'json'],
  after: ['newrow', 'json'],
};
