// What the commands on a kept model share.
import { Option, type Command } from 'commander';
import { addOutputFlags, apiKeyOption, parseNumber, urlOption, type ServerFlags } from '../arguments.js';
import type { OutputFlags } from '../work-flags.js';

export interface ModelFlags extends ServerFlags, OutputFlags {}

export interface QuestionFlags extends ModelFlags {
  horizon?: number;
  asOf?: string;
  version?: number;
}

export const choice = (flag: string, description: string, words: string[]): Option =>
  new Option(`${flag} <word>`, description).choices(words);
export const formOption = (usual: string): Option =>
  choice('--form', `the forecast as a matrix, without one, or as loadings (default: ${usual})`, [
    'dense',
    'volatility',
    'factor',
  ]);

export function onModel(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<model>', 'a file from fit --save or, with --url, an alias or an id');
}

export function question(command: Command, horizon: string): Command {
  return command
    .option('--horizon <n>', `${horizon} (default 1)`, parseNumber)
    .option('--as-of <date>', 'answer from the rows up to this date, as they are now revised')
    .option('--version <n>', 'answer exactly as this version of the model did', parseNumber);
}

/** `load` gives what the command does, so that the program starts without it. */
export function finish(
  command: Command,
  load: () => Promise<(...given: never[]) => Promise<void>>,
  csv: Option | string,
  examples: string[],
): Command {
  command.addOption(urlOption('the server that keeps the model')).addOption(apiKeyOption());
  return addOutputFlags(command, typeof csv === 'string' ? new Option('--csv', csv) : csv)
    .addHelpText(
      'after',
      `\nExamples:\n${examples.map((example) => `  covaria ${command.name()} ${example}`).join('\n')}`,
    )
    .action(async (...given: unknown[]) => (await load())(...(given as never[])));
}
