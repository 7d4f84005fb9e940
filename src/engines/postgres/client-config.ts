import type { ClientConfig } from 'pg';
import { parse, toClientConfig } from 'pg-connection-string';
import { codeOf, MaskwrightError } from '../../shared/errors.js';
import type { ConnectionSettings } from '../engine.js';

const KEYWORD = /\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(\S*))/gy;

/** Turns libpq's `host=db dbname=shop` into a URL, so that one parser reads both. */
function keywordsAsUrl(text: string): string {
  const pairs = [...text.matchAll(KEYWORD)];
  if (pairs.map(([whole]) => whole).join('') !== text) throw new Error('not keywords');
  const query = new URLSearchParams();
  for (const [, keyword = '', quoted, bare = ''] of pairs) {
    query.set(keyword, quoted?.replace(/\\(.)/g, '$1') ?? bare);
  }
  const database = encodeURI(query.get('dbname') ?? '');
  query.delete('dbname');
  return `postgres:///${database}?${query.toString()}`;
}

function parseConnectionString(text: string): ClientConfig {
  try {
    return toClientConfig(parse(/^postgres(ql)?:\/\//i.test(text) ? text : keywordsAsUrl(text)));
  } catch (error) {
    // The parser's own message would quote the password.
    const cause =
      codeOf(error) === 'ENOENT'
        ? 'names a certificate file that does not exist. Correct its path.'
        : 'cannot be read. Write it as postgres://user:password@host:5432/database, with / ? # and @ in the password percent-encoded.';
    throw new MaskwrightError('refused', `The target's URL ${cause}`);
  }
}

export function clientConfig(settings: ConnectionSettings): ClientConfig {
  const given = settings.connectionString ? parseConnectionString(settings.connectionString.trim()) : {};
  return {
    ...given,
    host: given.host || settings.host,
    port: given.port ?? (given.host ? undefined : settings.port),
    user: given.user || settings.user,
    password: given.password || settings.password,
    database: given.database || settings.database,
    application_name: settings.holder,
    connectionTimeoutMillis: 15_000,
    keepAlive: true,
  };
}
