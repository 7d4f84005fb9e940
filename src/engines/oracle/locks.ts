import { MaskwrightError } from '../../shared/errors.js';
import type { LockMode, NamedLocks } from '../staged/connection.js';
import { digestOf } from '../staged/ledger-table.js';
import { ServerError } from './errors.js';
import type { OracleSession } from './session.js';
import { quote } from './sql.js';

// https://docs.oracle.com/cd/A97630_01/appdev.920/a96612/d_lock2.htm

const MODES: Record<LockMode, number> = { shared: 4, exclusive: 6 };
const [GRANTED, TIMED_OUT, DEADLOCK, HELD_ALREADY] = [0, 1, 2, 4];
/** Locks are taken by number, because ALLOCATE_UNIQUE, which takes a name, commits. */
const LOCK_IDS = 2 ** 30;
const TARGET = 'target';
const COMPILATION_ERROR = 6550;

const HOLDER = `
  SELECT s.SID, s.CLIENT_INFO FROM V$LOCK l JOIN V$SESSION s ON s.SID = l.SID
  WHERE l.TYPE = 'UL' AND l.ID1 = :1 AND l.LMODE > 0 AND l.SID <> SYS_CONTEXT('USERENV', 'SID')`;

/** The target is the default schema. */
export function namedLocks(db: OracleSession): NamedLocks {
  const { database, schema, user } = db.server;
  const idOf = (name: string): number =>
    parseInt(digestOf(JSON.stringify([database, schema, name]), 8), 16) % LOCK_IDS;
  let targetMode: LockMode | undefined;

  async function ask(
    routine: 'REQUEST' | 'CONVERT' | 'RELEASE',
    name: string,
    ...rest: number[]
  ): Promise<boolean> {
    const parameters = [idOf(name), ...rest];
    const list = ['id', 'lockmode', 'timeout']
      .slice(0, parameters.length)
      .map((label, at) => `${label} => :${at + 2}`);
    const status = await db
      .call(`SYS.DBMS_LOCK.${routine}(${list.join(', ')})`, parameters)
      .catch((error: unknown) => {
        if (!(error instanceof ServerError && error.number === COMPILATION_ERROR)) throw error;
        throw new MaskwrightError(
          'refused',
          `The login ${user} may not use DBMS_LOCK, which keeps two runs apart. Run GRANT EXECUTE ON SYS.DBMS_LOCK TO ${quote(user)};`,
        );
      });
    if ([GRANTED, HELD_ALREADY, TIMED_OUT].includes(status)) return status !== TIMED_OUT;
    throw new MaskwrightError('failed', `DBMS_LOCK.${routine} gave the status ${status}`, {
      passing: status === DEADLOCK,
    });
  }

  /** Only a privileged login sees others' locks, so it is found out by asking for the lock. */
  async function isFree(name: string): Promise<boolean> {
    const held = name === TARGET ? targetMode : undefined;
    if (held === 'exclusive') return true;
    if (!(await ask(held ? 'CONVERT' : 'REQUEST', name, MODES.exclusive, 0))) return false;
    return held ? ask('CONVERT', name, MODES.shared, 0) : ask('RELEASE', name);
  }

  return {
    take: (name, waitSeconds) => ask('REQUEST', name, MODES.exclusive, waitSeconds),

    async release(name) {
      await ask('RELEASE', name);
    },

    async takeTarget(mode) {
      const isTaken = await ask('REQUEST', TARGET, MODES[mode], 0);
      if (isTaken) targetMode = mode;
      return isTaken;
    },

    async otherHolder(name = TARGET) {
      if (await isFree(name)) return undefined;
      const [[session, command] = []] = await db.rows(HOLDER, [idOf(name)]).catch((error: unknown) => {
        if (error instanceof ServerError && !error.passing) return [];
        throw error;
      });
      return session
        ? `${command ?? 'a program'}, in the server's session ${session}`
        : 'a session of the server (see V$LOCK, type UL)';
    },
  };
}
