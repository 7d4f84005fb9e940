import { OF_USERS, select, selectIfThere, type Reader, type Row } from './catalog-queries.js';
import { readGrants, type Grants } from './grants.js';

/** What plan needs to know beyond the tables' own definitions. */
export interface Facts {
  grants: Grants;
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
  redactions: Row<'REDACTION_POLICIES'>[];
  archived: Row<'USER_FLASHBACK_ARCHIVE_TABLES'>[];
  /** Else only those of the login's own tables. */
  seesAllArchives: boolean;
  encrypted: Row<'ALL_ENCRYPTED_COLUMNS'>[];
  referrers: Row<'ALL_TAB_PRIVS'>[];
}

/** Virtual Private Database, Label Security and Real Application Security all filter rows without a word. */
async function readPolicies(db: Reader): Promise<Facts['policies']> {
  const policy = (
    OBJECT_OWNER: string,
    OBJECT_NAME: string,
    POLICY_NAME: string,
    status: string,
  ): Row<'ALL_POLICIES'> => ({
    OBJECT_OWNER,
    OBJECT_NAME,
    POLICY_NAME,
    ENABLE: status === 'ENABLED' ? 'YES' : 'NO',
  });
  const labels = (await selectIfThere(db, 'ALL_SA_TABLE_POLICIES')) ?? [];
  const applied = (await selectIfThere(db, 'ALL_XS_APPLIED_POLICIES')) ?? [];
  return [
    ...(await select(db, 'ALL_POLICIES', { OBJECT_OWNER: OF_USERS })),
    ...labels.map((row) => policy(row.SCHEMA_NAME, row.TABLE_NAME, row.POLICY_NAME, row.STATUS)),
    ...applied.map((row) => policy(row.SCHEMA, row.OBJECT, row.POLICY, row.STATUS)),
  ];
}

export async function readFacts(db: Reader): Promise<Facts> {
  const packages: string[] = [];
  for (const OBJECT_NAME of ['DBMS_LOCK', 'DBMS_CRYPTO']) {
    const visible = await select(db, 'ALL_OBJECTS', { OWNER: 'SYS', OBJECT_NAME, OBJECT_TYPE: 'PACKAGE' });
    if (visible.length > 0) packages.push(OBJECT_NAME);
  }
  const allArchived = await selectIfThere(db, 'DBA_FLASHBACK_ARCHIVE_TABLES');
  const ofTables = { OWNER: OF_USERS, OBJECT_TYPE: 'TABLE' } as const;
  const references = { TABLE_SCHEMA: OF_USERS, PRIVILEGE: 'REFERENCES' } as const;
  return {
    grants: await readGrants(db),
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
    redactions: (await selectIfThere(db, 'REDACTION_POLICIES')) ?? [],
    archived: allArchived ?? (await select(db, 'USER_FLASHBACK_ARCHIVE_TABLES')),
    seesAllArchives: allArchived !== undefined,
    encrypted: await select(db, 'ALL_ENCRYPTED_COLUMNS', { OWNER: OF_USERS }),
    referrers: [
      ...(await select(db, 'ALL_TAB_PRIVS', references)),
      ...(await select(db, 'ALL_COL_PRIVS', references)),
    ],
  };
}
