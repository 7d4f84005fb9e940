import type { Finding } from '../../shared/findings.js';
import { labelOf } from '../catalog.js';
import type { ScopedTable } from '../engine.js';
import { found, type Hazard } from '../hazards.js';
import { isSupported } from './column-types.js';
import { indexBehind, isEnabled, isKey, isUsers } from './dictionary.js';
import type { Dictionary, Reference, Relation } from './dictionary.js';
import type { Facts } from './hazard-queries.js';
import type { Server } from './session.js';
import { quote } from './sql.js';

/** Hidden columns that are Oracle's own business: unused ones, and the storage of XMLTYPE and of added columns. */
const INTERNAL_COLUMN = /^SYS_(?:C\d+_|NC|IME_)/;

/** A finding about the names, if there are any. */
function about(
  names: readonly string[],
  severity: Hazard[1],
  code: string,
  message: (list: string) => string,
  fix: string,
): Hazard {
  return [names.length > 0, severity, code, message([...new Set(names)].join(', ')), fix];
}

export function serverHazards(
  { isStandby }: Server,
  { dropped, triggers, databaseTriggers }: Facts,
): Finding[] {
  const onDdl = [...triggers, ...databaseTriggers].filter(
    (row) => isEnabled(row) && /\b(?:DDL|CREATE|ALTER|DROP|TRUNCATE)\b/.test(row.TRIGGERING_EVENT),
  );
  return found([
    [
      isStandby,
      'error',
      'read-only-target',
      'The target is a standby.',
      'Point the target at a restored copy that can be written to.',
    ],
    about(
      dropped.map((row) => row.ORIGINAL_NAME),
      'warning',
      'recycle-bin',
      (list) => `The login's recycle bin holds dropped tables, which may have originals: ${list}.`,
      'Run PURGE RECYCLEBIN;',
    ),
    about(
      onDdl.map((row) => row.TRIGGER_NAME),
      'warning',
      'event-trigger',
      (list) => `Triggers will fire on the run's DDL: ${list}.`,
      'Disable them for the run if they refuse DDL, write to tables or grant access.',
    ),
  ]);
}

/** What keeps the table from being copied whole, emptied, or loaded again. */
function shapeHazards({ table }: ScopedTable, relation: Relation, dictionary: Dictionary): Hazard[] {
  const label = labelOf(table);
  const keyIndexes = relation.constraints
    .filter((key) => isKey(key) && isEnabled(key))
    .map((key) => indexBehind(relation, key));
  const blocking = relation.indexes.filter(
    (index) =>
      index.FUNCIDX_STATUS === 'DISABLED' ||
      (index.unusable.length > 0 && (index.UNIQUENESS === 'UNIQUE' || keyIndexes.includes(index))),
  );
  const joining = [...dictionary.values()].flatMap(({ id, indexes }) =>
    indexes.filter(
      (index) =>
        index.JOIN_INDEX === 'YES' && [id, ...index.terms.map((term) => term.table)].includes(table.id),
    ),
  );
  return [
    about(
      table.columns
        .filter((column) => !isSupported(column))
        .map(({ name, type }) => `${name} (${type.name})`),
      'error',
      'unsupported-table',
      (list) => `${label} has columns that cannot be cloned and backed up exactly: ${list}.`,
      'In the copy, change a LONG to a CLOB and a LONG RAW to a BLOB with ALTER TABLE … MODIFY, and drop the others.',
    ),
    about(
      relation.columns
        .filter(
          (row) => !isUsers(row) && row.VIRTUAL_COLUMN === 'NO' && !INTERNAL_COLUMN.test(row.COLUMN_NAME),
        )
        .map((row) => row.COLUMN_NAME),
      'error',
      'unsupported-table',
      (list) => `${label} has hidden columns that a run would lose, and that may hide rows: ${list}.`,
      'Turn off the feature that added them in the copy, such as row archival or temporal validity.',
    ),
    [
      Boolean(relation.table?.CLUSTER_NAME),
      'error',
      'unsupported-table',
      `${label} is in a cluster, so it cannot be emptied by itself.`,
      'Create it outside the cluster in the copy.',
    ],
    about(
      relation.constraints
        .filter((row) => !isEnabled(row) && row.VALIDATED === 'VALIDATED')
        .map((row) => row.CONSTRAINT_NAME),
      'error',
      'unsupported-constraint',
      (list) => `${label} takes no rows while constraints are DISABLE VALIDATE: ${list}.`,
      'Enable them, or make them DISABLE NOVALIDATE.',
    ),
    about(
      blocking.map((index) => index.INDEX_NAME),
      'error',
      'invalid-index',
      (list) => `${label} takes no rows while these indexes are unusable or disabled: ${list}.`,
      'Rebuild, enable or drop them.',
    ),
    about(
      joining.map((index) => index.INDEX_NAME),
      'error',
      'unsupported-index',
      (list) => `Bitmap join indexes tie ${label} to other tables, and may hold its originals: ${list}.`,
      'Drop them from the copy, and create them again after the run.',
    ),
    about(
      relation.indexes
        .filter((index) => index.INDEX_TYPE.includes('DOMAIN'))
        .map((index) => index.INDEX_NAME),
      'warning',
      'domain-index',
      (list) =>
        `${label} has domain indexes, which are emptied with it and may not follow the load: ${list}.`,
      'Rebuild or synchronize them after the run, for example with a command rule.',
    ),
  ];
}

