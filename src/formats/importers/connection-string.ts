import type { Login } from '../rule-set.js';

const PAIR = /([a-z][a-z ]*?)\s*=\s*(?:"((?:[^"]|"")*)"|'((?:[^'\\]|\\.|'')*)'|\{([^}]*)\}|([^;]*))/gi;
const KEYWORD = /(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(\S*))/g;

/** .NET's `Data Source=…;Initial Catalog=…`, as opposed to a URL or to libpq's keywords. */
function isDotNetString(text: string): boolean {
  return /(?:^|;)\s*(?:data source|server|address|initial catalog)\s*=/i.test(text);
}

/** Where a URL or a connection string leads. The password is not looked at. */
export function loginOf(text: string): Login {
  if (/^\s*[a-z][\w+]*:\/\//i.test(text)) {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    // An @ after the host means that a password's own / ? or # cut the URL short.
    if (!url || `${url.pathname}${url.search}${url.hash}`.includes('@')) return {};
    const database = new URLSearchParams(`name=${url.pathname.slice(1).replaceAll('+', '%2B')}`).get('name');
    return { user: url.username, server: url.host, database: database || undefined };
  }
  const oracle = /^[^\s=@]+\/.*@(?:\/\/)?(?:([\w.:-]+)\/)?([\w.$#-]+)(?:\?[^@]*)?$/s.exec(text);
  if (oracle) return { server: oracle[1], database: oracle[2] };
  const pairs = [...text.matchAll(isDotNetString(text) ? PAIR : KEYWORD)];
  const value = (key: RegExp): string | undefined =>
    pairs
      .findLast(([, name]) => key.test(name!))
      ?.slice(2)
      .find(Boolean)
      ?.trim();
  return {
    user: value(/^(?:user(?: id)?|uid)$/i),
    server:
      [value(/^(?:data source|server|address|host)$/i), value(/^port$/i)].filter(Boolean).join(':') ||
      undefined,
    database: value(/^(?:initial catalog|database|dbname)$/i),
  };
}

/** `host`, `host:port`, or SQL Server's `tcp:host,port` and its names for this machine. */
export function hostAndPort(server: string): { host: string; port?: number } {
  const [, host = server, port] = /^(?:tcp:)?(.*?)(?:\s*[,:]\s*(\d+))?$/is.exec(server.trim()) ?? [];
  return {
    host: host.replace(/^(?:\.|\(local\))(?=$|\\)/i, 'localhost'),
    port: port ? Number(port) : undefined,
  };
}
