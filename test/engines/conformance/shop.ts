import type { Rule } from '../../support/scenario.js';
import { engineTarget, numbers } from '../support/engine-target.js';
import type { TestDatabase, TestEngine } from '../support/test-engine.js';

/** An identity, a trigger, a carried key, a table with no key, collisions, a shuffle and a query. */
export async function fillShop(engine: TestEngine, database: TestDatabase, day = 'monday') {
  await database.execute(
    `CREATE TABLE customers (id ${engine.identity} PRIMARY KEY, tag INTEGER, name VARCHAR(40) NOT NULL, email VARCHAR(80) NOT NULL,
       born DATE, balance DECIMAL(12, 2), CONSTRAINT customers_email UNIQUE (email), CONSTRAINT customers_balance CHECK (balance >= 0))`,
    'CREATE INDEX customers_name ON customers (name)',
    'CREATE TABLE newsletter (email VARCHAR(80), tag INTEGER, CONSTRAINT newsletter_customer FOREIGN KEY (email) REFERENCES customers (email))',
    'CREATE TABLE pins (pin VARCHAR(20) NOT NULL, holder VARCHAR(40), tag INTEGER, note VARCHAR(20))',
    'CREATE UNIQUE INDEX pins_pin ON pins (pin)',
    'CREATE TABLE audit_log (entry VARCHAR(40))',
  );
  const email = (n: number) => `canary${n}@${day}.test`;
  await database.insert(
    'customers',
    ['tag', 'name', 'email', 'born', 'balance'],
    numbers(60).map((n) => [
      n,
      `canary ${n % 20}`,
      email(n),
      n % 9 ? { sql: engine.date(`${1930 + n}-03-14`) } : null,
      n / 4,
    ]),
  );
  await database.insert(
    'newsletter',
    ['email', 'tag'],
    numbers(20).map((n) => [email(n * 3), n * 3]),
  );
  await database.insert(
    'pins',
    ['pin', 'holder', 'tag', 'note'],
    numbers(40).map((n) => [`canary${n}`, 'canary', n, `note ${n}`]),
  );
  await database.execute(...engine.auditTrigger('customers_audit', 'customers'));
}

export const SHOP_RULES: Rule[] = [
  ['customers.name', 'fake full_name'],
  ['customers.email', 'fake email'],
  ['customers.born', 'fake birth_date'],
  ['pins.pin', 'pattern', { pattern: '##' }],
  ['pins.holder', 'sql', { query: 'SELECT name FROM customers WHERE tag = @tag' }],
  ['pins.note', 'shuffle'],
];

export const shopQueries = (engine: TestEngine) => [
  `SELECT id, tag, name, email, ${engine.isoDate('born')}, balance FROM customers`,
  'SELECT email, tag FROM newsletter',
  'SELECT pin, holder, tag, note FROM pins',
  'SELECT entry FROM audit_log',
];

export const shopTarget = (engine: TestEngine, rules = SHOP_RULES, target = {}) =>
  engineTarget(engine, (database) => fillShop(engine, database), rules, target);
