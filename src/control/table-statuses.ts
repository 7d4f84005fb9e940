import type { Knex } from 'knex';
import { lock, upsert } from './postgres.js';
import type { Runs, TableStatus } from './types.js';
import { batchesOf, isoOrNull, lastOfEach, type Numeric, numberOrNull } from './values.js';

const STATUSES = 'cfg.maskingtablestatus';
const KEY = { required: ['runid', 'schemaname', 'tablename'] };

const COLUMNS = {
  schema: 'schemaname',
  name: 'tablename',
  CloneDBStatus: 'clonedbstatus',
  CloneStorageStatus: 'clonestoragestatus',
  PreValidation: 'prevalidation',
  MaskingStatus: 'maskingstatus',
  PostValidation: 'postvalidation',
  rows: 'totalrows',
  startedAt: 'startedat',
  finishedAt: 'finishedat',
} satisfies Record<keyof TableStatus, string>;

type StoredStatus = Omit<TableStatus, 'rows' | 'startedAt' | 'finishedAt'> & {
  rows: Numeric | null;
  startedAt: Date;
  finishedAt: Date | null;
};

export function tableStatusesIn(db: Knex): Pick<Runs, 'setTableStatus' | 'tableStatuses'> {
  return {
    async setTableStatus(runId, tables, step, status, rows) {
      if (tables.length === 0) return;
      const change = {
        [COLUMNS[step]]: status,
        finishedat: status === 'Started' ? null : db.fn.now(),
        ...(rows === undefined ? {} : { totalrows: rows }),
      };
      const changed = lastOfEach(tables, ({ schema, name }) => [schema, name]).map(({ schema, name }) => ({
        runid: runId,
        schemaname: schema,
        tablename: name,
        startedat: db.fn.now(),
        ...change,
      }));
      if (changed.length === 1) return upsert(db, STATUSES, changed, KEY, Object.keys(change));
      await db.transaction(async (transaction) => {
        // Two writers that take the same rows in different orders would deadlock.
        await lock(transaction, `statuses ${runId}`);
        for (const batch of batchesOf(changed))
          await upsert(transaction, STATUSES, batch, KEY, Object.keys(change));
      });
    },

    async tableStatuses(runId) {
      const stored = await db(STATUSES)
        .select<StoredStatus[]>(COLUMNS)
        .where({ runid: runId })
        .orderBy(['schemaname', 'tablename']);
      return stored.map((row) => ({
        ...row,
        rows: numberOrNull(row.rows),
        startedAt: row.startedAt.toISOString(),
        finishedAt: isoOrNull(row.finishedAt),
      }));
    },
  };
}
