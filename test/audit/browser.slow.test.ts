import { pathToFileURL } from 'node:url';
import { chromium, type Locator, type Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import pg from 'pg';
import { installed } from '../support/installs.js';
import { audited, CLINIC } from './support.js';

const executablePath = installed('chromium');
const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const GATE = 7;

/** Reaches the element with the Tab key alone. */
async function tabTo(page: Page, target: Locator): Promise<void> {
  await target.waitFor();
  for (let presses = 0; presses < 60; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error('The Tab key does not reach it.');
}

test.skipIf(!executablePath)('a browser follows a live run and opens its report, by keyboard', async () => {
  // The command holds the run in its last stage until the test lets go of the lock.
  const clinic = await audited({
    sql: `${CLINIC.sql}; ${Array.from({ length: 12 }, (_, n) => `CREATE TABLE spare_${n} (value_${n} int)`).join(';')}`,
    rules: [
      ...CLINIC.rules,
      ['', 'command', { sql: `SELECT pg_advisory_xact_lock(${GATE})`, when: 'after' }],
    ],
  });
  const gate = new pg.Client({ connectionString: clinic.url }).on('error', () => undefined);
  await gate.connect();
  onTestFinished(() => gate.end());
  await gate.query(`SELECT pg_advisory_lock(${GATE})`);
  const url = await clinic.serve();
  const browser = await chromium.launch({ executablePath, args: OFFLINE });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  expect((await page.goto(url.origin)).status()).toBe(401);

  const errors: string[] = [];
  await page.goto(url.href);
  expect(page.url()).not.toContain('token');
  page.on('console', (message) => errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('dialog', (dialog) => errors.push(dialog.message()));
  const follow = async (name: string | RegExp) => {
    await tabTo(page, page.getByRole('link', { name, exact: true }));
    await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
  };

  await page.getByText('Never run').waitFor();
  const { runId } = await clinic.run({ stages: ['plan'] });
  await follow(runId);
  const cells = page.locator('.grid tbody td');
  expect(await cells.allInnerTexts()).toEqual(Array(6).fill(''));
  const download = page.getByRole('link', { name: 'CSV' });
  await tabTo(page, download);
  const running = clinic.run();
  await page.getByRole('status').getByText('Running: cleanup stage').waitFor();
  await expect
    .poll(() => cells.allInnerTexts(), { timeout: 30_000 })
    .toEqual(['20', ...Array(5).fill('Completed')]);
  expect(await clinic.verify()).toMatchObject({ ok: true, runs: [{ isSealed: false }] });
  await gate.query('SELECT pg_advisory_unlock_all()');
  const { report } = await running;
  await page.getByText('Completed: safe to share').waitFor();

  // The page has changed under the focus, which is still where it was.
  const [file] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Enter')]);
  expect(file.suggestedFilename()).toBe(`${runId}.report.csv`);
  await follow('Log');
  await tabTo(page, page.getByRole('searchbox'));
  await page.keyboard.type('add constraint');
  await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
  expect(await page.locator('tbody tr').allInnerTexts()).toEqual([
    expect.stringContaining('07_EnableConstraint_PK.sql'),
  ]);
  await follow(clinic.name);
  expect(await page.getByRole('img', { name: /of each run/ }).count()).toBe(2);
  await follow(runId);
  await follow('Report');
  expect(await page.locator('h1').innerText()).toContain('is safe to share');

  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.setViewportSize({ width: 360, height: 700 });
  await page.goto(pathToFileURL(report).href);
  await tabTo(page, page.getByRole('searchbox'));
  await page.keyboard.type('TITLE');
  expect(await page.locator('.covered:visible').allInnerTexts()).toEqual([
    expect.stringContaining('public.wards'),
  ]);
  await tabTo(page, page.locator('.covered:visible > summary'));
  await page.keyboard.press('Enter');
  expect(await page.getByText('No reason was given.').first().isVisible()).toBe(true);
  await page.getByRole('searchbox').clear();
  await page.getByRole('button', { name: 'Unfold all' }).click();
  expect(await page.locator('#coverage').innerText()).toContain(`<img src=x onerror="alert('x')">`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  expect({ requests, errors }).toEqual({ requests: [pathToFileURL(report).href], errors: [] });
});
