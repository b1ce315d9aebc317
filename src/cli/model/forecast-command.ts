// The flags of the commands that forecast from a kept model.
import { Option, type Command } from 'commander';
import { parseNames, parseNumber, parsePairs } from '../arguments.js';
import { choice, finish, formOption, onModel, question } from './command.js';

const forecastCsv = (): Option =>
  new Option('--csv [what]', 'the forecast').choices(['covariance', 'correlation', 'volatility']).preset('covariance');

export function addForecast(program: Command): void {
  const command = question(
    onModel(program, 'forecast', 'forecast the covariance from a model as it stands'),
    'the number of periods ahead',
  )
    .option('--cumulative', 'for the sum of the periods up to the horizon, not the last alone')
    .option('--periods-per-year <n>', 'annualise the figures', parseNumber)
    .option('--assets <names>', 'only these, with commas between', parseNames)
    .addOption(formOption('a matrix'));
  finish(command, async () => (await import('./forecast.js')).runForecast, forecastCsv(), [
    'desk.model --horizon 10 --cumulative',
    'desk.model --periods-per-year 252 --csv volatility',
    'desk.model -o covariance.arrow',
  ]);
}

export function addConditional(program: Command): void {
  const command = onModel(program, 'conditional', 'forecast the other assets, given the returns of some')
    .requiredOption('--given <pairs>', 'the returns taken as known, as A=-0.03,B=0.01', parsePairs)
    .option('--horizon <n>', 'the number of periods ahead (default 1)', parseNumber)
    .option('--cumulative', 'for the sum of the periods up to the horizon, not the last alone')
    .addOption(formOption('a matrix'));
  finish(command, async () => (await import('./forecast.js')).runConditional, forecastCsv(), [
    'desk.model --given OIL=-0.05',
  ]);
}

export function addPath(program: Command): void {
  const command = onModel(program, 'path', 'list the forecast for each of a model’s rows, from the rows before it')
    .addOption(choice('--kind', 'what to list (default volatility)', ['volatility', 'correlation', 'covariance']))
    .option('--assets <names>', 'only these, with commas between', parseNames)
    .option('--offset <n>', 'the rows to pass over', parseNumber)
    .option('--limit <n>', 'the most rows to list (default all)', parseNumber)
    .option('--every <n>', 'one row in so many', parseNumber);
  finish(command, async () => (await import('./forecast.js')).runPath, 'a line for each row', [
    'desk.model --kind correlation --assets BANK,OIL -o path.csv',
  ]);
}

export function addSimulate(program: Command): void {
  const command = onModel(program, 'simulate', 'draw paths of returns from a model')
    .option('--rows <n>', 'the length of a path (default 1000)', parseNumber)
    .option('--paths <n>', 'their number; they lie one below the other (default 1)', parseNumber)
    .option('--seed <n>', 'decides all randomness (default 1)', parseNumber);
  finish(command, async () => (await import('./forecast.js')).runSimulate, 'the returns, which fit can read', [
    'desk.model --rows 250 --paths 10 -o paths.csv',
  ]);
}
