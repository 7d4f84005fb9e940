import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[?::1\]?)$/;

export function isLoopback(host: string): boolean {
  return LOOPBACK.test(host.toLowerCase());
}

/** As in a URL. */
export function bracketed(host: string): string {
  return host.includes(':') && !host.startsWith('[') ? `[${host}]` : host;
}

/** Keeps out a web page whose own name has been pointed at this address. Any port will do, for tunnels. */
export function hasKnownHost({ headers }: IncomingMessage, names: readonly string[]): boolean {
  const host = /^(\[[\da-f:.]+\]|[\w.-]+)(?::\d+)?$/.exec(headers.host?.toLowerCase() ?? '')?.[1];
  return (
    host !== undefined && (isLoopback(host) || names.some((name) => bracketed(name.toLowerCase()) === host))
  );
}

/** Browsers share cookies among the ports of a host, so two consoles must not share a name. */
export function cookieName({ socket }: IncomingMessage): string {
  return `maskwright-${socket.localPort}`;
}

export function hasToken(request: IncomingMessage, url: URL, token: string): boolean {
  const { authorization = '', cookie = '' } = request.headers;
  const offered =
    url.searchParams.get('token') ??
    /^Bearer +(\S+)$/i.exec(authorization)?.[1] ??
    new RegExp(`(?:^|; *)${cookieName(request)}=([^;]*)`).exec(cookie)?.[1];
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return offered !== undefined && timingSafeEqual(digest(offered), digest(token));
}
