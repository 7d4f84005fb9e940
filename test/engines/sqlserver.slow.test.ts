import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openEngine } from '../../dist/engines/index.js';
import { namedLocks } from '../../dist/engines/sqlserver/locks.js';
import { SqlServerSession } from '../../dist/engines/sqlserver/session.js';
import { UP_TO } from '../support/shop.js';
import { samples } from './conformance/index.js';
import { engineTarget, maskAndRestore, numbers } from './support/engine-target.js';
import {
  batchesAfterUse,
  connectionString,
  hasSqlServer,
  isBabelfish,
  sqlServer,
} from './support/sqlserver.js';

const targetOf = (statements: string[], rules, target = {}) =>
  engineTarget(sqlServer, (database) => database.execute(...statements), rules, target);

const settingsOf = (connectionString: string, holder = 'maskwright test') => ({
  ...{ engine: 'sqlserver', connectionString, database: '', holder },
  ...{ lockTimeoutSeconds: 30, workMemoryMb: 4 },
});

async function engineAt(url: string, lockTimeoutSeconds = 30) {
  const engine = await openEngine({ ...settingsOf(url), lockTimeoutSeconds }, 2);
  onTestFinished(() => engine.close());
  return engine;
}

describe.skipIf(!hasSqlServer)('SQL Server', () => {
  test('masks of every kind arrive exactly, in odd names and other schemas, beside a row version', async () => {
    const table = "[sales q].[Order's `lines`]";
    const masks = {
      price: ['money', '19.9900'],
      rate: ['decimal(38, 18)', '100.500000000000000001'],
      big: ['bigint', '9007199254740993'],
      seen: ['datetime2(6)', '2021-03-14 02:30:00.123456'],
      flag: ['bit', '1'],
      code: ['char(4)', 'é€  '],
      '[naïve ? :x @y]': ['nvarchar(20)', "\\N\t'😀 "],
      story: ['ntext', '漢'.repeat(5000)],
    };
    const target = await targetOf(
      [
        'CREATE SCHEMA [sales q]',
        `CREATE TABLE ${table} (id int DEFAULT 100 PRIMARY KEY, stamp rowversion, at datetimeoffset(3), bytes varbinary(4),
           ${Object.entries(masks).map(([name, [type]]) => `${name} ${type}`)})`,
        `INSERT INTO ${table} (at, bytes, ${Object.keys(masks)})
         VALUES ('2020-01-01 10:00:00.5 +05:30', 0x0100, 1, 1, 1, '2000-01-01', 0, 'x', 'canary', 'canary')`,
        'CREATE TABLE notes (note varchar(20))',
      ],
      [
        ...Object.entries({ ...masks, at: ['', '2001-02-03 04:05:06.789+00'], bytes: ['', '\\x00ff00'] }).map(
          ([name, [, value]]) => [`sales q.Order's \`lines\`.${name}`, 'constant', { value }],
        ),
        ['', 'command', { sql: "SET NOCOUNT ON\nGO\nINSERT INTO notes VALUES ('a\nGO\nb')\ngo -- last" }],
      ],
    );
    const texts = Object.keys(masks).map((name) =>
      name === 'price'
        ? 'CAST(CAST(price AS decimal(19, 4)) AS varchar(30))'
        : `CAST(${name} AS nvarchar(max))`,
    );
    const query = `SELECT id, CAST(at AS varchar(40)), bytes, ${texts} FROM ${table}`;
    expect(await target.codes('info')).toContain('row-version');
    await maskAndRestore(target, [query], async () => {
      const [[id, at, bytes, ...rest]] = await target.rows(query);
      expect([id, at, bytes]).toEqual(['100', '2001-02-03 04:05:06.789 +00:00', '00ff00']);
      expect(rest.map((text) => text!.trimEnd())).toEqual(
        Object.values(masks).map(([, value]) => value.trimEnd()),
      );
      expect(await target.rows('SELECT note FROM notes')).toEqual([['a\nGO\nb']]);
    });
  });

  test('an identity goes on where it was, though it counts down, is masked or its table is left empty', async () => {
    const tables = { down: 'IDENTITY(100, -5)', masked: 'IDENTITY', emptied: 'IDENTITY(10, 10)' };
    const target = await targetOf(
      Object.entries(tables).flatMap(([table, identity]) => [
        `CREATE TABLE ${table} (id int ${identity} PRIMARY KEY, name varchar(20))`,
        `INSERT INTO ${table} (name) VALUES ('a'), ('b'), ('c')`,
      ]),
      [
        ['down.name', 'shuffle'],
        ['masked.id', 'fpe'],
        // Babelfish does not show the counter of a truncated table.
        isBabelfish ? ['emptied.name', 'shuffle'] : ['emptied.', 'truncate_table'],
      ],
    );
    expect(await target.run({ chunkRows: 2 })).toMatchObject({ safeToShare: true });
    await target.restore();
    const next = [];
    for (const table of Object.keys(tables)) {
      await target.execute(`INSERT INTO ${table} (name) VALUES ('new')`);
      next.push(...(await target.rows(`SELECT id FROM ${table} WHERE name = 'new'`)).flat());
    }
    expect(next).toEqual(['85', '4', '40']);
  });

  test('a foreign key from outside the run comes back with its actions, and a trigger that was off stays off', async () => {
    const target = await targetOf(
      [
        'CREATE TABLE people (id int PRIMARY KEY, name nvarchar(40))',
        `CREATE TABLE visits (person int, CONSTRAINT visits_person FOREIGN KEY (person) REFERENCES people (id)
           ON DELETE CASCADE ON UPDATE SET NULL)`,
        `EXEC sp_addextendedproperty 'MS_Description', N'Full name', 'SCHEMA', 'dbo', 'TABLE', 'people', 'COLUMN', 'name'`,
        `INSERT INTO people VALUES (1, 'canary'); INSERT INTO visits VALUES (1)`,
        `CREATE TRIGGER people_off ON people AFTER INSERT AS DELETE FROM visits`,
        'ALTER TABLE people DISABLE TRIGGER people_off',
      ],
      [
        [
          'people.name',
          'sql',
          { query: 'SELECT person + 1 FROM visits WHERE person <= @id ORDER BY person' },
        ],
      ],
    );
    const { tables } = await (await engineAt(target.url)).inspector.readCatalog();
    expect(tables[0].columns[1]).toMatchObject({ name: 'name', comment: 'Full name' });
    await maskAndRestore(target, ['SELECT * FROM people', 'SELECT * FROM visits'], async () =>
      expect(await target.rows('SELECT name, person FROM people, visits')).toEqual([['2', '1']]),
    );
  });

  test("a query's answer is cut to its column", async () => {
    const columns = { narrow: 'varchar(3)', wide: 'nvarchar(3)', padded: 'nchar(3)', long: 'nvarchar(max)' };
    const target = await targetOf(
      [
        `CREATE TABLE t (id int, ${Object.entries(columns).map((column) => column.join(' '))})`,
        `INSERT INTO t VALUES (12345, 'a', 'b', 'c', 'd')`,
      ],
      Object.keys(columns).map((name) => [`t.${name}`, 'sql', { query: "SELECT CONCAT(N'é', @id)" }]),
    );
    await maskAndRestore(target, ['SELECT * FROM t'], async () =>
      expect(await target.rows('SELECT * FROM t')).toEqual([['12345', 'é12', 'é12', 'é12', 'é12345']]),
    );
  });

  test('text in a collation of its own follows a masked number', async () => {
    const target = await targetOf(
      [
        'CREATE TABLE people (id int PRIMARY KEY)',
        'CREATE TABLE visits (person varchar(9) COLLATE Latin1_General_CS_AS)',
        `INSERT INTO people VALUES (4711); INSERT INTO visits VALUES ('4711')`,
      ],
      [
        ['people.id', 'fpe'],
        ['visits.person', 'same_as', { column: 'people.id' }],
      ],
    );
    await target.run();
    const [[id, person]] = await target.rows('SELECT id, person FROM people, visits');
    expect([id === '4711', person]).toEqual([false, id]);
  });

  test('a table made anew takes its identity from the rows that are restored', async () => {
    const create = 'CREATE TABLE t (id int IDENTITY, name varchar(20))';
    const target = await targetOf(
      [create, `INSERT INTO t VALUES ('canary')`],
      [['t.name', 'fake last_name']],
    );
    await target.run();
    await target.execute('DROP TABLE t', create);
    await target.restore();
    await target.execute(`INSERT INTO t VALUES ('new')`);
    expect(await target.rows('SELECT id FROM t ORDER BY id')).toEqual([['1'], ['2']]);
  });

  test('plan finds what a trigger derives and a command with bad syntax, and runs no command', async () => {
    const target = await targetOf(
      [
        'CREATE TABLE people (id int, name nvarchar(40), shout nvarchar(40), born datetime)',
        `INSERT INTO people VALUES (1, 'canary', 'CANARY', '2000-01-01')`,
        `CREATE TRIGGER people_shout ON people AFTER UPDATE AS
           UPDATE p SET shout = UPPER(i.name) FROM people p JOIN inserted i ON i.id = p.id`,
      ],
      [
        ['people.name', 'fake last_name'],
        ['', 'command', { sql: 'DELETE FROM people WHERE' }],
        ['', 'command', { sql: 'DELETE FROM people' }],
        ['', 'command', { sql: "sp_rename 'people', 'persons'" }],
      ],
    );
    expect(await target.codes()).toEqual(['bad-command', 'derived-column']);
    expect(await target.rows('SELECT name FROM people')).toEqual([['canary']]);
  });

  test('generate fills tables with their keys, identities and defaults', async () => {
    const target = await targetOf(
      [
        `CREATE TABLE people (id int IDENTITY PRIMARY KEY, email nvarchar(80) NOT NULL, born datetime, balance money,
           ref uniqueidentifier NOT NULL, active bit NOT NULL, twice AS (id * 2))`,
        'CREATE TABLE visits (person int NOT NULL REFERENCES people (id), at datetimeoffset(3) NOT NULL)',
      ],
      [],
    );
    expect(await target.command(['generate', target.name, '--rows', '20', '--yes'])).toMatchObject({
      code: 0,
    });
    await target.execute(`INSERT INTO people (email, ref, active) VALUES ('x', NEWID(), 1)`);
    expect(await target.rows('SELECT COUNT(*), MAX(id), (SELECT COUNT(*) FROM visits) FROM people')).toEqual([
      ['21', '21', '20'],
    ]);
  });

  test('a lock is shared or refused, and names its holder', async () => {
    const target = await targetOf([], []);
    const [first, second] = await Promise.all(
      ['first', 'second'].map(async (name) => {
        const session = await SqlServerSession.open(settingsOf(target.url, `maskwright ${name}`));
        onTestFinished(() => session.close());
        return namedLocks(session);
      }),
    );
    expect([await first.takeTarget('shared'), await first.otherHolder()]).toEqual([true, undefined]);
    expect([await second.takeTarget('exclusive'), await second.takeTarget('shared')]).toEqual([false, true]);
    expect(await second.otherHolder()).toMatch(/^maskwright first$|VIEW SERVER STATE/);
    expect([await first.take('a', 0), await second.take('a', 0.1)]).toEqual([true, false]);
    await first.release('a');
    expect(await second.take('a', 0)).toBe(true);
  });

  test('a wait for a table ends in time, and a statement can be interrupted', async () => {
    const target = await targetOf(['CREATE TABLE t (id int)'], []);
    const [first, second] = [await engineAt(target.url), await engineAt(target.url, 0.3)];
    await target.execute('BEGIN TRANSACTION; TRUNCATE TABLE t');
    const read = (engine: typeof first) => engine.transaction((tx) => tx.command('SELECT * FROM t'));
    // Babelfish does not give a lock timeout its number.
    await expect(read(second)).rejects.toThrow(isBabelfish ? /error \d+/ : /held a lock for more than 0.3 s/);
    const waiting = first.transaction(async (tx) => {
      setTimeout(() => void first.interrupt(), 300);
      await tx.command('SELECT * FROM t');
    });
    await expect(waiting).rejects.toMatchObject({ kind: 'stopped' });
    await target.execute('ROLLBACK');
  });

  test('a wrong password and a certificate of another name are refused, each with its fix', async () => {
    const describeWith = async (settings: object) =>
      (await engineAt(connectionString({ database: 'master', ...settings }))).describeServer();
    await expect(describeWith({ password: 'canary' })).rejects.toThrow(
      /^(?!.*canary).*Check the user, the password/,
    );
    await expect(
      describeWith({ encrypt: true, trustServerCertificate: false, hostNameInCertificate: 'other.example' }),
    ).rejects.toMatchObject({ passing: false, message: expect.stringContaining('CA File') });
  });
});

