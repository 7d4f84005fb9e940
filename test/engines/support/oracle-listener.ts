import type { AddressInfo, Server, Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { open } from '../../../src/engines/oracle/index.js';

export const settingsOf = (connectionString?: string, more = {}) => ({
  ...{ engine: 'oracle', database: 'row_service', lockTimeoutSeconds: 5, workMemoryMb: 64, holder: 'a test' },
  ...{ connectionString, ...more },
});

/** Listens on loopback, keeps what the driver asks for first, and hangs up. */
export async function listening(create: (onClient: (socket: Socket) => void) => Server) {
  const requests: string[] = [];
  const server = create((socket) => {
    let text = '';
    socket.on('error', () => undefined);
    socket.on('data', (bytes) => {
      text += bytes.toString('latin1');
      if (!text.includes('CONNECT_DATA')) return;
      requests.push(text);
      socket.destroy();
    });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return { requests, port: (server.address() as AddressInfo).port };
}

/** The error with which the real driver fails to connect. */
export async function failureOf(connectionString: string): Promise<Error & { passing: boolean }> {
  const engine = open(settingsOf(connectionString), 1);
  return engine
    .describeServer()
    .catch((error) => error)
    .finally(() => engine.close());
}
