/** A small shop of made-up people. `rows` is the number of customers. */
export function shopSql(rows: number): string {
  return `
    CREATE TABLE customers (
      id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
      first_name varchar(40) NOT NULL,
      last_name varchar(40) NOT NULL,
      email varchar(120) NOT NULL UNIQUE,
      phone varchar(24),
      birth_date date,
      notes text,
      updated_at timestamptz NOT NULL DEFAULT '2024-01-01 00:00+00');
    CREATE INDEX customers_name ON customers (last_name, first_name);

    CREATE TABLE orders (
      id bigint PRIMARY KEY,
      customer_id integer NOT NULL REFERENCES customers,
      ship_to varchar(120) NOT NULL,
      total numeric(10, 2) NOT NULL CHECK (total >= 0));
    CREATE INDEX orders_customer ON orders (customer_id);

    CREATE TABLE cards (
      customer_id integer PRIMARY KEY REFERENCES customers,
      number varchar(19) NOT NULL,
      security_answer text);

    CREATE TABLE newsletter (email varchar(120) PRIMARY KEY REFERENCES customers (email));

    INSERT INTO customers (first_name, last_name, email, phone, birth_date, notes)
    SELECT first, last, lower(first || '.' || last) || n || '@mail.test',
           '+1 (' || 200 + n % 700 || ') 555-01' || lpad((n % 100)::text, 2, '0'),
           date '1950-01-01' + (n * 7919 % 18000)::int,
           CASE WHEN n % 3 = 1 THEN 'Called about order ' || n END
    FROM generate_series(1::bigint, ${rows}) n,
    LATERAL (SELECT ('{Ines,Omar,Hana,Piet,Lucia,Tomas,Noor}'::text[])[1 + n % 7] AS first,
                    ('{Okafor,Lindqvist,Moreau,Tanaka,Alvarez}'::text[])[1 + n % 5] AS last) name;

    INSERT INTO orders
    SELECT n, 1 + n % ${rows}, 1 + n % ${rows} % 900 || ' Harbour Lane', n * 37 % 50000 / 100.0
    FROM generate_series(1::bigint, ${rows * 2}) n;
    INSERT INTO cards SELECT id, '4111' || lpad(id::text, 12, '0'), 'Pet number ' || id FROM customers WHERE id % 2 = 1;
    INSERT INTO newsletter SELECT email FROM customers WHERE id % 4 = 1;

    CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS
      'BEGIN NEW.updated_at := now(); RETURN NEW; END';
    CREATE TRIGGER customers_touch BEFORE INSERT OR UPDATE ON customers FOR EACH ROW EXECUTE FUNCTION touch();
    ANALYZE`;
}

export const SAMPLE_SQL = `
  SELECT id::text, first_name, last_name, email, phone, birth_date::text, notes
  FROM customers ORDER BY customers.id LIMIT 4`;
