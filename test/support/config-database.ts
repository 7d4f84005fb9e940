import { openControl } from '../../dist/control/index.js';
import { createRuleBook } from '../../dist/rules/rule-book.js';
import { createDatabase, type TestDatabase } from './server.js';

let config: Promise<TestDatabase> | undefined;

/** One config database serves a whole test file; each scenario has a target of its own in it. */
export async function configUrl(): Promise<string> {
  config ??= createDatabase().then(async (database) => {
    const control = await openControl(database.url);
    await control.migrate(createRuleBook().catalog()).finally(() => control.close());
    return database;
  });
  return (await config).url;
}

export async function dropConfigDatabase(): Promise<void> {
  const made = config;
  config = undefined;
  await (await made)?.drop();
}
