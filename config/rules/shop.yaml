# yaml-language-server: $schema=maskwright-rules.schema.json
version: 1
rules:
  - { table: audit_log, rule: truncate_table }
  - { table: countries, column: '*', rule: keep, description: Public reference data }
  - { table: customers, column: born, rule: date_shift, options: { max: 90, min: -90 } }
  - { table: customers, column: '[city, postal_code, state]', rule: place }
  - { table: customers, column: email, rule: keep, condition: "email LIKE '%@shop.test'", order: 1 }
  - { table: customers, column: email, rule: fake, type: email }
  - { table: customers, column: first_name, rule: fake, type: first_name, options: { genderColumn: sex } }
  - { table: customers, column: id, rule: fpe }
  - { table: customers, column: tier, rule: lookup, options: { list: tiers } }
  - { table: orders, column: note, rule: scrub }
lists:
  tiers:
    - { value: basic, weight: 8 }
    - gold
    - silver