describe.skipIf(!hasSqlServer || !samples)("Redgate's sample", () => {
  const folder = path.join(samples ?? '', 'configs/redgate');
  const CUSTOMERS =
    'SELECT customer_id, customer_firstname, customer_lastname, customer_email FROM DM_CUSTOMER ORDER BY customer_id';
  const QUERIES = [
    'CUSTOMER',
    'CUSTOMER_NOTES',
    'EMPLOYEE',
    'EMP_AUDIT',
    'INVOICE',
    'INVOICE_LINE',
    'CUSTOMER_CONTACTS',
  ].map((table) => `SELECT * FROM DM_${table}`);

  async function checkRules(command: string[], check: (target) => Promise<void>) {
    // What is left out turns the foreign keys off and on again, and writes to the server's log.
    const batches = batchesAfterUse(path.join(folder, 'DropAndCreateDmDatabase.sql'))
      .filter((batch) => !/xp_logevent|ISOLATION LEVEL|SET NOEXEC/.test(batch))
      .map((batch) => batch.replace(/^ALTER TABLE .* (?:NO)?CHECK CONSTRAINT .*$/gm, ''));
    const target = await targetOf(
      batches.filter((batch) => batch.trim()),
      [],
    );
    expect(await target.command(command.map((word) => word.replace('NAME', target.name)))).toMatchObject({
      code: 0,
    });
    const originals = await target.rows(CUSTOMERS);
    await maskAndRestore(target, QUERIES, async () => {
      const masks = (await target.rows(CUSTOMERS)).flat();
      expect(masks).toHaveLength(400);
      expect(originals.filter(([, , , email]) => email && masks.includes(email))).toEqual([]);
      await check(target);
    });
  }

  test('is masked by its own mask set', () =>
    checkRules(
      ['rules', 'import', 'NAME', path.join(folder, 'ExampleMaskSet.DMSMaskSet')],
      async (target) => {
        const alike = `SELECT COUNT(*) FROM DM_CUSTOMER_NOTES n JOIN DM_CUSTOMER c ON c.customer_id = n.customer_id
                     AND c.customer_firstname = n.customer_firstname AND c.customer_lastname = n.customer_lastname`;
        expect(await target.rows(alike)).toEqual([['25']]);
      },
    ));

  test('is masked by discovered rules', () =>
    checkRules(['discover', 'NAME', '--apply'], async (target) => {
      const rules = await target.cfg(
        'SELECT lower(ColumnName) AS name FROM cfg.MaskingConfigTable WHERE DatabaseName = $1',
      );
      expect(rules.map(({ name }) => name)).toEqual(
        expect.arrayContaining([
          'customer_credit_card_number',
          'customer_telephone',
          'birth_date',
          'full_name',
        ]),
      );
    }));
});

