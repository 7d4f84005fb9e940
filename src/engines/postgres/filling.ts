import type { Filling } from '../filling.js';
import { encodeColumns } from './copy-text.js';
import type { Session } from './session.js';
import { qualified, quote } from './sql.js';

const SEQUENCE_OF = `
  SELECT coalesce(pg_get_serial_sequence($1::text, $2::text), (
    SELECT p.refobjid::regclass::text FROM pg_attribute a
    JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
    JOIN pg_depend p ON p.classid = 'pg_attrdef'::regclass AND p.objid = d.oid
    JOIN pg_class s ON s.oid = p.refobjid AND s.relkind = 'S'
    WHERE a.attrelid = $1::text::regclass AND a.attname = $2::text LIMIT 1)) AS name`;

export function filling(db: Session): Filling {
  return {
    async insert(table, columns, values) {
      await db.copyIn(`${qualified(table)} (${columns.map(quote).join(', ')})`, [encodeColumns(values)]);
    },

    async advanceCounters(table) {
      for (const column of table.columns.filter(({ counted, type }) => counted && type.kind === 'integer')) {
        const { name } = await db.one<{ name: string }>(SEQUENCE_OF, [qualified(table), column.name]);
        const highest = `max(${quote(column.name)})`;
        await db.rows(
          `SELECT setval($1::regclass, ${highest}) FROM ${qualified(table)}
           HAVING ${highest} > coalesce(pg_sequence_last_value($1::regclass), 0)`,
          [name],
        );
      }
    },
  };
}
