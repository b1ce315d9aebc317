// The commands on a kept model: their flags. The work itself is loaded only when one of them runs.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { holdingsOptionsSchema } from '../ingest/holdings/options.js';
import {
  addOutputFlags,
  addReadFlags,
  apiKeyOption,
  parseNames,
  parseNumber,
  parsePairs,
  urlOption,
} from './arguments.js';
import { updateReadSchema } from './model-flags.js';
import type * as Work from './model-work.js';

const choice = (flag: string, description: string, words: string[]): Option =>
  new Option(`${flag} <word>`, description).choices(words);
const formOption = (usual: string): Option =>
  choice('--form', `the forecast as a matrix, without one, or as loadings (default: ${usual})`, [
    'dense',
    'volatility',
    'factor',
  ]);

/** `LABEL:A=-0.1,B=0.2` or `LABEL:FROM..TO`. */
function collectScenarios(text: string, earlier: object[] = []): object[] {
  const [, label, what] = /^([^:=]+):(.+)$/s.exec(text) ?? [];
  if (!label) throw new InvalidArgumentError('It must be LABEL:ASSET=-0.1,… or LABEL:2020-02-20..2020-03-23.');
  const [, from, to] = /^([^=]+)\.\.([^=]+)$/.exec(what) ?? [];
  return [...earlier, from ? { label, from, to } : { label, given: parsePairs(what) }];
}

const parseBound = (text: string): number | Record<string, number> =>
  text.includes('=') ? parsePairs(text) : parseNumber(text);

function onModel(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<model>', 'a file from fit --save or, with --url, an alias or an id');
}

function question(command: Command, horizon: string): Command {
  return command
    .option('--horizon <n>', `${horizon} (default 1)`, parseNumber)
    .option('--as-of <date>', 'answer from the rows up to this date, as they are now revised')
    .option('--version <n>', 'answer exactly as this version of the model did', parseNumber);
}

function finish(command: Command, work: keyof typeof Work, csv: Option | string, examples: string[]): Command {
  command.addOption(urlOption('the server that keeps the model')).addOption(apiKeyOption());
  return addOutputFlags(command, typeof csv === 'string' ? new Option('--csv', csv) : csv)
    .addHelpText(
      'after',
      `\nExamples:\n${examples.map((example) => `  covaria ${command.name()} ${example}`).join('\n')}`,
    )
    .action(
      async (...given: unknown[]) =>
        void (await Reflect.apply((await import('./model-work.js'))[work], undefined, given)),
    );
}

function addUpdate(program: Command): void {
  const command = onModel(program, 'update', 'give a model new rows; those that it has had are not applied again')
    .argument('<file...>', 'as for fit; it may repeat earlier rows')
    .addOption(
      choice('--missing', 'what to do where a value is missing (default: allow if the model takes gaps, else refuse)', [
        'refuse',
        'skip',
        'impute',
        'allow',
      ]),
    )
    .addOption(
      choice('--on-suspect', 'what to do with a row that looks wrong (default: apply it, and warn)', [
        'apply',
        'refuse',
      ]),
    )
    .addOption(
      choice('--extra-assets', 'what to do with columns that the model lacks (default refuse)', [
        'refuse',
        'ignore',
        'add',
      ]),
    )
    .option('--revise', 'accept other values for a date that the model has had, and earlier dates')
    .option('--dry-run', 'say what would happen, and change nothing')
    .option('--key <text>', 'for undated rows: what tells a repeat from a new update (default: the rows themselves)')
    .addOption(formOption('without'));
  finish(command, 'runUpdate', 'the next period’s mean and volatility of each asset', [
    'desk.model today.csv --kind prices',
    'desk.model corrected.csv --kind prices --revise',
    'desk today.csv --kind prices --on-suspect refuse --url localhost:3000',
  ]);
  addReadFlags(command, updateReadSchema);
}

function addRisk(program: Command): void {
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
    .option('--benchmark <file>', 'a file of weights; adds the tracking error and beta')
    .option(
      '--scenario <text>',
      'returns as LABEL:A=-0.1,B=0.05, or a replay as LABEL:FROM..TO; repeat it for more',
      collectScenarios,
    );
  finish(command, 'runRisk', 'a line for the book, and for each group, asset and scenario', [
    'desk.model book.csv',
    'desk.model book.xlsx --level 0.975 --horizon 10 -o risk.csv',
    'desk book.csv --scenario "Oil falls:OIL=-0.2" --url localhost:3000',
  ]);
  addReadFlags(command, holdingsOptionsSchema);
}

function addPortfolio(program: Command): void {
  const command = question(
    onModel(program, 'portfolio', 'build a portfolio from a model’s forecast'),
    'the periods for which it is held',
  )
    .addOption(
      choice('--objective', 'what the weights achieve (default min-variance)', [
        'min-variance',
        'target-return',
        'risk-parity',
      ]),
    )
    .option('--long-only', 'no short positions')
    .option('--min-weight <bound>', 'for all assets, or as A=0.1,B=0', parseBound)
    .option('--max-weight <bound>', 'for all assets, or as A=0.1,B=0', parseBound)
    .addOption(
      new Option('--target-return <r>', 'the expected return to reach over the horizon')
        .argParser(parseNumber)
        .implies({ objective: 'target-return' }),
    )
    .option('--expected-returns <pairs>', 'your own, for every asset, as A=0.001,B=0.002', parsePairs);
  finish(command, 'runPortfolio', 'the weights, which risk can read', [
    'desk.model --long-only --max-weight 0.25',
    'desk.model --objective risk-parity --csv',
  ]);
}

function addForecast(program: Command): void {
  const command = question(
    onModel(program, 'forecast', 'forecast the covariance from a model as it stands'),
    'the number of periods ahead',
  )
    .option('--cumulative', 'for the sum of the periods up to the horizon, not the last alone')
    .option('--periods-per-year <n>', 'annualise the figures', parseNumber)
    .option('--assets <names>', 'only these, with commas between', parseNames)
    .addOption(formOption('a matrix'));
  const csv = new Option('--csv [what]', 'the forecast')
    .choices(['covariance', 'correlation', 'volatility'])
    .preset('covariance');
  finish(command, 'runForecast', csv, [
    'desk.model --horizon 10 --cumulative',
    'desk.model --periods-per-year 252 --csv volatility',
  ]);
}

function addUpkeep(program: Command): void {
  const refit = onModel(program, 'refit', 'fit a model again on its own rows')
    .option('--window <n>', 'only the latest rows', parseNumber)
    .addOption(formOption('without'));
  finish(refit, 'runRefit', 'the next period’s mean and volatility of each asset', ['desk.model --window 1000']);
  const universe = onModel(program, 'universe', 'list a model’s assets, or add and retire some')
    .option('--add <names>', 'assets that join without history, with commas between', parseNames)
    .option('--retire <names>', 'assets that leave', parseNames);
  finish(universe, 'runUniverse', 'the assets', ['desk.model --add NEW --retire OLD']);
  const journal = onModel(program, 'journal', 'list the changes to a model, newest first').option(
    '--limit <n>',
    'the most changes to list',
    parseNumber,
    20,
  );
  finish(journal, 'runJournal', 'a line for each change', ['desk.model --limit 5']);
}

export function addModelCommands(program: Command): void {
  for (const add of [addUpdate, addRisk, addPortfolio, addForecast, addUpkeep]) add(program);
}
