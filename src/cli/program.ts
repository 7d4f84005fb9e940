import { Command, CommanderError, Option } from 'commander';
import { asMaskwrightError, EXIT_CODES } from '../shared/errors.js';
import { programVersion } from '../shared/version.js';
import { defineBackup } from './definitions/backup.js';
import type { Define } from './definitions/common.js';
import { defineEvidence } from './definitions/evidence.js';
import { definePlanning } from './definitions/planning.js';
import { defineRules } from './definitions/rules.js';
import { defineRunning } from './definitions/running.js';
import { defineSetup } from './definitions/setup.js';

const GROUPS = [defineSetup, definePlanning, defineRunning, defineEvidence, defineBackup, defineRules];

const EXIT_CODE_HELP = `
Exit codes:
  0 done   1 failed   2 wrong usage   3 refused, nothing changed
  4 validation failed: do not share   5 another run holds the target   130 stopped, resumable

Start with "maskwright demo".`;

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

  const define: Define = (parent, usage, description, load) =>
    parent
      .command(usage)
      .description(description)
      .action(async (...args: unknown[]) => {
        const command = args.at(-1) as Command;
        const { invoke } = await import('./invocation.js');
        onExit(await invoke(await load(), command.args[0], command.optsWithGlobals()));
      });

  for (const defineGroup of GROUPS) defineGroup(program, define);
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
