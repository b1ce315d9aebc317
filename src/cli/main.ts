#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { CovariaError, StartupError } from '../core/errors.js';
import { packageFile } from '../core/files.js';
import { addListingCommands } from './listing-commands.js';
import { addModelCommands } from './model/commands.js';
import { addServiceCommands } from './service-commands.js';
import { printable } from './text.js';
import { inFlagWords } from './wording.js';
import { addWorkCommands } from './work-commands.js';
import { showRemarks } from './io.js';

const EXIT = { failed: 1, usage: 2, unavailable: 3, interrupted: 130 };

/** Prints what went wrong, and gives the exit code. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
  if (error instanceof Error && error.name === 'AbortError') return EXIT.interrupted;
  if (!(error instanceof CovariaError)) {
    console.error(error instanceof StartupError ? error.message : error);
    return EXIT.failed;
  }
  console.error(
    `error (${error.code}): ${printable(inFlagWords({ message: error.message, advice: error.details.advice }))}`,
  );
  const { status = 422 } = error.details;
  return status === 400 ? EXIT.usage : status >= 502 || status === 429 ? EXIT.unavailable : EXIT.failed;
}

const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };
const program = new Command('covaria')
  .description('Estimates and forecasts the covariance of asset returns.')
  .version(version)
  // After a command, --version is the model's.
  .enablePositionalOptions()
  .showHelpAfterError('Add --help for the commands and their options.')
  .exitOverride()
  .addHelpText(
    'after',
    '\nStart with:\n  covaria fit prices.csv --kind prices --save desk.model\n  covaria update desk.model today.csv --kind prices\n  covaria risk desk.model book.csv',
  );
addWorkCommands(program);
addModelCommands(program);
addListingCommands(program);
addServiceCommands(program);
for (const command of program.commands)
  if (!command.options.some(({ long }) => long === '--version')) command.version(version);

// A reader such as `head` may stop early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : explain(error)));

try {
  await program.parseAsync().finally(showRemarks);
} catch (error) {
  const code = explain(error);
  process.stdout.write('', () => process.exit(code));
}
