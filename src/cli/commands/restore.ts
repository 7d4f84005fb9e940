import { restore as restorePipeline } from '../../pipeline/restore/restore.js';
import { columns } from '../format.js';
import { confirm, type Handler } from '../invocation.js';

export const restore: Handler<{ yes?: boolean; run?: string; backupTo?: string; jobs?: number }> = async (
  invocation,
) => {
  const { name, flags, options, output } = invocation;
  await confirm(invocation, `This replaces the masked tables of ${name} with their originals.`);
  const result = await restorePipeline(name, { ...flags, ...options, runId: flags.run });
  const rows = result.tables.map(({ schema, table, rows: count, from }) => [
    `${schema}.${table}`,
    count,
    from,
  ]);
  output.result(result, [
    ...(rows.length > 0 ? columns(['table', 'rows', 'from'], rows) : []),
    result.message,
  ]);
};
