import { codeOf, MaskwrightError, messageOf } from '../shared/errors.js';

const NETWORK_CAUSES: Record<string, string> = {
  ECONNREFUSED: 'nothing listens there',
  ECONNRESET: 'the connection was reset',
  ECONNABORTED: 'the connection was aborted',
  EPIPE: 'the connection was closed',
  ETIMEDOUT: 'it did not answer in time',
  EHOSTUNREACH: 'there is no route to the host',
  ENETUNREACH: 'there is no route to the network',
  EAI_AGAIN: 'its name cannot be looked up at the moment',
};
/** SQLSTATEs: lost connection, shutdown or start-up, too many clients, serialization failure, deadlock. */
const PASSING_STATES = /^(?:08(?!P01)|57P0[1235]|53300|40001|40P01)/;
/** pg and knex give these no code. */
const PASSING_MESSAGES = /connection (?:terminated|ended)|not queryable|timeout|timed out/i;

/** One line that names the cause and the fix, and holds no password and no statement. */
export function controlError(error: unknown, place: string): MaskwrightError {
  if (error instanceof MaskwrightError) return error;
  const code = codeOf(error) ?? '';
  const message = messageOf(error).replace(/\s+/g, ' ').replace(/\.$/, '');
  const database = `the config database at ${place}`;
  const failed = (text: string, passing = false) => new MaskwrightError('failed', text, { passing });

  if (code in NETWORK_CAUSES || PASSING_STATES.test(code) || (!code && PASSING_MESSAGES.test(message))) {
    const cause = NETWORK_CAUSES[code] ?? message;
    return failed(`Cannot reach ${database}: ${cause}. Check that the server is up, and try again.`, true);
  }
  if (code === 'ENOTFOUND') return failed(`Cannot reach ${database}: no such host. Check its URL.`);
  if (message.startsWith('SASL') && message.includes('password')) {
    return failed(`Cannot log in to ${database}: it asks for a password. Put one in its URL.`);
  }
  if (code.startsWith('28') || code === '3D000') {
    return failed(
      `Cannot log in to ${database}: ${message}. Check the user, password and database in its URL.`,
    );
  }
  if (code === '42501') {
    return failed(
      `The login lacks a right in ${database}: ${message}. See "Grants" in docs/config-database.md.`,
    );
  }
  if (code === '42P01')
    return failed(`A table is missing in ${database}: ${message}. Run "maskwright init".`);
  return failed(`An error in ${database}: ${message}.`);
}

/** The same methods, failing only with what `controlError` makes. */
export function withClearErrors<T extends object>(methods: T, place: string): T {
  const entries = Object.entries(methods) as [string, (...args: unknown[]) => Promise<unknown>][];
  const wrapped = entries.map(([name, method]) => [
    name,
    (...args: unknown[]) =>
      method(...args).catch((error: unknown) => {
        throw controlError(error, place);
      }),
  ]);
  return Object.fromEntries(wrapped) as T;
}
