import { describe, expect, test } from 'vitest';
import { triggerSwitch } from '../../src/engines/oracle/switches.js';
import { LedgerTable } from '../../src/engines/staged/ledger-table.js';
import { onMirror } from './support/oracle-mirror.js';
import { mirrorPython } from './support/oracle.js';

describe.skipIf(!mirrorPython)('the SQL that the seerdb Mirror can run', () => {
  test('the ledger keeps long and awkward entries, and is dropped twice', async () => {
    const db = await onMirror();
    const ledger = new LedgerTable(db);
    const entries = new Map([
      ['short', "it's :1 & é"],
      ['long', " '😀".repeat(1000)],
    ]);
    await ledger.create();
    for (const [name, value] of entries) await ledger.write(name, value);
    expect(await ledger.readSteps()).toEqual(entries);
    await db.tables.drop(ledger.name);
    await db.tables.drop(ledger.name);
    await expect(ledger.readSteps()).rejects.toThrow('ORA-00942');
  });

  test('numbers and text are loaded exactly, merged and searched for duplicates', async () => {
    const db = await onMirror();
    const { sql } = db;
    const name = sql.runTable('loaded');
    const table = `"system"."LOADED"`;
    const amount = {
      ...sql.integerColumn('AMOUNT'),
      type: { kind: 'decimal', name: 'NUMBER(38,18)' },
    } as const;
    const columns = [sql.integerColumn('MW$ROW'), amount, sql.asciiColumn('TXT', 9)];
    const rows = [
      ['1', '12345678901234567890.123456789012345678', "it's"],
      ['9007199254740993', null, null],
    ];
    await db.tables.create(name, columns, ['MW$ROW']);
    await db.tables.load(
      name,
      columns,
      columns.map((_, at) => rows.map((row) => row[at])),
    );
    expect(await db.cells(`SELECT * FROM ${table} ORDER BY 1`)).toEqual(rows);
    expect(await db.cells(sql.duplicates(['TXT'], table))).toEqual([]);
    expect(await db.run(sql.update(table, ['TXT'], `SELECT MW$ROW, 'same' AS TXT FROM ${table}`))).toBe(2);
    expect(await db.cells(sql.duplicates(['TXT'], table))).toEqual([['1']]);
    const failure = await db.tables.load(name, columns, [['3'], ['canary'], [null]]).catch((error) => error);
    expect(failure.message).toMatch(/^a value is not a number \(ORA-01722;[^']*'s text is left out/);
    await db.tables.drop(name);
  });

  test("a command runs statement by statement, and a trigger's switch can be repeated", async () => {
    const db = await onMirror();
    await db.scripts.command(`CREATE TABLE switched (a VARCHAR2(9));
      CREATE TRIGGER loud BEFORE INSERT ON switched FOR EACH ROW BEGIN :new.a := 'fired'; END;
      /`);
    const { off, on } = triggerSwitch({ OWNER: 'system', TRIGGER_NAME: 'loud' } as never, '');
    for (const script of [
      off,
      off,
      "INSERT INTO switched VALUES ('a;')",
      on,
      on,
      "INSERT INTO switched VALUES ('b')",
    ])
      await db.scripts.execute(script);
    expect(await db.cells('SELECT a FROM switched ORDER BY a')).toEqual([['a;'], ['fired']]);
    await db.run('DROP TABLE switched PURGE');
  });
});
