import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { expect, test } from 'vitest';
import { engineName } from '../../src/engines/index.js';
import { clientConfig } from '../../src/engines/oracle/client-config.js';
import { scratchFolder } from '../shared/scratch-folder.js';
import { failureOf, listening, settingsOf } from './support/oracle-listener.js';

const DESCRIPTOR =
  '(DESCRIPTION=(ADDRESS=(PROTOCOL=tcps)(HOST=db)(PORT=1))(SECURITY=(SSL_SERVER_CERT_DN="E=a@b?")))';

test.each([
  ['oracle://hr:p%40%2F@db:1522/pdb', 'hr', 'p@/', 'tcps://db:1522/pdb'],
  [' oracle://masker[hr]:p@[::1]/pdb?tls=off\n', 'masker[hr]', 'p', 'tcp://[::1]/pdb'],
  ['oracle://hr:p@copy_high', 'hr', 'p', 'copy_high'],
  [
    'oracle://hr:p@db?sid=ORCL',
    'hr',
    'p',
    '(DESCRIPTION=(ADDRESS=(PROTOCOL=tcps)(HOST=db)(PORT=1521))(CONNECT_DATA=(SID=ORCL)))',
  ],
  ['tcps://db/pdb', 'row_user', 'row password', 'tcps://db/pdb'],
  ['hr/p@ss/?@//db:1521/pdb:dedicated', 'hr', 'p@ss/?', 'tcps://db:1521/pdb:dedicated'],
  ['hr/"p@("@tcp://db/pdb', 'hr', 'p@(', 'tcp://db/pdb'],
  [`hr/p@${DESCRIPTOR}?schema=oe`, 'hr', 'p', DESCRIPTOR],
])('%j is read', (text, user, password, connectString) => {
  expect(engineName(undefined, text.trim())).toBe('oracle');
  const { attributes } = clientConfig(settingsOf(text, { user: 'row_user', password: 'row password' }));
  expect(attributes).toMatchObject({ user, password, connectString, sslServerDNMatch: true });
});

test("a target's row alone is enough, and a schema folds unless it is quoted", () => {
  const row = { host: 'db', user: 'hr', password: 'p' };
  const addressOf = (host: string) =>
    clientConfig(settingsOf(undefined, { ...row, host })).attributes.connectString;
  expect(['tcp://db', '::1'].map(addressOf)).toEqual([
    'tcp://db:1521/row_service',
    'tcps://[::1]:1521/row_service',
  ]);
  expect(addressOf('db')).toBe('tcps://db:1521/row_service');
  expect(
    ['hr', '%22hr%22'].map((name) => clientConfig(settingsOf(`db/pdb?schema=${name}`, row)).schema),
  ).toEqual(['HR', 'hr']);
});

test.each([
  ['oracle://hr:can/ary@db/pdb', 'percent-encoded'],
  ['oracle://hr:canary%@db/pdb', 'percent-encoded'],
  ['hr/p@db/pdb?wallet-password=x@canary', 'percent-encoded'],
  ['oracle://hr:p@db/pdb?wallet-password=x&canary', 'unknown parameter'],
  ['oracle://hr:canary@db/pdb?tls=maybe', 'one of: on, off'],
  ['oracle://hr:canary@alias?tls=off', 'Set them there'],
  ['tcps://hr:canary@db/pdb?tls=off', 'Drop one'],
  ['oracle://hr:canary@db?sid=A)(B', 'with no service'],
  ['oracle://hr:canary@db/pdb?wallet=/no/such/folder', 'ewallet.pem'],
  ['oracle://hr@db/pdb', 'no password'],
])('%j is refused without its password', (text, fix) => {
  expect(() => clientConfig(settingsOf(text))).toThrow(fix);
  expect(() => clientConfig(settingsOf(text))).not.toThrow('ary');
});

test('the driver asks the listener for the service, the SID or the TNS name', async () => {
  const { port, requests } = await listening(createServer);
  const folder = scratchFolder();
  const entry = `copy = (DESCRIPTION=(ADDRESS=(PROTOCOL=tcp)(HOST=127.0.0.1)(PORT=${port}))(CONNECT_DATA=(SERVICE_NAME=named)))`;
  writeFileSync(path.join(folder, 'tnsnames.ora'), entry);
  for (const [text, wanted] of [
    [`oracle://hr:canary@127.0.0.1:${port}/pdb?tls=off`, 'SERVICE_NAME=pdb'],
    [`oracle://hr:canary@127.0.0.1:${port}?sid=ORCL&tls=off`, 'SID=ORCL'],
    [`hr/canary@copy?tns-admin=${encodeURIComponent(folder)}`, 'SERVICE_NAME=named'],
  ]) {
    const { message, passing } = await failureOf(text);
    expect([requests.pop(), passing]).toEqual([expect.stringContaining(wanted), true]);
    expect(message).toMatch(/^Cannot connect to the target at /);
    expect(message).not.toContain('canary');
  }
  expect(await failureOf(`hr/p@other?tns-admin=${encodeURIComponent(folder)}`)).toMatchObject({
    message: expect.stringContaining('tns-admin'),
    passing: false,
  });
});
