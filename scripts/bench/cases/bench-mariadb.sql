CREATE TABLE customers (
  id bigint PRIMARY KEY, first_name varchar(50), last_name varchar(50), email varchar(120), phone varchar(30),
  street varchar(120), city varchar(60), birth_date date, balance decimal(12,2), created_at datetime(6), notes text);
INSERT INTO customers
SELECT seq, concat('First', seq * 7919 % 5003), concat('Last', seq * 104729 % 50021), concat('user', seq, '@corp', seq % 97, '.test'),
       concat('+1-555-', lpad(seq * 7927 % 10000000, 7, '0')), concat(seq % 9973 + 1, ' Source Street ', seq % 1009),
       concat('Town', seq * 31 % 2003), date '1945-01-01' + INTERVAL (seq * 37 % 21900) DAY, seq * 7907 % 10000000 / 100,
       timestamp '2020-01-01 00:00:00' + INTERVAL (seq * 7) SECOND,
       CASE WHEN seq % 5 <> 0 THEN concat('Account note ', md5(seq)) END
FROM seq_1_to_:rows;
ALTER TABLE customers ADD UNIQUE (email), ADD INDEX customers_name_idx (last_name, first_name);
ANALYZE TABLE customers;
