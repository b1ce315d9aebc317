// The flags of `portfolio`.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { holdingsOptionsSchema } from '../../ingest/holdings/options.js';
import { addReadFlags, parseNames, parseNumber, parsePairs } from '../arguments.js';
import { choice, finish, onModel, question } from './command.js';
import type { LimitFlag, Numbers } from './portfolio-flags.js';

function parseNumbers(text: string): Numbers {
  if (text.includes('=')) return parsePairs(text);
  return /^[-+\d.,e%\s]*$/i.test(text) && text !== '-' ? parseNumber(text) : text;
}

/** `NAME=MIN..MAX`, where either end may be left out, or `NAME=VALUE`. */
function collectLimits(text: string, earlier: LimitFlag[] = []): LimitFlag[] {
  const [, name, range] = /^(.+)=([^=]+)$/s.exec(text) ?? [];
  const ends = range?.split('..') ?? [];
  if (!name || ends.length > 2) throw new InvalidArgumentError('It must be NAME=MIN..MAX, NAME=..MAX or NAME=VALUE.');
  const [min, max] = [ends[0], ends[1] ?? ends[0]].map((end) => (end === '' ? undefined : parseNumber(end)));
  return [...earlier, { name, min, max }];
}

export function addPortfolio(program: Command): void {
  const implying = (objective: string, flag: string, description: string, parse: (text: string) => Numbers): Option =>
    new Option(flag, description).argParser(parse).implies({ objective });
  const command = question(
    onModel(program, 'portfolio', 'build a portfolio from a model’s forecast'),
    'the periods for which it is held',
  )
    .addOption(
      choice('--objective', 'what the weights achieve (default min-variance, or what other flags imply)', [
        'min-variance',
        'target-return',
        'mean-variance',
        'risk-parity',
        'hierarchical-risk-parity',
      ]),
    )
    .option(
      '--expected-returns <numbers>',
      'over the horizon, as A=0.001,B=0.002, as FILE, or as FILE:COLUMN',
      parseNumbers,
    )
    .addOption(
      implying('target-return', '--target-return <r>', 'the expected return to reach over the horizon', parseNumber),
    )
    .option('--risk-aversion <n>', 'the variance counts half so many times against returns and costs', parseNumber)
    .addOption(implying('mean-variance', '--max-volatility <n>', 'or tracking error, over the horizon', parseNumber))
    .addOption(
      implying(
        'risk-parity',
        '--risk-budgets <numbers>',
        'shares of the risk, given like expected returns',
        parseNumbers,
      ),
    )
    .option('--benchmark <file>', 'its weights; risk then means tracking error')
    .optionsGroup('Limits:')
    .option('--assets <names>', 'choose among these only, with commas between', parseNames)
    .option('--long-only', 'no short positions')
    .option('--min-weight <bound>', 'for all assets, or given like expected returns', parseNumbers)
    .option('--max-weight <bound>', 'likewise', parseNumbers)
    .option('--budget <n>', 'the sum of the weights (default 1), or "free"', (text) =>
      text === 'free' ? text : parseNumber(text),
    )
    .option('--max-gross <n>', 'on the sum of long and short weights', parseNumber)
    .option('--max-assets <n>', 'hold at most so many, found by a heuristic', parseNumber)
    .option(
      '--groups <file>',
      'a line for each asset, with columns of labels such as sectors, or numbers such as betas',
    )
    .option(
      '--limit <text>',
      'NAME=MIN..MAX on a group, on each group of a column, or on a column of numbers; repeat it for more',
      collectLimits,
    )
    .option('--active-limit <text>', 'the same, measured against the benchmark', collectLimits)
    .optionsGroup('Trading:')
    .option('--current <file>', 'today’s positions or weights')
    .option('--max-turnover <n>', 'on purchases plus sales', parseNumber)
    .option('--costs <numbers>', 'of trading a unit: for all assets, or given like expected returns', parseNumbers)
    .option('--trades <file>', 'also write the trades to this file, as CSV');
  finish(command, async () => (await import('./portfolio.js')).runPortfolio, 'the weights, which risk can read', [
    'desk.model --long-only --max-weight 0.25',
    'desk.model --objective risk-parity --csv',
    'desk.model --long-only --benchmark index.csv --current fund.csv --max-turnover 0.2 --trades trades.csv',
  ]);
  addReadFlags(command, holdingsOptionsSchema);
}
