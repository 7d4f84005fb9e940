import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { placeOf } from '../../src/backup/index.js';
import { isPartPath, isSafePath, partPath, runFolder } from '../../src/backup/layout.js';

describe('paths', () => {
  it('keep ordinary names', () => {
    expect(partPath({ schema: 'public', name: 'customers' }, 0, false)).toBe(
      'data/public.customers/part-00000.parquet',
    );
    expect(runFolder({ database: 'shop', runId: '20250115T020000Z-4f2a' })).toBe(
      'shop/20250115T020000Z-4f2a',
    );
  });

  const odd = [
    'a',
    'A',
    'a.b',
    'b.c',
    'c',
    '',
    '.',
    '..',
    '../a',
    'a/b',
    'a\\b',
    'a?',
    'a*',
    'a ',
    '"a"',
    'a%2Fb',
  ];
  const names = [
    ...odd,
    'con',
    'NUL',
    'lpt1',
    '_con',
    'é',
    'e\u0301',
    '表',
    '列',
    'x'.repeat(300),
    'x'.repeat(301),
  ];

  it('differ for different names, even where case is ignored', () => {
    const tables = names.flatMap((schema) => names.map((name) => partPath({ schema, name }, 0, false)));
    const runs = names.map((database) => runFolder({ database, runId: '1' }));
    for (const paths of [tables, runs]) {
      expect(new Set(paths.map((path) => path.toLowerCase())).size).toBe(paths.length);
    }
  });

  it('are safe on every system for any name', () => {
    const name = fc.oneof(fc.constantFrom(...names), fc.string(), fc.string({ unit: 'binary' }));
    fc.assert(
      fc.property(name, name, name, name, (database, runId, schema, table) => {
        const part = partPath({ schema, name: table }, 7, true);
        const segments = `${runFolder({ database, runId })}/${part}`.split('/');
        expect(isPartPath(part)).toBe(true);
        expect(segments).toHaveLength(5);
        for (const segment of segments) {
          expect(segment).toMatch(/^[\w.~-]{1,200}$/);
          expect(segment).not.toMatch(/^\.|\.$|^(con|nul|lpt1)(\.|$)/i);
        }
      }),
      { seed: 7, numRuns: 500 },
    );
  });

  it.each(['', '/etc/x', '../x', 'data/../../x', 'data//x', 'data\\..\\x', 'C:/x', 'data/%2e%2e/x', 'a/x?y'])(
    'do not include %j',
    (path) => expect(isSafePath(path)).toBe(false),
  );
});

describe('placeOf', () => {
  const account = 'https://acme.blob.core.windows.net';

  it.each([
    ['backups/../night', resolve('night')],
    [pathToFileURL(join(resolve(), 'my backups')).href, resolve('my backups')],
    [`${account}/masks/nightly/?sv=1&sig=canary#x`, `${account}/masks/nightly`],
    [' HTTPS://user:canary@ACME.blob.core.windows.net/masks ', `${account}/masks`],
    ['http://127.0.0.1:10000/account/masks/a b?sig=canary', 'http://127.0.0.1:10000/account/masks/a%20b'],
    ['az://masks/nightly/', 'az://masks/nightly'],
  ])('turns %s into a place that stands for itself', (typed, place) => {
    expect(placeOf(typed)).toBe(place);
    expect(placeOf(place)).toBe(place);
  });

  it.each([
    ['', 'is empty'],
    ['s3://bucket/canary', 'unknown scheme "s3"'],
    ['https://canary.test/masks', 'not an Azure Blob Storage host'],
    ['http://acme.blob.core.windows.net/masks?sig=canary', 'must use https'],
    [`${account}/?sig=canary`, 'container name'],
    [`${account}/masks/sv=1&sig=canary`, 'does not start with "?"'],
    [`${account}/masks/%zz?sig=canary`, 'not a valid URL'],
    ['acme.blob.core.windows.net/masks?sv=1&sig=canary', 'holds a credential'],
    ['AccountName=acme;AccountKey=canary', 'holds a credential'],
  ])('refuses %j without quoting it', (typed, cause) => {
    expect(() => placeOf(typed)).toThrow(
      expect.objectContaining({ kind: 'usage', message: expect.stringContaining(cause) }),
    );
    expect(() => placeOf(typed)).not.toThrow('canary');
  });
});
