import { Command, CommanderError, Option } from 'commander';
import { STAGES } from '../pipeline/stage-names.js';
import { asMaskwrightError, EXIT_CODES } from '../shared/errors.js';
import { programVersion } from '../shared/version.js';
import { assignment, commaList, count, repeated } from './arguments.js';
import type { Handler } from './invocation.js';

const EXIT_CODE_HELP = `
Exit codes:
  0 done   1 failed   2 wrong usage   3 refused, nothing changed
  4 validation failed: do not share   5 another run holds the target   130 stopped, resumable

Start with "maskwright demo".`;

/** A command's code is loaded only when it runs, so that --help is quick. */
type Loader = () => Promise<Handler<never>>;

const yes = (): Option => new Option('--yes', 'do not ask; needed where there is no terminal');
const jobs = (): Option =>
  new Option('--jobs <n>', 'threads and tables at once (default: the cores, up to 4)').argParser(
    count(1, 64),
  );
const backupTo = (): Option =>
  new Option('--backup-to <dir|url>', 'a folder or an Azure Blob Storage URL (default: <home>/backups)');
const runId = (): Option => new Option('--run <id>', 'the run (default: the latest)');
const plugin = (): Option =>
  new Option('--plugin <module>', 'a module of your own rules; may be repeated').argParser(repeated);

function planOptions(command: Command): Command {
  return command
    .option('--strict', 'refuse any column that has neither a rule nor keep')
    .option(
      '--set <name=value>',
      'a value for %NAME% in conditions and commands; may be repeated',
      assignment,
    )
    .addOption(backupTo())
    .addOption(plugin());
}

function buildProgram(onExit: (code: number) => void): Command {
  const program = new Command('maskwright')
    .description(
      'Masks a restored copy of a production database, so that it is safe for development and testing.',
    )
    .version(programVersion())
    .option(
      '--config-db <url>',
      'the config database (default: MASKWRIGHT_CONFIG_DB, else the embedded server)',
    )
    .option('--workspace <name>', 'chooses among targets of one name')
    .option('--json', 'one JSON document on standard output, all else on standard error')
    .option('--quiet', 'print errors only')
    .addOption(
      new Option('--log-level <level>', 'how much to print')
        .choices(['error', 'warn', 'info', 'debug'])
        .default('info'),
    )
    .configureHelp({ showGlobalOptions: true })
    .addHelpText('after', EXIT_CODE_HELP)
    .exitOverride();

  const define = (parent: Command, usage: string, description: string, load: Loader): Command =>
    parent
      .command(usage)
      .description(description)
      .action(async (...args: unknown[]) => {
        const command = args.at(-1) as Command;
        const { invoke } = await import('./invocation.js');
        onExit(await invoke(await load(), command.args[0], command.optsWithGlobals()));
      });

  define(
    program,
    'demo',
    'mask a generated shop in the embedded server',
    async () => (await import('./commands/demo.js')).demo,
  ).option('--rows <n>', 'customers in the shop', count(1, 10_000_000), 10_000);
  define(
    program,
    'init',
    'create or upgrade the config database, and make a key if there is none',
    async () => (await import('./commands/init.js')).init,
  ).addOption(plugin());

  const target = program.command('target').description('register the databases to mask');
  const targets = () => import('./commands/target.js');
  define(target, 'add <name>', 'register a target', async () => (await targets()).add)
    .option('--url-env <variable>', 'the environment variable that holds its URL')
    .option('--host <host>', 'in place of a URL')
    .option('--port <port>', 'with --host', count(1, 65_535))
    .option('--user <user>', 'with --host')
    .option('--password-env <variable>', 'the environment variable that holds the password')
    .option('--engine <engine>', 'by default, what the URL says')
    .option('--locale <locale>', 'of fake values, such as de or fr_CA')
    .option('--options <json>', "the target's Options")
    .option('--production', 'never write to it');
  define(target, 'list', 'list the targets', async () => (await targets()).list);
  define(target, 'test <name>', 'connect to a target', async () => (await targets()).test);
  define(
    target,
    'remove <name>',
    'forget a target; its rules and runs stay',
    async () => (await targets()).remove,
  ).addOption(yes().hideHelp());

  planOptions(
    define(
      program,
      'plan <name>',
      'check the rules, and show the scripts that would run',
      async () => (await import('./commands/plan.js')).plan,
    ),
  );
  planOptions(
    define(
      program,
      'run <name>',
      'mask the target, or go on with its unfinished run',
      async () => (await import('./commands/run.js')).run,
    ),
  )
    .addOption(yes())
    .option('--tables <names...>', 'do only these tables of the open run', commaList)
    .option('--stages <names...>', `do only these stages: ${STAGES.join(', ')}`, commaList)
    .addOption(jobs())
    .option('--chunk-rows <n>', 'rows in a chunk (default: 25000)', count(1))
    .option('--no-file-backup', 'write no Parquet; after cleanup the originals are gone')
    .option('--keep-src', 'keep the clones; the copy is then not safe to share')
    .option('--dry-run', 'mask every row in memory and write nothing')
    .option('--leak-scan', 'look for originals in all other text of the database');
  define(
    program,
    'restore <name>',
    'put the originals back, from the clones or the backup',
    async () => (await import('./commands/restore.js')).restore,
  )
    .addOption(yes())
    .addOption(runId())
    .addOption(backupTo())
    .addOption(jobs());
  define(
    program,
    'purge <name>',
    'drop the clones that a run has kept',
    async () => (await import('./commands/purge.js')).purge,
  )
    .addOption(yes())
    .addOption(backupTo());
  define(
    program,
    'status [name]',
    'the latest run of each target, or the tables of one',
    async () => (await import('./commands/status.js')).status,
  ).addOption(runId());

  const backup = program.command('backup').description('look after backups');
  const backups = () => import('./commands/backup.js');
  define(backup, 'list [name]', 'list the backups', async () => (await backups()).list).addOption(backupTo());
  define(
    backup,
    'verify [name]',
    "read a backup's parts and check their sums",
    async () => (await backups()).verify,
  )
    .addOption(runId())
    .addOption(backupTo());
  define(backup, 'prune <name>', 'delete the data of old backups', async () => (await backups()).prune)
    .option('--keep <n>', 'spare the newest n', count(0))
    .option('--older-than <days>', 'spare those that are younger', count(0))
    .addOption(yes())
    .addOption(backupTo());

  const rules = program.command('rules').description('the rule catalogue');
  define(
    rules,
    'list [rule]',
    'list the rules, or show one with its types and options',
    async () => (await import('./commands/rules.js')).list,
  ).addOption(plugin());
  define(
    program,
    'db',
    'hold the embedded server open, and print its URL',
    async () => (await import('./commands/db.js')).db,
  );
  return program;
}

/** Resolves to the exit code. */
export async function runProgram(args: readonly string[]): Promise<number> {
  let exitCode: number = EXIT_CODES.done;
  try {
    await buildProgram((code) => (exitCode = code)).parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) {
      process.stderr.write(`${asMaskwrightError(error).message}\n`);
      return EXIT_CODES.failed;
    }
    if (error.exitCode === 0) return EXIT_CODES.done;
    if (args.includes('--json'))
      process.stdout.write(`${JSON.stringify({ error: error.message, exitCode: EXIT_CODES.usage })}\n`);
    return EXIT_CODES.usage;
  }
}
