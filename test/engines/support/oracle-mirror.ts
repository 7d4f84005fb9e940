import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { connectionOn } from '../../../src/engines/oracle/index.js';
import { places } from '../../../src/engines/oracle/places.js';
import { OracleSession } from '../../../src/engines/oracle/session.js';
import { settingsOf } from './oracle-listener.js';
import { mirrorPython, oracleUrl } from './oracle.js';

/** Sends each line's statement through the Mirror's own client, and prints the outcome. */
const CLIENT = `
import json, os, sys, urllib.parse, seerdb
url = urllib.parse.urlparse(os.environ['MASKWRIGHT_TEST_ORACLE'])
db = seerdb.connect(host=url.hostname, port=url.port, user=url.username, password=url.password, service_name=url.path[1:])
for line in sys.stdin:
    method, sql, binds = json.loads(line)
    try:
        cursor = db.cursor()
        getattr(cursor, method)(sql, binds)
        rows = [[None if v is None else str(v) for v in row] for row in cursor.fetchall()] if cursor.description else []
        print(json.dumps({'rows': rows, 'rowsAffected': cursor.rowcount}), flush=True)
    except seerdb.Error as error:
        print(json.dumps({'error': str(error)}), flush=True)
`;

/** The engine's connection, with that client in the driver's place. It tests the SQL, and nothing of oracledb. */
export async function onMirror() {
  const child = spawn(mirrorPython!, ['-c', CLIENT], {
    env: { ...process.env, MASKWRIGHT_TEST_ORACLE: oracleUrl },
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.stdin.end());
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  const send = async (...request: unknown[]) => {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const outcome = JSON.parse((await answers.next()).value);
    if (outcome.error) throw new Error(outcome.error);
    return outcome;
  };
  const client = {
    oracleServerVersionString: '23',
    execute: (sql: string, binds) =>
      send(
        'execute',
        sql,
        binds.map((bind) => (typeof bind === 'object' ? bind.val : bind)),
      ),
    executeMany: (sql: string, rows) => send('executemany', sql, rows),
    commit: () => send('execute', 'COMMIT', []),
  };
  const session = new OracleSession(client as never, {} as never, settingsOf());
  await session.start();
  // Unlike Oracle, the Mirror takes a bare name for its quoted form in lower case.
  const db = connectionOn(session, places('system', []));
  const { integerColumn, asciiColumn } = db.sql;
  db.sql.integerColumn = (name) => integerColumn(name.toLowerCase());
  db.sql.asciiColumn = (name, length) => asciiColumn(name.toLowerCase(), length);
  const { create } = db.tables;
  db.tables.create = (table, columns, key) =>
    create(
      table,
      columns,
      key.map((name) => name.toLowerCase()),
    );
  return db;
}
