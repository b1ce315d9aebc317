// The flags of `portfolio`.
import { Option, type Command } from 'commander';
import { parseNumber, parsePairs } from '../arguments.js';
import { choice, finish, onModel, question } from './command.js';

const parseBound = (text: string): number | Record<string, number> =>
  text.includes('=') ? parsePairs(text) : parseNumber(text);

export function addPortfolio(program: Command): void {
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
  finish(command, async () => (await import('./portfolio.js')).runPortfolio, 'the weights, which risk can read', [
    'desk.model --long-only --max-weight 0.25',
    'desk.model --objective risk-parity --csv',
  ]);
}
