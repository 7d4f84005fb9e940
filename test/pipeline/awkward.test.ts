import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { schemaDump, statisticsDump } from '../support/dumps.js';
import { scenario } from '../support/scenario.js';

const read = (file: string) => readFileSync(new URL(`../cases/${file}`, import.meta.url), 'utf8');

/** The relations, their indexes and their TOAST storage included, whose files hold the word. */
const filesWith = (word: string, relations: string) => `
  WITH own AS (SELECT c.oid, c.reltoastrelid FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE ${relations})
  SELECT oid::regclass::text FROM (SELECT oid FROM own UNION SELECT reltoastrelid FROM own) stored
  WHERE position('${word}'::bytea IN pg_read_binary_file(pg_relation_filepath(oid))) > 0`;
const USER_RELATIONS = `nspname IN ('public', 'Back Office')`;

const UNTOUCHED = [
  "id, sponsor_id, touched_at, profile -> 'ledger', profile #> '{kids,0,age}' FROM members",
  'id, paid, member_id, tableoid::regclass FROM payments',
  '"select", "50% ""off""", ratio, seen, born, raw::text, blob, tags, span, price FROM "Back Office"."CRONUS Ltd_$Contact?"',
  'm.id, l.at FROM logins l JOIN members m USING (email)',
  'id FROM notes',
  '* FROM legacy_orders',
  '* FROM member_audit',
];

test.each(['superuser', 'owner'])('the awkward schema, as %s', async (login) => {
  const target = await scenario({ sql: read('awkward.sql'), login });
  await target.cfg(read('awkward-rules.sql').replaceAll("'awkward'", `'${target.name}'`));
  const untouched = () => Promise.all(UNTOUCHED.map((list) => target.rows(`SELECT ${list} ORDER BY 1`)));
  const before = {
    schema: await schemaDump(target.url, { withPgDump: true }),
    data: await target.data(),
    untouched: await untouched(),
  };
  const phones = await target.column('SELECT phone FROM members ORDER BY id');
  await target.rows('CHECKPOINT');
  expect(await target.column(filesWith('canary', USER_RELATIONS))).toContain('members');

  const { code, stdout, stderr } = await target.command([
    'run',
    target.name,
    '--yes',
    '--json',
    '--leak-scan',
    '--log-level',
    'debug',
  ]);
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout).safeToShare).toBe(true);

  const everywhere = [
    JSON.stringify(await target.data()),
    await statisticsDump(target.url),
    await target.records(),
    stdout,
    stderr,
  ];
  for (const text of everywhere) expect(text).not.toMatch(/canary/i);
  await target.rows('CHECKPOINT');
  expect(await target.column(filesWith('anary', USER_RELATIONS))).toEqual([]);
  if (login === 'superuser')
    expect(await target.column(filesWith('anary', `relname ~ '^pg_statistic'`))).toEqual([]);
  expect(await schemaDump(target.url, { withPgDump: true })).toEqual(before.schema);
  expect(await untouched()).toEqual(before.untouched);

  const masked = await target.column('SELECT phone FROM members ORDER BY id');
  expect(masked.filter((phone, at) => phone === phones[at] || !/^\d{10}$/.test(phone))).toEqual([]);
  expect(
    await target.value(
      `SELECT count(*) FROM members WHERE display <> first_name || ' ' || coalesce(last_name, '')`,
    ),
  ).toBe('0');
  expect(
    await target.rows(
      `SELECT count(*) FILTER (WHERE last_name IS NULL), count(*) FILTER (WHERE last_name = '') FROM members`,
    ),
  ).toEqual([['555', '556']]);
  expect(await target.value('SELECT count(*) FROM mailing JOIN members USING (id, email)')).toBe('5000');

  await target.restore();
  expect(await target.data()).toEqual(before.data);
  expect(await schemaDump(target.url, { withPgDump: true })).toEqual(before.schema);
  expect(
    await target.value(`INSERT INTO members (first_name, email) VALUES ('new', 'new@x') RETURNING id`),
  ).toBe('5001');
});
