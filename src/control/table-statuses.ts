import type { Knex } from 'knex';
import { canonicalRows } from './canonical.js';
import { now, upsert } from './queries.js';
import { TABLE_STATUS } from './record-shapes.js';
import type { Runs, TableStatus } from './types.js';
import { lastOfEach } from './values.js';

const STATUSES = 'cfg.MaskingTableStatus';
const KEY = { required: ['RunID', 'SchemaName', 'TableName'] };

/** In an order that no collation has a say in. */
export async function tableStatusesOf(db: Knex, runId: string): Promise<TableStatus[]> {
  const statuses = await canonicalRows(db(STATUSES).where({ RunID: runId }), TABLE_STATUS);
  const compare = (one: string, other: string) => Number(one > other) - Number(one < other);
  return statuses.sort((one, other) => compare(one.schema, other.schema) || compare(one.name, other.name));
}

export function tableStatusesIn(db: Knex): Pick<Runs, 'setTableStatus' | 'tableStatuses'> {
  return {
    async setTableStatus(runId, tables, step, status, rows) {
      const change = {
        [TABLE_STATUS[step][0]]: status,
        FinishedAt: status === 'Started' ? null : now(db),
        ...(rows === undefined ? {} : { TotalRows: rows }),
      };
      const changed = lastOfEach(tables, ({ schema, name }) => [schema, name]).map(({ schema, name }) => ({
        RunID: runId,
        SchemaName: schema,
        TableName: name,
        StartedAt: now(db),
        ...change,
      }));
      await upsert(db, STATUSES, changed, KEY, Object.keys(change));
    },

    tableStatuses: (runId) => tableStatusesOf(db, runId),
  };
}
