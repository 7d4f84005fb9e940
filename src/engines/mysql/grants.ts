import type { MysqlSession } from './session.js';

const NAME = '(\\*|`(?:[^`]|``)+`)';
const LINE = new RegExp(`^(GRANT|REVOKE) (.+?) ON ${NAME}\\.${NAME} (?:TO|FROM) `, 's');

/** Whether the login has a privilege: everywhere, on a database, or on a table. */
export type Grants = (privilege: string, database?: string, table?: string) => boolean;

const unquoted = (name: string): string => name.slice(1, -1).replaceAll('``', '`');

/** In a grant on a whole database, _ and % are wildcards. */
function matchesDatabase(pattern: string, database: string): boolean {
  const source = pattern.replace(/\\?./gs, (piece) =>
    piece === '%' ? '.*' : piece === '_' ? '.' : piece.at(-1)!.replace(/[^\w\P{ASCII}]/u, '\\$&'),
  );
  return new RegExp(`^${source}$`, 's').test(database);
}

export function parseGrants(lines: readonly string[]): Grants {
  const entries = lines.map((line) => LINE.exec(line)).filter((match) => match !== null);
  return (privilege, database, table) => {
    const verbs = entries
      .filter(([, , list = '', on = '', object = '']) => {
        const names = list.replace(/\w+ \(.*?\)/g, '').split(/,\s*/);
        if (!names.includes(privilege) && !names.includes('ALL PRIVILEGES')) return false;
        if (on === '*') return true;
        if (database === undefined) return false;
        return object === '*'
          ? matchesDatabase(unquoted(on), database)
          : unquoted(on) === database && unquoted(object) === table;
      })
      .map(([, verb]) => verb);
    return verbs.includes('GRANT') && !verbs.includes('REVOKE');
  };
}

/** Unlike the catalog's views, SHOW GRANTS counts the login's active roles. */
export async function readGrants(db: MysqlSession): Promise<Grants> {
  return parseGrants((await db.cells('SHOW GRANTS')).map(([line]) => line ?? ''));
}
