import { describe, expect, test } from 'vitest';
import { ENGINES, POSTGRES } from './engines.js';
import { configDatabase } from './setup.js';

const refusal = (cause: RegExp) => ({ kind: 'refused', message: expect.stringMatching(cause) });

describe.each(ENGINES)('on $name', (engine) => {
  describe('targets', () => {
    test('are added once, found by a loosely typed name, and removed', async () => {
      const { control, sql } = await configDatabase(engine);
      const target = {
        name: 'Shop',
        workspace: 'eu',
        host: 'db',
        port: 5433,
        engine: 'postgres',
        user: 'masker',
        connectionEnv: 'SHOP_URL',
        passwordEnv: 'SHOP_PASSWORD',
        isProduction: false,
        locale: 'de',
        options: '{"a": "?"}',
      };
      const attempts = await Promise.allSettled([1, 2, 3].map(() => control.targets.add(target)));
      expect(attempts.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected', 'rejected']);
      expect(await control.targets.find(' shop')).toEqual({ id: 1, ...target });
      await expect(control.targets.find('shpo')).rejects.toMatchObject(refusal(/Did you mean "Shop"/));

      await sql('UPDATE cfg.MaskingConfigDatabase SET IsProduction = -1');
      const found = await control.targets.find('Shop');
      expect(found.isProduction).toBe(true);
      await control.targets.remove(found);
      expect(await control.targets.list()).toEqual([]);
    });

    test('of one name are told apart by workspace', async () => {
      const { control, sql } = await configDatabase(engine);
      await sql(`INSERT INTO cfg.MaskingConfigDatabase (DatabaseName, WorkspaceName)
               VALUES ('shop', 'eu'), ('shop', NULL), ('twin', NULL), ('twin', NULL)`);
      await expect(control.targets.find('shop')).rejects.toMatchObject(refusal(/--workspace: "eu", ""/));
      await expect(control.targets.find('shop', 'us')).rejects.toMatchObject(
        refusal(/not in workspace "us"/),
      );
      await expect(control.targets.find('twin')).rejects.toMatchObject(refusal(/DatabaseID 3, 4/));
      expect(await control.targets.find('shop', 'EU')).toMatchObject({ id: 1 });
      expect(await control.targets.find('shop', '')).toMatchObject({ id: 2 });
    });

    test("refuse a URL in place of a variable's name, without repeating it", async () => {
      const { control } = await configDatabase(engine);
      const adding = control.targets.add({ name: 'shop', connectionEnv: 'postgres://me:hunter2@db/shop' });
      await expect(adding).rejects.toMatchObject({
        kind: 'usage',
        message: expect.not.stringContaining('hunter2'),
      });
      expect(await control.targets.list()).toEqual([]);
    });
  });

  describe('rules', () => {
    test('come back as they were written, and a large batch goes in whole or not at all', async () => {
      const { control } = await configDatabase(engine);
      const rule = {
        schema: 'my "schema"',
        table: 'a?b',
        column: '[city, zip]',
        primaryKey: 'id',
        rule: 'constant',
        type: 'text',
        options: '{"value": 9007199254740993, "x": "\\\\?"}',
        condition: `tags ?| array['$1'] AND name <> ''; --`,
        samplePercent: engine === POSTGRES ? '12.50' : '12.5',
        order: 2,
        enabled: false,
        description: 'Größe 😀',
      };
      const many = Array.from({ length: 6000 }, () => ({ database: 'shop', ...rule }));
      await expect(
        control.rules.add([...many.slice(0, 600), { database: 'shop', samplePercent: 'half' }]),
      ).rejects.toThrow(
        engine === POSTGRES
          ? /^An error in the config database at \S+: invalid input syntax for type numeric: "half"\.$/
          : /^An error in the config database at \S+: .*(?:float|double)/,
      );
      await control.rules.add(many);
      const listed = await control.rules.list('shop');
      expect(listed).toHaveLength(6000);
      expect(listed[0]).toEqual({ id: expect.any(Number), ...rule });
    });

    test('belong to a loosely typed name, unless another target has it', async () => {
      const { control } = await configDatabase(engine);
      await control.rules.add(['shop', ' SHOP ', 'Shop', 'shops'].map((database) => ({ database })));
      const idsOf = async (name: string) => (await control.rules.list(name)).map(({ id }) => id);
      expect(await idsOf('shop')).toEqual([1, 2, 3]);
      await control.targets.add({ name: 'Shop' });
      expect(await idsOf('shop')).toEqual([1, 2]);
      await control.rules.removeAll('shop');
      expect([await idsOf('shop'), await idsOf('Shop'), await idsOf('shops')]).toEqual([[], [3], [4]]);
    });

    test('an edit is written whole or not at all, with weights exact and entries in order', async () => {
      const { rules } = (await configDatabase(engine)).control;
      await rules.add([
        { database: 'shop', table: 'a' },
        { database: 'shop', table: 'b' },
      ]);
      const before = await rules.list('shop');
      const weights = [0.1 + 0.2, 1e-30, 19.99, 1e15, 0, 123456789.12345679];
      const entries = Array.from({ length: 2500 }, (_, at) => ({
        value: `?é${at} `,
        weight: weights[at % 6]!,
      }));
      const edit = (list: typeof entries) =>
        rules.edit('shop', async (current) => {
          const [[first, second]] = await Promise.all([current.list('shop'), current.listNames()]);
          const update = [{ ...second!, enabled: false }];
          return {
            remove: [first!.id],
            update,
            add: [{ ...first!, table: 'c' }],
            lists: new Map([['streets', list]]),
          };
        });

      await expect(edit([...entries, { value: 'x', weight: -1 }])).rejects.toThrow(/check constraint/i);
      expect([await rules.list('shop'), await rules.listNames()]).toEqual([before, []]);
      await edit(entries);
      expect(await rules.list('shop')).toMatchObject([
        { table: 'b', enabled: false },
        { table: 'c', enabled: true },
      ]);
      expect((await rules.lookups(['streets'])).streets).toEqual(entries);
    });

    test('lookup lists may be large, and missing ones are absent', async () => {
      const { control, sql } = await configDatabase(engine);
      const digit = '(VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9))';
      const digits = [...'abcde'].map((name) => `${digit} ${name} (n)`).join(', ');
      await sql(`INSERT INTO cfg.MaskingLookup (ListName, Value) SELECT 'streets', '1' FROM ${digits}, (VALUES (1), (2), (3)) f (n);
               INSERT INTO cfg.MaskingLookup (ListName, Value, Weight) VALUES ('Tiers', '007', 0.5)`);
      const lists = await control.rules.lookups(['streets', 'tiers', 'constructor']);
      expect(Object.keys(lists)).toEqual(['streets', 'tiers']);
      expect([lists.streets?.length, lists.streets?.[0]]).toEqual([300_000, { value: '1', weight: 1 }]);
      expect([lists.tiers, lists.constructor]).toEqual([[{ value: '007', weight: 0.5 }], undefined]);
    });
  });
});
