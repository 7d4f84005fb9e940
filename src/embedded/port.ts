import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import { MaskwrightError } from '../shared/errors.js';
import { readIfThere, type ServerFiles } from './files.js';
import { HOST } from './settings.js';

/** Below the ports that systems hand to outgoing connections, so it tends to stay free between starts. */
const RANGE = [20_000, 32_000] as const;
const TRIES = 100;

export function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const listener = createServer((socket) => socket.destroy());
    listener.on('error', () => resolve(false));
    listener.listen({ host: HOST, port, exclusive: true }, () => listener.close(() => resolve(true)));
  });
}

/** The port of the last start if it is free, else another. */
export async function choosePort(files: ServerFiles): Promise<number> {
  const last = Number(readIfThere(files.port));
  if (Number.isInteger(last) && last >= 1024 && last <= 65_535 && (await isFree(last))) return last;
  for (let tried = 0; tried < TRIES; tried++) {
    const port = randomInt(...RANGE);
    if (await isFree(port)) return port;
  }
  throw new MaskwrightError('failed', `The embedded server cannot listen on any port of ${HOST}.`);
}
