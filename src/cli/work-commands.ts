// `fit` and `backtest`: their flags. The work itself is loaded only when one of them runs.
import { Option, type Command } from 'commander';
import { readOptionsSchema } from '../ingest/options.js';
import {
  addOutputFlags,
  addReadFlags,
  apiKeyOption,
  collectModels,
  parseModel,
  parseNames,
  parseNumber,
  parseSetting,
  urlOption,
} from './arguments.js';
import { DEFAULT_RIVALS, type BacktestFlags, type FitFlags } from './work-flags.js';

function addCommonFlags(command: Command, csv: Option): Command {
  command
    .argument('<file...>', 'CSV, Excel, JSON, Parquet or Arrow; several are joined by date, and - is standard input')
    .option('--horizon <n>', 'the number of periods ahead (default 1)', parseNumber)
    .addOption(
      new Option('--mean <word>', 'centre on the sample mean (the default), or take it as zero').choices([
        'sample',
        'zero',
      ]),
    )
    .option('--events <file>', 'scheduled events, for auto: a table of date, and any of asset, time and kind')
    .option('--seed <n>', 'decides all randomness (default 1)', parseNumber)
    .option('--label <text>', 'your own words for it, which a server’s lists show')
    .addOption(urlOption('send the work to this server, and not do it here'))
    .addOption(apiKeyOption());
  addOutputFlags(command, csv)
    .optionsGroup('Choosing the data:')
    .option('--assets <names>', 'the assets to use, with commas between', parseNames)
    .option('--from <date>', 'the first date to use, as 2024-01-31')
    .option('--to <date>', 'the last date to use')
    .addOption(
      new Option('--gaps <word>', 'what to leave out where returns are missing').choices([
        'auto',
        'drop-rows',
        'drop-assets',
        'refuse',
      ]),
    )
    .addOption(
      new Option('--constant-assets <word>', 'what to do with an asset that never varies').choices(['refuse', 'drop']),
    );
  addReadFlags(command, readOptionsSchema.omit({ label: true }));
  return command;
}

export function addWorkCommands(program: Command): void {
  const fit = program
    .command('fit')
    .description('fit a model to a file, and forecast the covariance')
    .option(
      '-m, --model <model>',
      'a name from `covaria models`, with any options as name:key=value,… (default auto)',
      parseModel,
    )
    .addOption(
      new Option('--form <word>', 'the forecast as a matrix (the default), without one, or as loadings').choices([
        'dense',
        'volatility',
        'factor',
      ]),
    )
    .option('--save <file>', 'keep the model in a file, for update, risk, portfolio and forecast')
    .option('--alias <name>', 'with --url: keep it on the server under this name, which a later fit may take over')
    .option('--refit-every <n>', 'refit the kept model whenever so many more rows have come', parseNumber)
    .option('--keep-rows <n>', 'how many rows back its versions and revisions reach (default 2500)', parseNumber);
  addCommonFlags(
    fit,
    new Option('--csv [what]', 'the forecast')
      .choices(['covariance', 'correlation', 'volatility'])
      .preset('covariance'),
  )
    .addHelpText(
      'after',
      `
Examples:
  covaria fit prices.csv --kind prices
  covaria fit prices.csv --kind prices --save desk.model
  covaria fit returns.xlsx --kind returns --unit percent -m dcc:distribution=student
  covaria fit AAA.csv BBB.csv --kind prices --csv correlation
  covaria fit prices.csv --kind prices --url localhost:3000 --alias desk`,
    )
    .action(async (files: string[], flags: FitFlags) => (await import('./work.js')).runFit(files, flags));

  const backtest = program
    .command('backtest')
    .description('score models on rows that they have not seen, and compare them')
    .option(
      '-m, --model <model>',
      `a model, as for fit; repeat it, or list names with commas (default ${DEFAULT_RIVALS})`,
      collectModels,
    )
    .option('--window <n>', 'the rows of each fit (default: half of the usable rows, at most 1000)', parseNumber)
    .option('--refit-every <n>', 'the rows between fits (default 125)', parseNumber)
    .option('--expanding', 'fit all the rows so far, not only the last window')
    .option('--periods-per-year <n>', 'annualise the portfolios’ figures', parseNumber)
    .option(
      '--book <file>',
      'test the risk of the positions in a file with a column of dates, by default under auto alone; repeat it for more',
      (path: string, earlier: string[] = []) => [...earlier, path],
    )
    .option(
      '--book-option <key=value>',
      'how such files are read, such as valueColumn=MV or baseCurrency=USD',
      parseSetting,
    )
    .option('--series <file>', 'also write the figures of each forecast, as CSV or with the ending .json')
    .option(
      '--set <key=value>',
      'any other field of a backtest request, such as portfolio.longOnly=true',
      parseSetting,
    );
  addCommonFlags(backtest, new Option('--csv', 'the league table'))
    .addHelpText(
      'after',
      `
Examples:
  covaria backtest prices.csv --kind prices
  covaria backtest prices.csv --kind prices -m dcc -m ewma:halfLife=20 --window 750 --csv
  covaria backtest prices.csv --kind prices --book held.csv
  covaria backtest prices.csv --kind prices --set portfolio.keepWeights=true --series days.csv`,
    )
    .action(async (files: string[], flags: BacktestFlags) => (await import('./work.js')).runBacktest(files, flags));
}
