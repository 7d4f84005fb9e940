import { InvalidArgumentError, Option, type Command } from 'commander';
import { count, repeated } from '../arguments.js';
import { backupTo, runId, type Define } from './common.js';

function seals(text: string, earlier?: string[]): string[] {
  const seal = text.trim().toLowerCase();
  if (/^[0-9a-f]{64}$/.test(seal)) return repeated(seal, earlier);
  throw new InvalidArgumentError('A seal is 64 hexadecimal digits.');
}

export function defineEvidence(program: Command, define: Define): void {
  define(
    program,
    'status [name]',
    'the latest run of each target, or the tables of one',
    async () => (await import('../commands/status.js')).status,
  ).addOption(runId());

  define(
    program,
    'report <name>',
    "write a run's report",
    async () => (await import('../commands/report.js')).report,
  )
    .addOption(runId())
    .option(
      '--out <file>',
      'where to write it; - is standard output (default: HTML goes to <home>/reports, the others to -)',
    )
    .addOption(
      new Option('--format <format>', "(default: by the file's extension, else html)").choices([
        'html',
        'json',
        'csv',
        'junit',
      ]),
    );

  define(
    program.command('audit').description('check the sealed record of runs'),
    'verify <name>',
    'name every row, file or run that was changed, added or deleted since it was sealed',
    async () => (await import('../commands/audit.js')).verify,
  )
    .addOption(new Option('--run <id>', 'only this run (default: all)').conflicts('last'))
    .option('--last <n>', 'only the latest n runs', count(1))
    .option('--quick', "see that the backups' parts are there, without reading them")
    .option('--expect <seal>', 'a seal that must still be in the chain; may be repeated', seals)
    .option('--key-file <file>', 'a key that earlier seals were made with; may be repeated', repeated)
    .addOption(backupTo());

  define(
    program,
    'serve',
    'a read-only console over the config database, until Ctrl-C',
    async () => (await import('../commands/serve.js')).serve,
  )
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--port <n>', 'the port; 0 takes any that is free', count(0, 65_535), 7878)
    .option('--allow-host <name>', 'another name by which browsers reach it; may be repeated', repeated);
}
