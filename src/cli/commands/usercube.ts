import {
  CONNECTION_VARIABLE,
  connectionOf,
  registerDerivedTarget,
  type Connection,
} from '../../formats/derived-target.js';
import { loginOf } from '../../formats/importers/connection-string.js';
import { usercubeRules } from '../../formats/importers/usercube.js';
import { engineName } from '../../engines/index.js';
import { loadRuleBook } from '../../pipeline/plugins.js';
import { withSetup } from '../../pipeline/setup.js';
import { MaskwrightError } from '../../shared/errors.js';
import { confirm, type Invocation } from '../invocation.js';

export interface UsercubeFlags {
  connectionString?: string;
  table?: string;
  columns?: string[];
  selectQuery?: string;
}

function connectionOfString(text: string): Connection {
  const { database } = loginOf(text);
  if (!database) {
    const message =
      '--connection-string names no database. Give a URL, with any / ? # @ in the password percent-encoded, or Data Source=…;Database=….';
    throw new MaskwrightError('usage', message);
  }
  const engine = engineName(undefined, text);
  return { database, engine, connectionEnv: CONNECTION_VARIABLE };
}

/** Makes a target of the flags, once the user has agreed. Resolves to what a run of it needs. */
export async function usercubeTarget(
  invocation: Invocation<UsercubeFlags & { yes?: boolean; dryRun?: boolean }>,
): Promise<{ name: string; env: NodeJS.ProcessEnv }> {
  const { name, flags, options, output } = invocation;
  const text = flags.connectionString ?? (name ? undefined : process.env[CONNECTION_VARIABLE]);
  if (Boolean(name) === Boolean(text))
    throw new MaskwrightError('usage', 'Give either the name of a target or --connection-string.');
  const set = usercubeRules(flags);
  const given = text ? connectionOfString(text) : undefined;
  const database = given?.database ?? name;
  if (!flags.dryRun)
    await confirm({ ...invocation, name: database }, `This replaces the data of ${database} with masks.`);

  const env = { ...process.env, [CONNECTION_VARIABLE]: text };
  const book = await loadRuleBook(options.plugins ?? []);
  const target = await withSetup(options, async ({ control }) => {
    const connection = given
      ? { ...given, workspace: options.workspace }
      : connectionOf(await control.targets.find(name, options.workspace));
    return registerDerivedTarget(control, env, { connection, label: flags.table!, set, book });
  });
  const needs = given ? `, with the connection string in ${CONNECTION_VARIABLE}` : '';
  output.log('info', [`For status and restore, this is the target ${target.name}${needs}.`]);
  return { name: target.name, env };
}
