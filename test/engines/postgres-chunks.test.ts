import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scenario } from '../support/scenario.js';

test('no chunk has more rows than asked, however the rows differ in size', async () => {
  const target = await scenario({
    sql: `CREATE TABLE t AS SELECT n AS id, 'canary' AS name, repeat('x', CASE WHEN n > 2000 THEN 1 ELSE 400 END) AS filler
          FROM generate_series(1, 6000) n; ALTER TABLE t ADD PRIMARY KEY (id)`,
    rules: [['t.name', 'fake last_name']],
  });
  const { backup, safeToShare } = await target.run({ chunkRows: 700 });
  const [{ parts }] = JSON.parse(readFileSync(path.join(backup, 'manifest.json'), 'utf8')).tables;
  const rows = parts.map((part) => part.rows);
  expect(safeToShare).toBe(true);
  expect(Math.max(...rows)).toBe(700);
  expect(rows.reduce((sum, count) => sum + count)).toBe(6000);
});
