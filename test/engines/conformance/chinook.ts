import { expect } from 'vitest';
import { engineTarget, maskAndRestore } from '../support/engine-target.js';
import { postgres } from '../support/postgres.js';
import type { TestEngine } from '../support/test-engine.js';

const RULES = [
  ...['Customer', 'Employee'].flatMap((table) => [
    [`${table}.${table}Id`, 'fpe'],
    [`${table}.FirstName`, 'fake first_name'],
    [`${table}.LastName`, 'fake last_name'],
    [`${table}.Email`, 'fake email'],
    [`${table}.Address`, 'fake street_address'],
  ]),
  ['Employee.BirthDate', 'fake birth_date'],
  ['Invoice.BillingAddress', 'fake street_address'],
];

/** `spelt` turns Pascal case into that of the engine's script. */
export async function chinookTarget(engine: TestEngine, samples: string) {
  let style = 'pascal';
  const spelt = (text: string) =>
    style === 'snake' ? text.replace(/([a-z])([A-Z])/g, '$1_$2').toLowerCase() : text;
  const target = await engineTarget(
    engine,
    async (database) => (style = await engine.loadChinook(database, samples)),
    () => RULES.map(([place, rule]) => [spelt(place), rule]),
  );
  const queries = [
    'SELECT CustomerId, FirstName, LastName, Email, Address, SupportRepId FROM Customer',
    'SELECT EmployeeId, FirstName, LastName, Email, ReportsTo FROM Employee',
    'SELECT InvoiceId, CustomerId, BillingAddress, Total FROM Invoice',
  ].map(spelt);
  return { ...target, spelt, queries };
}

/** One key gives each customer the masks that it gives on PostgreSQL, and every invoice keeps its customer. */
export async function checkChinook(engine: TestEngine, samples: string) {
  const [target, reference] = [await chinookTarget(engine, samples), await chinookTarget(postgres, samples)];
  const customers = ({ rows, spelt }: typeof target) =>
    rows(
      spelt(
        'SELECT i.InvoiceId, c.CustomerId, c.FirstName, c.LastName, c.Email FROM Invoice i JOIN Customer c ON c.CustomerId = i.CustomerId ORDER BY i.InvoiceId',
      ),
    );
  const [originals, referenceOriginals] = [await customers(target), await customers(reference)];
  await reference.run();
  await maskAndRestore(target, target.queries, async () => {
    const [masks, expected] = [await customers(target), await customers(reference)];
    // Where a script's own encoding has changed a name, the inputs differ.
    const alike = [...originals.keys()].filter(
      (at) => String(originals[at]) === String(referenceOriginals[at]),
    );
    expect(masks).toHaveLength(412);
    expect(alike.length).toBeGreaterThan(380);
    expect(alike.map((at) => masks[at])).toEqual(alike.map((at) => expected[at]));
    expect(masks.filter((row, at) => row[4] === originals[at][4])).toEqual([]);
  });
}
