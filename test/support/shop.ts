import type { Rule } from './scenario.js';

/** Tables that take each path of a run: direct, staged, with a carried key, and one that no rule names. */
export const shopSql = (customers = 300) => `
  CREATE TABLE customers (
    id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name varchar(40) NOT NULL, email text NOT NULL UNIQUE,
    born date, seen timestamptz, balance numeric(12, 2));
  CREATE INDEX customers_name ON customers (name);
  CREATE TABLE orders (id bigint PRIMARY KEY, customer_id int REFERENCES customers, street text, total numeric(10, 2));
  CREATE TABLE newsletter (email text REFERENCES customers (email), since date);
  CREATE TABLE notes (author text, body text);
  CREATE TABLE products (id int PRIMARY KEY, title text);
  CREATE TABLE audit (entry text);
  INSERT INTO customers (name, email, born, seen, balance)
  SELECT 'canary ' || n % 50, 'canary' || n || '@corp.test', date '1960-01-01' + n * 13,
         timestamptz '2021-03-14 06:59:59.999999+00' + n * interval '1 hour', n / 7.0
  FROM generate_series(1, ${customers}) n;
  INSERT INTO orders SELECT n, 1 + n % ${customers}, 'canary street ' || n % 90, n FROM generate_series(1, ${customers * 2}) n;
  INSERT INTO newsletter SELECT email, date '2024-01-01' + id FROM customers WHERE id % 3 = 0;
  INSERT INTO notes SELECT 'canary author ' || n % 7, 'note ' || n % 20 FROM generate_series(1, 100) n;
  INSERT INTO products VALUES (1, 'Kettle');
  CREATE FUNCTION audited() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO audit VALUES (TG_OP); RETURN NULL; END $$;
  CREATE TRIGGER audited AFTER INSERT OR DELETE OR TRUNCATE ON customers EXECUTE FUNCTION audited();
  CREATE MATERIALIZED VIEW mailing AS SELECT name, email FROM customers;
  ANALYZE customers, orders, newsletter, notes, mailing`;

export const SHOP_RULES: Rule[] = [
  ['customers.name', 'fake full_name'],
  ['customers.email', 'fake email'],
  ['customers.born', 'fake birth_date'],
  ['orders.street', 'fake street_address'],
  ['notes.author', 'scramble'],
];

export const SHOP = { sql: shopSql(), rules: SHOP_RULES };

export const UP_TO = {
  pre_validate: ['plan', 'clone', 'backup', 'pre_validate'],
  mask: ['plan', 'clone', 'backup', 'pre_validate', 'disable', 'mask'],
  enable: ['plan', 'clone', 'backup', 'pre_validate', 'disable', 'mask', 'enable'],
};
