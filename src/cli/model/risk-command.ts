// The flags of `risk`.
import { InvalidArgumentError, type Command } from 'commander';
import { holdingsOptionsSchema } from '../../ingest/holdings/options.js';
import { addReadFlags, parseNumber, parsePairs, parseNames } from '../arguments.js';
import { choice, finish, onModel, question } from './command.js';

/** `LABEL:A=-0.1,B=0.2` or `LABEL:FROM..TO`. */
function collectScenarios(text: string, earlier: object[] = []): object[] {
  const [, label, what] = /^([^:=]+):(.+)$/s.exec(text) ?? [];
  if (!label) throw new InvalidArgumentError('It must be LABEL:ASSET=-0.1,… or LABEL:2020-02-20..2020-03-23.');
  const [, from, to] = /^([^=]+)\.\.([^=]+)$/.exec(what) ?? [];
  return [...earlier, from ? { label, from, to } : { label, change: parsePairs(what) }];
}

function parseWindow(text: string): object {
  if (/^\d+$/.test(text)) return { rows: Number(text) };
  const [, from, to] = /^(.*)\.\.(.*)$/.exec(text) ?? [];
  if (!from && !to) throw new InvalidArgumentError('It must be 2008-01-01..2008-12-31, or a number of rows.');
  return { from: from || undefined, to: to || undefined };
}

function parseBoolean(text: string): boolean {
  if (text !== 'true' && text !== 'false') throw new InvalidArgumentError('It must be true or false.');
  return text === 'true';
}

function parseTexts(text: string): Record<string, string> {
  const pairs = parseNames(text).map((pair) => /^([^=]+)=(.+)$/s.exec(pair)?.slice(1));
  if (pairs.includes(undefined)) throw new InvalidArgumentError('It must have the form PAIR=series.');
  return Object.fromEntries(pairs as string[][]) as Record<string, string>;
}

export function addRisk(program: Command): void {
  const command = question(
    onModel(program, 'risk', 'measure the value at risk of a positions file'),
    'the periods over which the loss adds up',
  )
    .argument('<book>', 'names with money, weights or quantities, and perhaps tags; - is standard input')
    .option('--level <p>', 'of the value at risk (default 0.99)', parseNumber)
    .addOption(
      choice(
        '--method',
        'the model’s distribution (the default), past rows at today’s volatilities, or simulated paths',
        ['parametric', 'historical', 'monte-carlo'],
      ),
    )
    .addOption(choice('--mean', 'count the model’s expected return (the default), or none', ['sample', 'zero']))
    .option('--window <rows>', 'for the historical method: FROM..TO, or a number of latest rows', parseWindow)
    .option(
      '--rescale <true|false>',
      'bring past rows to today’s volatilities (the default), or take them as they were',
      parseBoolean,
    )
    .option('--base-currency <code>', 'of all figures, for a book in several currencies')
    .option('--rates <pairs>', 'exchange rates with unusual names, as GBPUSD=cable', parseTexts)
    .option('--by <tags>', 'columns of the book by which to break it down, with commas between', parseNames)
    .option('--marginal', 'add the marginal value at risk of every asset')
    .option('--factors <names>', 'series of the model to which to attribute the risk, with commas between', parseNames)
    .option('--exposures <file>', 'more factors: names with a group, or a number for each factor, or both')
    .option('--baseline <file>', 'another book; adds why the value at risk differs from that one’s')
    .option('--baseline-version <n>', 'compare with this version of the model', parseNumber)
    .option('--baseline-as-of <date>', 'compare with the model of this date')
    .option('--seed <n>', 'decides all randomness (default 1)', parseNumber)
    .option(
      '--past-rows <n>',
      'count how often this book would have breached its value at risk on the latest rows',
      parseNumber,
    )
    .option('--benchmark <file>', 'a file of weights; adds the tracking error and beta')
    .option(
      '--scenario <text>',
      'instant moves as LABEL:A=-0.1,B=0.05, or a replay as LABEL:FROM..TO; repeat it for more',
      collectScenarios,
    );
  finish(
    command,
    async () => (await import('./risk.js')).runRisk,
    'a line for the book, and for each group, asset and scenario',
    [
      'desk.model book.csv',
      'desk.model book.xlsx --level 0.975 --horizon 10 -o risk.csv',
      'desk.model book.csv --base-currency USD --by desk --baseline yesterday.csv --baseline-as-of 2024-09-30',
      'desk book.csv --scenario "Oil falls:OIL=-0.2" --url localhost:3000',
    ],
  );
  addReadFlags(command, holdingsOptionsSchema);
}
