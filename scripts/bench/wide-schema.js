// A PostgreSQL schema of a typical scope, for benchmarks: many small tables and a few large ones.

const SUBJECTS =
  'customer employee patient member supplier_contact applicant guardian driver tenant subscriber'.split(' ');

const oneOf = (words, step) =>
  `(ARRAY['${words.split(' ').join("','")}'])[1 + (n / ${step}) % ${words.split(' ').length}]`;
const FIRST = oneOf('Ann Ben Clara David Emma Frank Grace Henry Irene Jack Karen', 1);
const LAST = oneOf('Adams Baker Clark Davis Evans Fisher Green Harris Irwin Jones King Lewis Moore', 11);
const TOWN = oneOf('Leeds Austin Ottawa Perth Dover Salem Bath', 3);

/** Name, type, the `fake` type that masks it, and its value in row `n`. */
const SENSITIVE = [
  ['first_name', 'varchar(40) NOT NULL', 'first_name', FIRST],
  ['last_name', 'varchar(40) NOT NULL', 'last_name', LAST],
  ['email', 'varchar(120) UNIQUE', 'email', `lower(${FIRST} || '.' || ${LAST}) || n || '@corp.test'`],
  ['phone', 'varchar(24)', 'phone', `'+1 (415) 555-' || lpad((n % 10000)::text, 4, '0')`],
  ['street_address', 'text', 'street_address', `n % 900 + 1 || ' ' || ${LAST} || ' Road'`],
  ['city', 'varchar(60)', 'city', TOWN],
  ['postal_code', 'varchar(10)', 'postal_code', `(10000 + n * 7 % 89999)::text`],
  ['birth_date', 'date', 'birth_date', `date '1950-01-01' + n * 13 % 18000`],
  ['ssn', 'char(11)', 'ssn', `'219-09-' || lpad((1 + n % 9999)::text, 4, '0')`],
  ['ip_address', 'inet', 'ip_address', `inet '10.0.0.0' + n`],
];

const PLAIN = [
  ['status', 'varchar(12) NOT NULL', oneOf('open closed pending', 1)],
  ['amount', 'numeric(12,2) CHECK (amount >= 0)', 'n * 37 % 100000 / 100.0'],
  ['updated_at', 'timestamptz NOT NULL', `timestamptz '2024-01-01 00:00+00' + n * interval '1 minute'`],
];

const TOUCH = `CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql
  AS $$ BEGIN NEW.updated_at := now(); RETURN NEW; END $$`;

/** The table of rank k gets a share of 1/k, so ten of 290 tables hold about half the rows. */
function skewedSizes(tables, rows) {
  const weights = Array.from({ length: tables }, (_, at) => 1 / (at + 1));
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => Math.max(1, Math.round((rows * weight) / total)));
}

function statementsOf({ name, rows, sensitive, parent, hasTrigger }) {
  const columns = [
    ['id', 'integer PRIMARY KEY', 'n'],
    ...(parent ? [['parent_id', 'integer NOT NULL', `1 + n % ${parent.rows}`]] : []),
    ...sensitive.map(([column, type, , value]) => [column, type, value]),
    ...PLAIN,
  ];
  return [
    `CREATE TABLE ${name} (${columns.map(([column, type]) => `${column} ${type}`).join(', ')})`,
    `INSERT INTO ${name} SELECT ${columns.map(([, , value]) => value).join(', ')} FROM generate_series(1, ${rows}) n`,
    parent && `ALTER TABLE ${name} ADD FOREIGN KEY (parent_id) REFERENCES ${parent.name}`,
    parent && `CREATE INDEX ON ${name} (parent_id)`,
    hasTrigger && `CREATE TRIGGER touch BEFORE UPDATE ON ${name} FOR EACH ROW EXECUTE FUNCTION touch()`,
  ].filter(Boolean);
}

/**
 * - `statements` create and fill the tables in the schema public; run them in order.
 * - `rules` has a row for each sensitive column, as `control.rules.add` takes them.
 * - `rulesSql` inserts the same rows into the config database.
 * - `rows` is the number in all tables, which rounding moves a little from the one asked for.
 */
export function wideSchema({ database = 'bench', tables = 290, columns = 1200, rows = 1_000_000 } = {}) {
  if (columns < tables || columns > tables * SENSITIVE.length)
    throw new Error(`A table takes 1 to ${SENSITIVE.length} sensitive columns.`);
  const drafts = skewedSizes(tables, rows).map((size, at) => ({
    name: `${SUBJECTS[at % SUBJECTS.length]}_${String(at + 1).padStart(3, '0')}`,
    rows: size,
    sensitive: Array.from(
      { length: Math.floor(columns / tables) + (at < columns % tables ? 1 : 0) },
      (_, column) => SENSITIVE[(at * 3 + column) % SENSITIVE.length],
    ),
    hasTrigger: at % 3 === 0,
  }));
  // Large tables reference small ones, as facts do. One table in five references none.
  for (const [at, draft] of drafts.entries()) if (at % 5 !== 4) draft.parent = drafts[at + 1 + (at % 7)];

  const rules = drafts.flatMap(({ name, sensitive }) =>
    sensitive.map(([column, , type]) => ({
      database,
      schema: 'public',
      table: name,
      column,
      rule: 'fake',
      type,
    })),
  );
  const literals = (rule) => Object.values(rule).map((text) => `'${text.replaceAll("'", "''")}'`);
  return {
    statements: [TOUCH, ...drafts.toReversed().map((draft) => statementsOf(draft).join(';\n')), 'ANALYZE'],
    rules,
    rulesSql: `INSERT INTO cfg.MaskingConfigTable (DatabaseName, SchemaName, TableName, ColumnName, MaskingRule, MaskingType)
      VALUES ${rules.map((rule) => `(${literals(rule).join(', ')})`).join(',\n')}`,
    rows: drafts.reduce((sum, draft) => sum + draft.rows, 0),
  };
}
