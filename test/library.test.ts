import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import * as library from '../dist/index.js';
import { KEY, scenario } from './support/scenario.js';

test('the public surface is what the manual promises', () => {
  expect(Object.keys(library).sort()).toEqual([
    'MaskwrightError',
    'RunError',
    'createMasker',
    'defineRule',
    'plan',
    'run',
  ]);
});

test('importing it, and masking an object, loads no database driver', () => {
  const program = `
    import { createRequire } from 'node:module';
    const { createMasker } = await import('${new URL('../dist/index.js', import.meta.url)}');
    (await createMasker({ key: '${KEY}' }).rule('a', 'fake', 'email').build()).mask({ a: 'x' });
    const drivers = () => Object.keys(createRequire(import.meta.url).cache).filter((file) => /node_modules.(pg|knex)\\b/.test(file)).length;
    const before = drivers();
    await import('pg');
    console.log(before, drivers() > 0);`;
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' })).toBe(
    '0 true\n',
  );
});

test("an object's masks agree with the database's, in the target's locale", async () => {
  const target = await scenario({
    sql: `CREATE TABLE t AS SELECT 4711 AS id, 'ann@corp.test'::varchar(120) AS email, 'Ann'::char(40) AS name, date '1980-02-29' AS born`,
    rules: [
      ['t.id', 'fpe'],
      ['t.email', 'fake email'],
      ['t.name', 'fake first_name'],
      ['t.born', 'date_shift', { min: -30, max: 30 }],
    ],
    target: { locale: 'de' },
  });
  await target.run();
  const masker = await library
    .createMasker({ key: `${KEY}\r\n`, locale: 'de' })
    .rule('user.id', 'fpe')
    .rule('user.email', 'fake', 'email')
    .rule('user.name', 'fake', 'first_name')
    .rule('user.born', 'date_shift', { min: -30, max: 30 })
    .build();
  const { user } = masker.mask({
    user: { id: 4711, email: 'ann@corp.test', name: 'Ann', born: '1980-02-29' },
  });
  expect(await target.rows('SELECT id, email, name::text, born FROM t')).toEqual([
    Object.values(user).map(String),
  ]);
});

test('plan tells of its stage, and stops when it is aborted', async () => {
  const target = await scenario({ sql: 'CREATE TABLE t (a text)', rules: [['t.a', 'null']] });
  const events = [];
  await target.plan({ onEvent: (event) => events.push(event) });
  expect(events).toMatchObject([
    { stage: 'plan', status: 'started' },
    { stage: 'plan', status: 'completed' },
  ]);
  await expect(target.plan({ signal: AbortSignal.abort() })).rejects.toMatchObject({ exitCode: 130 });
});
