#!/usr/bin/env node
import { inExitCodesOf, withParfileCommand } from './parfile-arguments.js';
import { runProgram } from './program.js';

// A reader that has gone, such as `head`, must not end a run half-way.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

const args = withParfileCommand(process.argv.slice(2));
process.exitCode = inExitCodesOf(args, await runProgram(args));
