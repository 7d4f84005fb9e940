import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { asMaskwrightError, codeOf, MaskwrightError } from '../../shared/errors.js';
import { POLICY } from '../html/document.js';
import { bracketed, cookieName, hasKnownHost, hasToken } from './access.js';
import { messagePage, type Reply, type Source } from './layout.js';
import { route } from './routes.js';

export interface ConsoleOptions extends Source {
  host: string;
  /** 0 takes any that is free. */
  port: number;
  /** By default a random one. */
  token?: string;
  /** Names besides `host` and loopback by which browsers may reach it. */
  allowedHosts?: readonly string[];
  onError?: (message: string) => void;
}

export interface RunningConsole {
  /** With the token. */
  url: string;
  close(): Promise<void>;
}

const TOKEN = /^[\w.~+/=-]{16,}$/;

const HEADERS = {
  'Content-Security-Policy': `${POLICY}; connect-src 'self'; form-action 'self'; frame-ancestors 'none'`,
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Choose another with --port, or 0 for any that is free',
  EACCES: 'this user may not take the port. Choose one above 1023 with --port',
};

async function answer(request: IncomingMessage, options: ConsoleOptions, token: string): Promise<Reply> {
  if (!hasKnownHost(request, [options.host, ...(options.allowedHosts ?? [])]))
    return messagePage(
      403,
      'Unknown host name',
      'To reach the console by this name, start it with --allow-host.',
    );
  // Joined and not resolved, so that a path that begins with two slashes stays a path.
  const url = new URL(`http://console${request.url?.startsWith('/') ? request.url : '/'}`);
  if (!hasToken(request, url, token)) {
    const refusal = messagePage(
      401,
      'A token is needed',
      'Open the address that "maskwright serve" printed.',
    );
    return { ...refusal, headers: { 'WWW-Authenticate': 'Bearer' } };
  }
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return {
      ...messagePage(405, 'Read-only', 'The console changes nothing.'),
      headers: { Allow: 'GET, HEAD' },
    };
  if (!url.searchParams.has('token')) return route(options, url);

  // The token moves into a cookie, and so out of the address bar and of any link that is passed on.
  url.searchParams.delete('token');
  const headers = {
    'Set-Cookie': `${cookieName(request)}=${token}; Path=/; HttpOnly; SameSite=Lax`,
    Location: `${url.pathname.replace(/^\/+/, '/')}${url.search}`,
  };
  return { status: 303, body: '', headers };
}

/** Serves the config database, and nothing else, to those who have the token. */
export async function startConsole(options: ConsoleOptions): Promise<RunningConsole> {
  const { host, port, token = randomBytes(24).toString('base64url') } = options;
  if (!TOKEN.test(token)) {
    const message =
      'MASKWRIGHT_CONSOLE_TOKEN needs at least 16 letters, digits or . _ ~ + / = -. Unset it for a random one.';
    throw new MaskwrightError('usage', message);
  }
  if (!host.trim())
    throw new MaskwrightError('usage', '--host is empty. Give it an address, such as 127.0.0.1.');

  const server = createServer((request, response) => {
    const failed = (error: unknown): Reply => {
      const { message } = asMaskwrightError(error);
      options.onError?.(message);
      return messagePage(500, 'The page could not be made', message);
    };
    void answer(request, options, token)
      .catch(failed)
      .then(({ status = 200, mediaType = 'text/html', headers, body }) => {
        response.writeHead(status, { ...HEADERS, 'Content-Type': `${mediaType}; charset=utf-8`, ...headers });
        response.end(body);
      });
  });
  await once(server.listen(port, host.replace(/^\[|\]$/g, '')), 'listening').catch((error: unknown) => {
    const cause =
      LISTEN_FAULTS[codeOf(error) ?? ''] ?? `${codeOf(error)}. Give --host an address of this machine`;
    throw new MaskwrightError('failed', `Cannot listen on ${bracketed(host)}:${port}: ${cause}.`);
  });

  const shown = ['0.0.0.0', '::'].includes(host) ? (options.allowedHosts?.[0] ?? 'localhost') : host;
  return {
    url: `http://${bracketed(shown)}:${(server.address() as AddressInfo).port}/?token=${encodeURIComponent(token)}`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
