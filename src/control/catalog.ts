import { isDeepStrictEqual } from 'node:util';
import type { Knex } from 'knex';
import type { CatalogEntry } from '../rules/contract.js';
import { insertAll } from './values.js';

const CATALOG = 'cfg.maskingrulecatalog';

export async function catalogMatches(db: Knex, catalog: CatalogEntry[]): Promise<boolean> {
  return isDeepStrictEqual(await db(CATALOG).orderBy('entrynumber'), catalog.map(toRow));
}

export async function replaceCatalog(transaction: Knex.Transaction, catalog: CatalogEntry[]): Promise<void> {
  await transaction(CATALOG).delete();
  await insertAll(transaction, CATALOG, catalog.map(toRow));
}

function toRow(entry: CatalogEntry, index: number) {
  return {
    entrynumber: index + 1,
    maskingrule: entry.rule,
    maskingtype: entry.type,
    summary: entry.summary,
    columntypes: entry.columnTypes,
    options: entry.options,
    keepsunique: Number(entry.keepsUnique),
    aliasof: entry.aliasOf,
  };
}
