import type { Knex } from 'knex';
import { lock, upsert } from './postgres.js';
import type { Runs, Validation } from './types.js';
import { batchesOf, lastOfEach, storable } from './values.js';

const VALIDATIONS = 'cfg.maskingvalidation';
const KEY = {
  required: ['runid', 'stage', 'checkname'],
  optional: ['schemaname', 'tablename', 'columnname'],
};
const RESULT = ['expected', 'found', 'verdict', 'checkedat'];

const COLUMNS = {
  stage: 'stage',
  schema: 'schemaname',
  table: 'tablename',
  column: 'columnname',
  check: 'checkname',
  expected: 'expected',
  found: 'found',
  verdict: 'verdict',
} satisfies Record<keyof Validation, string>;

export function validationsIn(db: Knex): Pick<Runs, 'addValidations' | 'validations'> {
  return {
    async addValidations(runId, checks) {
      if (checks.length === 0) return;
      const rows = lastOfEach(checks, keyOf).map((check) => toRow(runId, check));
      await db.transaction(async (transaction) => {
        // Two writers that take the same rows in different orders would deadlock.
        await lock(transaction, `validations ${runId}`);
        for (const batch of batchesOf(rows)) await upsert(transaction, VALIDATIONS, batch, KEY, RESULT);
      });
    },
    validations: async (runId) =>
      db(VALIDATIONS).select<Validation[]>(COLUMNS).where({ runid: runId }).orderBy('validationid'),
  };
}

function keyOf({ stage, schema, table, column, check }: Validation): string[] {
  return [stage, schema ?? '', table ?? '', column ?? '', check];
}

function toRow(runId: string, check: Validation) {
  return {
    runid: runId,
    stage: check.stage,
    schemaname: check.schema,
    tablename: check.table,
    columnname: check.column,
    checkname: check.check,
    expected: storable(check.expected),
    found: storable(check.found),
    verdict: check.verdict,
  };
}
