// The flags of `risk`.
import { InvalidArgumentError, type Command } from 'commander';
import { holdingsOptionsSchema } from '../../ingest/holdings/options.js';
import { addReadFlags, parseNumber, parsePairs } from '../arguments.js';
import { choice, finish, onModel, question } from './command.js';

/** `LABEL:A=-0.1,B=0.2` or `LABEL:FROM..TO`. */
function collectScenarios(text: string, earlier: object[] = []): object[] {
  const [, label, what] = /^([^:=]+):(.+)$/s.exec(text) ?? [];
  if (!label) throw new InvalidArgumentError('It must be LABEL:ASSET=-0.1,… or LABEL:2020-02-20..2020-03-23.');
  const [, from, to] = /^([^=]+)\.\.([^=]+)$/.exec(what) ?? [];
  return [...earlier, from ? { label, from, to } : { label, given: parsePairs(what) }];
}

export function addRisk(program: Command): void {
  const command = question(
    onModel(program, 'risk', 'measure the value at risk of a positions file'),
    'the periods over which the loss adds up',
  )
    .argument('<book>', 'names with money or weights, and perhaps groups; - is standard input')
    .option('--level <p>', 'of the value at risk (default 0.99)', parseNumber)
    .addOption(
      choice(
        '--method',
        'the model’s distribution (the default), past rows at today’s volatilities, or the model’s own paths',
        ['parametric', 'historical', 'monte-carlo'],
      ),
    )
    .option('--seed <n>', 'decides all randomness (default 1)', parseNumber)
    .option(
      '--past-rows <n>',
      'count how often this book would have breached its value at risk on the latest rows',
      parseNumber,
    )
    .option('--benchmark <file>', 'a file of weights; adds the tracking error and beta')
    .option(
      '--scenario <text>',
      'returns as LABEL:A=-0.1,B=0.05, or a replay as LABEL:FROM..TO; repeat it for more',
      collectScenarios,
    );
  finish(
    command,
    async () => (await import('./risk.js')).runRisk,
    'a line for the book, and for each group, asset and scenario',
    [
      'desk.model book.csv',
      'desk.model book.xlsx --level 0.975 --horizon 10 -o risk.csv',
      'desk book.csv --scenario "Oil falls:OIL=-0.2" --url localhost:3000',
    ],
  );
  addReadFlags(command, holdingsOptionsSchema);
}
