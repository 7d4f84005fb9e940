import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { REPORT_FORMATS } from '../../dist/audit/report/formats.js';
import { reportOf } from '../../dist/audit/report/model.js';
import { rowHashes } from '../../dist/audit/row-differences.js';
import { findSealKey } from '../../dist/audit/seal-key.js';
import { checkSeal, parseSealed } from '../../dist/audit/seal.js';
import { KEY } from '../support/scenario.js';

// Cut down from a failed run. Its name keeps formatters off it. Never make it again: later versions must read it.
const text = readFileSync(new URL('evidence-1.txt', import.meta.url), 'utf8');

test('evidence of format 1 stays readable, and its seal and hashes hold', async () => {
  const sealed = parseSealed(text);
  const { record } = sealed.evidence;
  expect(checkSeal(sealed, [await findSealKey({ MASKWRIGHT_KEY: KEY }, '')])).toEqual([]);

  const row = { id: 1, at: '2024-02-29T23:59:59.123Z', addedLater: true };
  const entry = {
    stage: 'mask',
    level: 'info',
    table: null,
    message: 'é',
    statement: null,
    outcome: null,
    durationMs: 5,
  };
  const edit = {
    by: 'analyst',
    operation: 'INSERT',
    ruleId: 1,
    databaseName: 'shop',
    before: null,
    after: { id: 1 },
  };
  expect(rowHashes('log', [{ ...row, ...entry }])).toEqual(record.log);
  expect(rowHashes('history', [{ ...row, ...edit }])).toEqual(record.history);

  for (const { render } of Object.values(REPORT_FORMATS))
    expect(render(reportOf(record, { ...sealed, problems: [] }))).toContain(
      'Do not share shop: 3 of 3 checks failed.',
    );
  expect(() => parseSealed(text.replace('"formatVersion": 1', '"formatVersion": 2'))).toThrow(
    'Upgrade Maskwright',
  );
});
