import { expect, test } from 'vitest';
import { scenario } from '../support/scenario.js';

const T = `CREATE TABLE t (id int PRIMARY KEY, name text); INSERT INTO t SELECT n, 'canary' FROM generate_series(1, 90) n;`;
const MASK = [['t.name', 'fake first_name']];

test('a 100 MB cell comes through a run and a restore, and a row past the limit is refused', async () => {
  const target = await scenario({
    sql: `${T} ALTER TABLE t ADD body text; UPDATE t SET body = repeat(E'line\\n', 20e6::int) WHERE id = 7`,
    rules: MASK,
  });
  const sum = 'SELECT md5(body), name FROM t WHERE id = 7';
  const before = await target.rows(sum);
  await target.run();
  expect(await target.rows(sum)).toEqual([[before[0][0], expect.not.stringContaining('canary')]]);
  await target.restore();
  expect(await target.rows(sum)).toEqual(before);

  await target.asLogin(`ALTER TABLE t ADD b text, ADD c text; UPDATE t SET b = body, c = body WHERE id = 7`);
  expect(await target.codes()).toEqual(['row-too-large']);
});
