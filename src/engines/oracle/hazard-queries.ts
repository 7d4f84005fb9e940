import { closedViews, OF_USERS, select, selectIfThere, selectWidest } from './catalog-queries.js';
import type { Reader, Row } from './catalog-queries.js';
import { readGrants, type Grants } from './grants.js';
import { idOf } from './sql.js';

/** What plan needs to know beyond the tables' own definitions. */
export interface Facts {
  grants: Grants;
  closedViews: string[];
  /** Those of SYS that a run calls and the login may execute. */
  packages: string[];
  quotas: Row<'USER_TS_QUOTAS'>[];
  dropped: Row<'USER_RECYCLEBIN'>[];
  triggers: Row<'ALL_TRIGGERS'>[];
  databaseTriggers: Row<'ALL_TRIGGERS'>[];
  identities: Row<'ALL_TAB_IDENTITY_COLS'>[];
  partitionings: Row<'ALL_PART_TABLES'>[];
  partitionKeys: Row<'ALL_PART_KEY_COLUMNS'>[];
  subpartitionKeys: Row<'ALL_SUBPART_KEY_COLUMNS'>[];
  readOnlyPartitions: Row<'ALL_TAB_PARTITIONS'>[];
  policies: Row<'ALL_POLICIES'>[];
  applicationPolicies: Row<'DBA_XS_APPLIED_POLICIES'>[];
  /** Only a policy's administrators are shown which tables it covers. */
  hasLabelSecurity: boolean;
  redactions: Row<'REDACTION_POLICIES'>[];
  archived: Row<'USER_FLASHBACK_ARCHIVE_TABLES'>[];
  encrypted: Row<'ALL_ENCRYPTED_COLUMNS'>[];
  /** Of tables that the login cannot see, too. */
  foreignKeys: Row<'ALL_CONSTRAINTS'>[];
}

const readPolicies = (db: Reader): Promise<Facts['policies']> =>
  selectWidest(db, 'ALL_POLICIES', { OBJECT_OWNER: OF_USERS, ENABLE: 'YES' });

/** The ids of the tables on which a policy filters what the login reads. */
export async function filteredTables(db: Reader): Promise<Set<string>> {
  const policies = await readPolicies(db);
  if (policies.length === 0 || (await readGrants(db)).has('EXEMPT ACCESS POLICY')) return new Set();
  return new Set(policies.map((row) => idOf(row.OBJECT_OWNER, row.OBJECT_NAME)));
}

export async function readFacts(db: Reader): Promise<Facts> {
  const packages: string[] = [];
  for (const OBJECT_NAME of ['DBMS_LOCK', 'DBMS_CRYPTO']) {
    const visible = await select(db, 'ALL_OBJECTS', { OWNER: 'SYS', OBJECT_NAME, OBJECT_TYPE: 'PACKAGE' });
    if (visible.length > 0) packages.push(OBJECT_NAME);
  }
  const options = (await selectIfThere(db, 'V$OPTION')) ?? [];
  const ofTables = { OWNER: OF_USERS, OBJECT_TYPE: 'TABLE' } as const;
  return {
    grants: await readGrants(db),
    closedViews: await closedViews(db),
    packages,
    quotas: await select(db, 'USER_TS_QUOTAS'),
    dropped: await select(db, 'USER_RECYCLEBIN', { TYPE: 'TABLE' }),
    triggers: await select(db, 'ALL_TRIGGERS', { TABLE_OWNER: OF_USERS }),
    databaseTriggers: await select(db, 'ALL_TRIGGERS', { OWNER: OF_USERS, TABLE_OWNER: 'SYS' }),
    identities: await select(db, 'ALL_TAB_IDENTITY_COLS', { OWNER: OF_USERS }),
    partitionings: await select(db, 'ALL_PART_TABLES', { OWNER: OF_USERS }),
    partitionKeys: await select(db, 'ALL_PART_KEY_COLUMNS', ofTables),
    subpartitionKeys: await select(db, 'ALL_SUBPART_KEY_COLUMNS', ofTables),
    readOnlyPartitions: await select(db, 'ALL_TAB_PARTITIONS', { TABLE_OWNER: OF_USERS, READ_ONLY: 'YES' }),
    policies: await readPolicies(db),
    applicationPolicies: (await selectIfThere(db, 'DBA_XS_APPLIED_POLICIES')) ?? [],
    hasLabelSecurity: options.some(
      (row) => row.PARAMETER === 'Oracle Label Security' && row.VALUE === 'TRUE',
    ),
    redactions: (await selectIfThere(db, 'REDACTION_POLICIES')) ?? [],
    archived: [
      ...((await selectIfThere(db, 'DBA_FLASHBACK_ARCHIVE_TABLES')) ?? []),
      ...(await select(db, 'USER_FLASHBACK_ARCHIVE_TABLES')),
    ],
    encrypted: await select(db, 'ALL_ENCRYPTED_COLUMNS', { OWNER: OF_USERS }),
    foreignKeys: await selectWidest(db, 'ALL_CONSTRAINTS', { OWNER: OF_USERS, CONSTRAINT_TYPE: 'R' }),
  };
}
