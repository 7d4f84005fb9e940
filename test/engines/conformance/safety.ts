import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect } from 'vitest';
import { UP_TO } from '../../support/shop.js';
import { engineTarget } from '../support/engine-target.js';
import type { TestEngine } from '../support/test-engine.js';
import { fillShop, SHOP_RULES, shopQueries, shopTarget } from './shop.js';

const KILLS = Number(process.env.MASKWRIGHT_TEST_KILLS ?? 3);

export const SAFETY: Record<string, (engine: TestEngine) => Promise<void>> = {
  async 'plan refuses early and writes nothing'(engine) {
    const target = await shopTarget(engine, [
      ['customers.name', 'fake full_name', null, { condition: 'no_such_column = 1' }],
      ['customers.email', 'constant', { value: 'x' }],
      ['pins.holder', 'sql', { query: 'SELECT name FROM no_such_table' }],
    ]);
    const before = await target.state(shopQueries(engine));
    expect(await target.codes()).toEqual(['bad-condition', 'bad-query', 'not-unique']);
    expect(await target.failedRun()).toMatchObject({ exitCode: 3 });
    expect(await target.state(shopQueries(engine))).toEqual(before);
  },

  async 'a mask that breaks a check is refused'(engine) {
    const target = await shopTarget(engine, [['customers.balance', 'constant', { value: '-1' }]]);
    expect(await target.codes()).toEqual(['mask-rejected']);
  },

  async 'a failed load quotes no value, and restore uses the clones'(engine) {
    const target = await shopTarget(engine, [
      ['pins.pin', 'sql', { query: 'SELECT MIN(email) FROM customers WHERE tag = 1 AND @tag > 0' }],
    ]);
    await target.execute("UPDATE customers SET email = 'canary' WHERE tag = 1");
    const before = await target.state(shopQueries(engine));
    const { exitCode, message } = await target.failedRun();
    expect(exitCode).toBe(1);
    expect(message + (await target.records())).not.toContain('canary');
    expect((await target.restore()).tables).toMatchObject([{ from: 'clone' }]);
    expect(await target.state(shopQueries(engine))).toEqual(before);
  },

  async 'validation finds a changed row'(engine) {
    const target = await shopTarget(engine);
    await target.run({ stages: UP_TO.enable });
    await target.execute('UPDATE customers SET balance = balance + 1 WHERE tag = 7');
    expect(await target.failedRun()).toMatchObject({
      exitCode: 4,
      message: expect.stringContaining('untouched columns'),
    });
  },

  async 'the leak scan finds an original elsewhere'(engine) {
    const target = await shopTarget(engine);
    await target.insert('audit_log', ['entry'], [['wrote to canary7@monday.test']]);
    const { exitCode, result } = await target.failedRun({ leakScan: true });
    expect(exitCode).toBe(4);
    expect(JSON.stringify(result.findings)).toMatch(/audit_log/i);
  },

  async 'a database restored afresh starts a new run'(engine) {
    const target = await shopTarget(engine);
    const { runId } = await target.run({ stages: UP_TO.mask });
    await target.execute(
      ...['newsletter', 'customers', 'pins', 'audit_log'].map((table) => `DROP TABLE ${table}`),
    );
    await fillShop(engine, target, 'tuesday');
    const tuesday = await target.state(shopQueries(engine));
    expect((await target.run()).runId).not.toBe(runId);
    await target.restore();
    expect((await target.state(shopQueries(engine))).data).toEqual(tuesday.data);
  },

  async 'parts run at once, and a second whole run is refused'(engine) {
    const target = await shopTarget(
      engine,
      SHOP_RULES.filter(([place]) => place !== 'pins.holder'),
    );
    const before = await target.definitions();
    const parts = await Promise.all(
      ['customers', 'newsletter', 'pins'].map((table) => target.run({ tables: [table] })),
    );
    expect(parts.some(({ safeToShare }) => safeToShare)).toBe(true);
    expect(await target.definitions()).toEqual(before);

    await target.restore();
    const holder = target.start(['run', target.name, '--yes', '--log-level', 'debug']);
    await holder.printed(/CloneDBStatus/);
    holder.child.kill('SIGSTOP');
    const refused = await target.failedRun().finally(() => holder.child.kill('SIGCONT'));
    expect(refused).toMatchObject({ exitCode: 5 });
    expect(await holder.ended).toMatchObject({ code: 0 });
  },

  async 'kept clones are purged'(engine) {
    const target = await shopTarget(engine);
    const before = await target.definitions();
    expect(await target.run({ keepSrc: true, fileBackup: false })).toMatchObject({ safeToShare: false });
    expect(await target.definitions()).not.toEqual(before);
    expect(await target.purge()).toMatchObject({ safeToShare: true });
    expect(await target.definitions()).toEqual(before);
  },

  async 'an empty table'(engine) {
    const target = await engineTarget(
      engine,
      (database) => database.execute('CREATE TABLE t (name VARCHAR(40))'),
      [['t.name', 'shuffle']],
    );
    expect(await target.run()).toMatchObject({ safeToShare: true });
    expect((await target.restore()).tables).toMatchObject([{ rows: 0 }]);
  },

  async 'kill and resume'(engine) {
    await expectSurvivesKills(await shopTarget(engine), shopQueries(engine), KILLS, 25);
  },
};

/** Kills runs at seeded moments. Each is then finished, or every third one restored as it is. */
export async function expectSurvivesKills(target, queries: string[], kills: number, chunkRows: number) {
  const original = await target.state(queries);
  let lines = 0;
  await target.run({ chunkRows, onEvent: ({ type }) => (lines += Number(type === 'log')) });
  const masked = await target.state(queries);
  await target.restore();
  // Spread evenly, so that even a few kills reach the stages that change the target.
  const moments = fc.sample(fc.noBias(fc.tuple(fc.double({ min: 0, max: 1, noNaN: true }), fc.nat(30))), {
    seed: 1,
    numRuns: kills,
  });
  for (const [at, [offset, delayMs]] of moments.entries()) {
    const line = Math.ceil(((at + offset) / kills) * (lines - 3));
    const what = `killed ${delayMs} ms after line ${line}`;
    const running = target.start([
      'run',
      target.name,
      '--yes',
      '--log-level',
      'debug',
      '--chunk-rows',
      String(chunkRows),
    ]);
    await running.printed((text: string) => text.split('\n').length > line);
    await sleep(delayMs);
    running.child.kill('SIGKILL');
    const { signal } = await running.ended;
    const [{ status }] = await target.cfg(
      'SELECT Status FROM cfg.MaskingRun WHERE DatabaseName = $1 ORDER BY RunNumber DESC LIMIT 1',
    );
    if (at % 3 !== 2) {
      if (signal && status !== 'Completed')
        expect(await target.run({ chunkRows }), what).toMatchObject({ safeToShare: true });
      expect(await target.state(queries), what).toEqual(masked);
    }
    await target.restore();
    expect(await target.state(queries), what).toEqual(original);
  }
}
