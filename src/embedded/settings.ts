export const HOST = '127.0.0.1';
export const SUPERUSER = 'postgres';

export type Settings = Record<string, string>;

const REQUIRED: Settings = {
  listen_addresses: HOST,
  unix_socket_directories: '',
  max_connections: '200',
  // Even the first line of an ERROR quotes data ("invalid input syntax for type integer: ...").
  log_min_messages: 'fatal',
  log_min_error_statement: 'panic',
  log_error_verbosity: 'terse',
};

/** Given on the command line, where no configuration file can override them. */
export function settingArguments(extra: Settings): string[] {
  return Object.entries({ ...extra, ...REQUIRED }).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
}

export function serverUrl(port: number, password: string, database: string): string {
  // Spelt out, because the driver takes whatever the URL leaves open from the PG* variables.
  const query = `sslmode=disable${process.env.PGSSLNEGOTIATION ? '&sslnegotiation=postgres' : ''}`;
  const login = `${SUPERUSER}:${encodeURIComponent(password)}`;
  return `postgres://${login}@${HOST}:${port}/${encodeURIComponent(database)}?${query}`;
}