describe.skipIf(!hasSqlServer || isBabelfish)('what only SQL Server itself has', () => {
  const PEOPLE = [
    'CREATE TABLE people (id int CONSTRAINT people_key PRIMARY KEY, name varchar(40), age int)',
    `INSERT INTO people VALUES ${numbers(20).map((n) => `(${n}, 'canary ${n}', ${n})`)}`,
  ];
  const RULE = ['people.name', 'fake last_name'];

  test('constraints, indexes, views and tracking keep their state, and statistics lose the originals', async () => {
    const target = await targetOf(
      [
        ...PEOPLE,
        'ALTER DATABASE CURRENT SET CHANGE_TRACKING = ON',
        'ALTER TABLE people ENABLE CHANGE_TRACKING',
        'CREATE INDEX packed ON people (name) WHERE age > 1 WITH (DATA_COMPRESSION = PAGE, FILLFACTOR = 70)',
        'CREATE INDEX manual ON people (age) WITH (STATISTICS_NORECOMPUTE = ON)',
        'CREATE INDEX resting ON people (name); ALTER INDEX resting ON people DISABLE',
        'CREATE STATISTICS frozen ON people (name) WITH NORECOMPUTE',
        'ALTER TABLE people WITH NOCHECK ADD CONSTRAINT adult CHECK (age >= 18)',
        'CREATE TABLE visits (a int, b int); INSERT INTO visits VALUES (99, 99)',
        'ALTER TABLE visits WITH NOCHECK ADD CONSTRAINT untrusted FOREIGN KEY (a) REFERENCES people (id)',
        'ALTER TABLE visits WITH NOCHECK ADD CONSTRAINT disabled FOREIGN KEY (b) REFERENCES people (id)',
        'ALTER TABLE visits NOCHECK CONSTRAINT disabled',
        `EXEC sp_addextendedproperty 'why', N'it''s old', 'SCHEMA', 'dbo', 'TABLE', 'visits', 'CONSTRAINT', 'disabled'`,
        'CREATE VIEW names WITH SCHEMABINDING AS SELECT id, name FROM dbo.people',
        'CREATE UNIQUE CLUSTERED INDEX names_key ON names (id); CREATE INDEX names_name ON names (name DESC)',
      ],
      [RULE],
    );
    await maskAndRestore(
      target,
      ['SELECT * FROM people', 'SELECT * FROM names WITH (NOEXPAND)'],
      async () => {
        for (const name of ['packed', 'resting', 'frozen'])
          expect(
            String(await target.rows(`DBCC SHOW_STATISTICS (people, ${name}) WITH HISTOGRAM`)),
          ).not.toContain('canary');
      },
    );
  });

  test('a history is masked with its table, and rows keep their periods', async () => {
    const statements = [
      `CREATE TABLE people (id int CONSTRAINT people_key PRIMARY KEY, name varchar(40),
         since datetime2 GENERATED ALWAYS AS ROW START HIDDEN, until datetime2 GENERATED ALWAYS AS ROW END,
         PERIOD FOR SYSTEM_TIME (since, until)) WITH (SYSTEM_VERSIONING = ON (HISTORY_TABLE = dbo.past))`,
      `INSERT INTO people (id, name) VALUES (1, 'canary'); WAITFOR DELAY '00:00:01'; UPDATE people SET name = 'canary 2'`,
    ];
    expect(await (await targetOf(statements, [RULE])).codes()).toContain('history-table');
    const target = await targetOf(statements, [RULE, ['past.name', 'fake last_name']]);
    await target.execute(
      `DECLARE @sql nvarchar(200) = N'GRANT CONTROL ON SCHEMA::dbo TO ' + DB_NAME(); EXEC (@sql)`,
    );
    const periods =
      'SELECT CAST(since AS varchar(30)), CAST(until AS varchar(30)) FROM people FOR SYSTEM_TIME ALL ORDER BY 1';
    const before = await target.rows(periods);
    await maskAndRestore(target, ['SELECT name FROM people FOR SYSTEM_TIME ALL'], async () =>
      expect(await target.rows(periods)).toEqual(before),
    );
  });

  test('hidden rows, placeholders, a missing right and a character outside the code page are refused', async () => {
    const target = await targetOf(
      [
        ...PEOPLE,
        `ALTER TABLE people ALTER COLUMN age ADD MASKED WITH (FUNCTION = 'default()')`,
        'CREATE FUNCTION odd (@id int) RETURNS TABLE WITH SCHEMABINDING AS RETURN SELECT 1 AS ok WHERE @id % 2 = 1',
        'CREATE SECURITY POLICY odd_only ADD FILTER PREDICATE dbo.odd(id) ON dbo.people',
        'DENY INSERT ON people TO public',
      ],
      [RULE],
    );
    expect(await target.codes()).toEqual(['missing-privilege', 'missing-privilege', 'row-security']);
    const narrow = await targetOf(PEOPLE, [['people.name', 'constant', { value: '漢' }]]);
    expect(await narrow.codes()).toEqual(['mask-rejected']);
  });

  test("a query's answer with a character outside the code page fails the run", async () => {
    const target = await targetOf(
      ['CREATE TABLE t (name varchar(9))', `INSERT INTO t VALUES ('canary')`],
      [['t.name', 'sql', { query: "SELECT N'漢'" }]],
    );
    await expect(target.run()).rejects.toThrow(/does not suit/);
  });

  test('a cut leaves no half of a character, and bytes that are no text stop the run', async () => {
    const cut = await targetOf(
      ['CREATE TABLE t (name nvarchar(3))', `INSERT INTO t VALUES ('x')`],
      [['t.name', 'sql', { query: "SELECT N'ab😀'" }]],
    );
    await cut.run();
    expect(await cut.rows('SELECT name FROM t')).toEqual([['ab']]);
    const broken = await targetOf(
      [
        ...PEOPLE,
        'ALTER TABLE people ADD kana varchar(4) COLLATE Japanese_CI_AS',
        // Two codes of code page 932 stand for this sign, and Unicode gives back the other.
        'UPDATE people SET kana = 0x8790',
      ],
      [RULE],
    );
    await expect(broken.run()).rejects.toThrow(/kana holds bytes/);
  });

  test('an interruption ends the sessions of its holder, and no others', async () => {
    const open = async (holder: string) => {
      const session = await SqlServerSession.open(
        settingsOf(connectionString({ database: 'master' }), holder),
      );
      onTestFinished(() => session.close());
      return session;
    };
    const own = `maskwright ${randomUUID()}`;
    const [ender, twin, stranger] = [await open(own), await open(own), await open(`${own}2`)];
    await namedLocks(ender).endOwnSessions!();
    await expect(twin.cells('SELECT 1')).rejects.toMatchObject({ passing: true });
    for (const session of [ender, stranger]) expect(await session.cells('SELECT 1')).toEqual([['1']]);
  });

  test('db_datareader cannot read a clone', async () => {
    const target = await targetOf(
      [...PEOPLE, 'CREATE USER reader WITHOUT LOGIN; ALTER ROLE db_datareader ADD MEMBER reader'],
      [RULE],
    );
    await target.run({ stages: UP_TO.mask });
    await target.execute(`EXECUTE AS USER = 'reader'`);
    await expect(target.rows('SELECT * FROM dbo_src.people')).rejects.toThrow(/permission was denied/);
  });
});
