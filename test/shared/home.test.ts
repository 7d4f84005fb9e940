import { chmodSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ensureHome, homePath } from '../../src/shared/home.js';
import { scratchFolder } from './scratch-folder.js';

const modeOf = (file: string) => statSync(file).mode & 0o777;

test.each([
  [undefined, path.resolve('.maskwright')],
  ['', path.resolve('.maskwright')],
  ['my state', path.resolve('my state')],
  ['~/state', path.join(homedir(), 'state')],
  ['~state', path.resolve('~state')],
])('MASKWRIGHT_HOME=%s gives an absolute path', (value, expected) => {
  expect(homePath({ MASKWRIGHT_HOME: value })).toBe(expected);
});

test('a new home is private and ignored by git, also when several commands make it at once', async () => {
  const home = path.join(scratchFolder(), 'a', 'b c');
  await Promise.all([1, 2, 3, 4].map(() => ensureHome(home)));
  expect(modeOf(home)).toBe(0o700);
  expect(readFileSync(path.join(home, '.gitignore'), 'utf8')).toBe('*\n');
});

test('an empty folder is taken over', async () => {
  const home = path.join(scratchFolder(), 'empty');
  mkdirSync(home, 0o755);
  await ensureHome(home);
  expect([modeOf(home), readdirSync(home)]).toEqual([0o700, ['.gitignore']]);
});

test.each(['package.json', '.gitignore'])(
  "a folder that holds the user's %s is left as it is",
  async (name) => {
    const project = scratchFolder();
    chmodSync(project, 0o755);
    writeFileSync(path.join(project, name), 'mine');
    await ensureHome(project);
    expect([modeOf(project), readdirSync(project)]).toEqual([0o755, [name]]);
    expect(readFileSync(path.join(project, name), 'utf8')).toBe('mine');
  },
);

test('a file in the place of the home is refused', async () => {
  const home = path.join(scratchFolder(), 'file');
  writeFileSync(home, '');
  await expect(ensureHome(home)).rejects.toThrow(/a file is in its place.*MASKWRIGHT_HOME/);
});