function partitionHazards(
  { table, changed }: ScopedTable,
  references: readonly Reference[],
  facts: Facts,
): Hazard[] {
  const label = labelOf(table);
  const own = facts.partitionings.find((row) => row.OWNER === table.schema && row.TABLE_NAME === table.name);
  const maskedKeys = (rows: Facts['partitionKeys'], type: string | undefined): string[] =>
    rows
      .filter(
        (row) =>
          type !== 'HASH' &&
          row.OWNER === table.schema &&
          row.NAME === table.name &&
          changed.includes(row.COLUMN_NAME),
      )
      .map((row) => row.COLUMN_NAME);
  const partitioning = references.filter(({ constraint: { OWNER, CONSTRAINT_NAME } }) =>
    facts.partitionings.some((row) => row.OWNER === OWNER && row.REF_PTN_CONSTRAINT_NAME === CONSTRAINT_NAME),
  );
  return [
    about(
      [
        ...maskedKeys(facts.partitionKeys, own?.PARTITIONING_TYPE),
        ...maskedKeys(facts.subpartitionKeys, own?.SUBPARTITIONING_TYPE),
      ],
      'error',
      'masked-partition-key',
      (list) =>
        `${label} is partitioned by ${list}, which is masked. A masked row may have no partition, and the bounds may hold originals.`,
      'Leave that column unmasked, or create the table without partitions in the copy.',
    ),
    about(
      partitioning.map(({ constraint }) => constraint.CONSTRAINT_NAME),
      'error',
      'unsupported-table',
      (list) =>
        `${label} takes part in reference partitioning, whose foreign key cannot be disabled: ${list}.`,
      'Create the child table without partitions in the copy.',
    ),
    [
      own?.PARTITIONING_TYPE === 'SYSTEM',
      'error',
      'unsupported-table',
      `${label} has system partitioning, so nothing says where a row belongs.`,
      'Create it without partitions in the copy.',
    ],
  ];
}

/** What hides rows or values from the login, or keeps them elsewhere. */
function secrecyHazards({ table }: ScopedTable, { user }: Server, facts: Facts): Hazard[] {
  const label = labelOf(table);
  const { schema, name } = table;
  const inForce = (rows: Facts['policies'], exemption: string): string[] =>
    rows
      .filter(
        (row) =>
          row.OBJECT_OWNER === schema &&
          row.OBJECT_NAME === name &&
          row.ENABLE === 'YES' &&
          !facts.grants.has(exemption),
      )
      .map((row) => row.POLICY_NAME);
  return [
    about(
      inForce(facts.policies, 'EXEMPT ACCESS POLICY'),
      'error',
      'row-security',
      (list) =>
        `Policies may hide rows or values of ${label} from the clone, and emptying it would lose them: ${list}.`,
      `Run GRANT EXEMPT ACCESS POLICY TO ${quote(user)};`,
    ),
    about(
      inForce(facts.redactions, 'EXEMPT REDACTION POLICY'),
      'error',
      'redaction',
      (list) => `Policies redact ${label}, so its originals cannot be cloned: ${list}.`,
      `Run GRANT EXEMPT REDACTION POLICY TO ${quote(user)};`,
    ),
    [
      facts.archived.some((row) => row.OWNER_NAME === schema && row.TABLE_NAME === name),
      'error',
      'flashback-archive',
      `A flashback archive keeps the history of ${label}, and would keep its originals.`,
      `Run ALTER TABLE ${table.id} NO FLASHBACK ARCHIVE; which drops that history.`,
    ],
    about(
      facts.encrypted
        .filter((row) => row.OWNER === schema && row.TABLE_NAME === name)
        .map((row) => row.COLUMN_NAME),
      'warning',
      'encrypted-column',
      (list) => `${label} has encrypted columns, which its clone will hold unencrypted: ${list}.`,
      "Give the clones' schema an encrypted default tablespace.",
    ),
    about(
      facts.referrers
        .filter(
          (row) =>
            row.TABLE_SCHEMA === schema &&
            row.TABLE_NAME === name &&
            facts.grants.lacking(row.GRANTEE, ['SELECT ANY TABLE']).length > 0,
        )
        .map((row) => row.GRANTEE),
      'warning',
      'hidden-reference',
      (list) =>
        `Schemas that the login cannot see may have foreign keys to ${label}, which would stop the run: ${list}.`,
      `Run GRANT SELECT ANY TABLE TO ${quote(user)}; or revoke their REFERENCES privilege in the copy.`,
    ),
  ];
}

export function tableHazards(
  scoped: ScopedTable,
  {
    dictionary,
    references,
    server,
    facts,
  }: { dictionary: Dictionary; references: readonly Reference[]; server: Server; facts: Facts },
): Finding[] {
  const { table } = scoped;
  const relation = dictionary.get(table.id)!;
  const readOnly: Hazard = [
    relation.table?.READ_ONLY === 'YES' ||
      facts.readOnlyPartitions.some(
        (row) => row.TABLE_OWNER === table.schema && row.TABLE_NAME === table.name,
      ),
    'error',
    'unsupported-table',
    `${labelOf(table)} or a partition of it is read-only.`,
    `Run ALTER TABLE ${table.id} READ WRITE;`,
  ];
  return found(
    [
      readOnly,
      ...shapeHazards(scoped, relation, dictionary),
      ...partitionHazards(scoped, references, facts),
      ...secrecyHazards(scoped, server, facts),
    ],
    table,
  );
}
