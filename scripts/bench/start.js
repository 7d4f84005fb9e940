import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { line, MAIN, median, timed } from './workbench.js';

const STARTS = 21;

export async function benchStart() {
  const timeNode = async (...args) => (await timed(() => promisify(execFile)(process.execPath, args))).ms;
  const [bare, help] = [[], []];
  while (help.length < STARTS) {
    bare.push(await timeNode('-e', '0'));
    help.push(await timeNode(MAIN, '--help'));
  }
  line('node -e 0', `${Math.round(median(bare))} ms`);
  line('maskwright --help', `${Math.round(median(help))} ms`);
  line('ratio (at most 3)', (median(help) / median(bare)).toFixed(2));
}
