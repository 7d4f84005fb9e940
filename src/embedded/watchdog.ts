// A process of its own beside each lease. Its standard input closes when the command dies, even by
// SIGKILL, and it then leaves the server in the command's place.
import { serverFiles } from './files.js';
import { leave } from './stop.js';

const files = serverFiles(process.argv[2] ?? '');
const inheritedLocks = { gate: 3, users: 4, server: 5 };

// A scheduler may signal the whole process tree, and kill the command only later.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);

process.stdin
  .on('error', () => undefined)
  .on('close', () => void leave(files, inheritedLocks))
  .resume();
