// The flags of the commands that change a kept model, and of its journal.
import type { Command } from 'commander';
import { readOptionsSchema } from '../../ingest/options.js';
import { addReadFlags, parseNames, parseNumber } from '../arguments.js';
import { choice, finish, formOption, onModel } from './command.js';

/** The model has settled how prices become returns, and --missing is an update's rule. */
const updateReadSchema = readOptionsSchema
  .omit({ returns: true, maxGap: true, label: true, missing: true })
  .extend({ missingValues: readOptionsSchema.shape.missing });

export function addUpdate(program: Command): void {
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
  finish(
    command,
    async () => (await import('./update.js')).runUpdate,
    'the next period’s mean and volatility of each asset',
    [
      'desk.model today.csv --kind prices',
      'desk.model corrected.csv --kind prices --revise',
      'desk today.csv --kind prices --on-suspect refuse --url localhost:3000',
    ],
  );
  addReadFlags(command, updateReadSchema);
}

export function addUpkeep(program: Command): void {
  const refit = onModel(program, 'refit', 'fit a model again on its own rows')
    .option('--window <n>', 'only the latest rows', parseNumber)
    .addOption(formOption('without'));
  finish(
    refit,
    async () => (await import('./update.js')).runRefit,
    'the next period’s mean and volatility of each asset',
    ['desk.model --window 1000'],
  );
  const universe = onModel(program, 'universe', 'list a model’s assets, or add and retire some')
    .option('--add <names>', 'assets that join without history, with commas between', parseNames)
    .option('--retire <names>', 'assets that leave', parseNames);
  finish(universe, async () => (await import('./update.js')).runUniverse, 'the assets', [
    'desk.model --add NEW --retire OLD',
  ]);
  const journal = onModel(program, 'journal', 'list the changes to a model, newest first').option(
    '--limit <n>',
    'the most changes to list',
    parseNumber,
    20,
  );
  finish(journal, async () => (await import('./update.js')).runJournal, 'a line for each change', [
    'desk.model --limit 5',
  ]);
}
