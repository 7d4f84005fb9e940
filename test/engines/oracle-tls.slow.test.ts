import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer as createPlainServer } from 'node:net';
import path from 'node:path';
import { createServer } from 'node:tls';
import { expect, test } from 'vitest';
import { scratchFolder } from '../shared/scratch-folder.js';
import { installed } from '../support/installs.js';
import { failureOf, listening } from './support/oracle-listener.js';

const openssl = installed('openssl');

/** A self-signed certificate, and a wallet that has it and its key. */
function identity(names: string, passphrase?: string) {
  const wallet = scratchFolder();
  const [keyFile, certFile] = ['key.pem', 'cert.pem'].map((name) => path.join(wallet, name));
  const secrecy = passphrase ? ['-passout', `pass:${passphrase}`] : ['-nodes'];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=listener -addext'.split(
    ' ',
  );
  execFileSync(
    openssl!,
    [...request, `subjectAltName=${names}`, ...secrecy, '-keyout', keyFile, '-out', certFile],
    { stdio: 'ignore' },
  );
  const [key, cert] = [keyFile, certFile].map((file) => readFileSync(file, 'utf8'));
  writeFileSync(path.join(wallet, 'ewallet.pem'), key + cert);
  return { key, cert, passphrase, wallet: encodeURIComponent(wallet) };
}

test.skipIf(!openssl)('the driver speaks only to a listener whose certificate it has checked', async () => {
  const [own, misnamed] = [identity('IP:127.0.0.1', 'canary'), identity('DNS:other.test')];
  const mutual = await listening((onClient) =>
    createServer({ ...own, ca: own.cert, requestCert: true }, onClient),
  );
  const other = await listening((onClient) => createServer(misnamed, onClient));
  const plain = await listening((onClient) =>
    createPlainServer((socket) => (onClient(socket), socket.end())),
  );
  const messageOf = async ({ port }, query = '') =>
    (await failureOf(`oracle://hr:p@127.0.0.1:${port}/pdb?${query}`)).message;

  expect(await messageOf(mutual)).toMatch(/self-signed.*\?wallet=/);
  expect(await messageOf(mutual, `wallet=${own.wallet}&wallet-password=wrong`)).toContain('wallet-password');
  expect(await messageOf(other, `wallet=${misnamed.wallet}`)).toMatch(/NJS-508/);
  expect(await messageOf(plain)).toContain('?tls=off');
  expect([...mutual.requests, ...other.requests, ...plain.requests]).toEqual([]);

  expect(await messageOf(mutual, `wallet=${own.wallet}&wallet-password=canary`)).not.toContain('canary');
  await messageOf(other, `wallet=${misnamed.wallet}&server-dn=CN%3Dlistener`);
  for (const { requests } of [mutual, other])
    expect(requests).toEqual([expect.stringContaining('SERVICE_NAME=pdb')]);
});
