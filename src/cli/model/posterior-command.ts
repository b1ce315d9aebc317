// The flags of `posterior`.
import type { Command } from 'commander';
import { parseNumber } from '../arguments.js';
import { finish, onModel } from './command.js';

/** It takes the flags of `portfolio`, so add that first. */
export function addPosterior(program: Command): void {
  const command = onModel(
    program,
    'posterior',
    'draw covariances from a Bayesian model, with intervals for a portfolio’s weights',
  )
    .option('--draws <n>', 'their number (default 200)', parseNumber)
    .option('--credible-level <p>', 'the mass of each interval (default 0.95)', parseNumber)
    .option('--matrices', 'give the covariances drawn')
    .option('--seed <n>', 'decides all randomness (default 1)', parseNumber);
  finish(command, async () => (await import('./posterior.js')).runPosterior, 'the intervals, or the matrices', [
    'desk.model --long-only',
    'desk.model --matrices --draws 1000 -o draws.csv',
  ]);
  const taken = new Set(['--horizon', '--trades', ...command.options.map(({ long }) => long)]);
  for (const option of program.commands.find((other) => other.name() === 'portfolio')?.options ?? [])
    if (!taken.has(option.long)) command.addOption(option);
}
