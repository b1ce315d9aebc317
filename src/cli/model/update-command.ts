// The flags of the commands that change a kept model, and of its journal.
import type { Command } from 'commander';
import { readOptionsSchema } from '../../ingest/options.js';
import { addReadFlags, parseNames, parseNumber } from '../arguments.js';
import { choice, finish, formOption, onModel } from './command.js';

/** The model has settled how prices become returns, and --missing is an update's rule. */
const updateReadSchema = readOptionsSchema
  .omit({ returns: true, differences: true, maxGap: true, label: true, missing: true })
  .extend({ missingValues: readOptionsSchema.shape.missing });

export function addUpdate(program: Command): void {
  const command = onModel(program, 'update', 'give a model new rows; those that it has had are not applied again')
    .argument('[file...]', 'as for fit; it may repeat earlier rows')
    .addOption(
      choice('--missing', 'what to do where a value is missing (default: allow if the model takes gaps, else refuse)', [
        'refuse',
        'skip',
        'impute',
        'allow',
        'auto',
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
    .option('--adjusted', 'these are a vendor’s adjusted prices: compare them with the model’s by their returns')
    .option('--no-adjusted', 'compare the prices themselves, whatever their column is called')
    .option('--actions <file>', 'for raw prices: a CSV file with the columns date, asset, and split or dividend')
    .option('--remove <dates>', 'rows to take out, with commas between', parseNames)
    .option(
      '--confirm <values>',
      'suspect values that are real, as ASSET@DATE or DATE, with commas between',
      parseNames,
    )
    .option('--dry-run', 'say what would happen, and change nothing')
    .option('--key <text>', 'for undated rows: what tells a repeat from a new update (default: the rows themselves)')
    .addOption(formOption('without'));
  finish(
    command,
    async () => (await import('./update.js')).runUpdate,
    'the next period’s mean and volatility of each asset',
    [
      'desk.model today.csv --kind prices',
      'desk.model last-week.csv --kind prices --adjusted',
      'desk.model corrected.csv --kind prices --revise',
      'desk today.csv --kind prices --on-suspect refuse --url localhost:3000',
    ],
  );
  addReadFlags(command, updateReadSchema);
}

export function addUpkeep(program: Command): void {
  const refit = onModel(program, 'refit', 'fit a model again, on its own rows or on a new history')
    .option('--window <n>', 'only the latest rows', parseNumber)
    .option('--data <file...>', 'a new history, read as for fit; the model keeps its journal')
    .option('--assets <names>', 'the assets of it to use, with commas between', parseNames)
    .option('--from <date>', 'the first date of it to use')
    .option('--to <date>', 'the last date of it to use')
    .option('--keep-rows <n>', 'how many rows back versions, dates and revisions reach at least', parseNumber)
    .option('--dry-run', 'show the fit, and change nothing')
    .addOption(formOption('without'));
  finish(
    refit,
    async () => (await import('./update.js')).runRefit,
    'the next period’s mean and volatility of each asset',
    ['desk.model --window 1000', 'desk.model --data history.csv --kind prices'],
  );
  addReadFlags(refit, readOptionsSchema.omit({ label: true }));
  const universe = onModel(program, 'universe', 'list a model’s assets, or add, retire and rename some')
    .option('--add <names>', 'assets that join, with commas between', parseNames)
    .option('--retire <names>', 'assets that leave', parseNames)
    .option('--rename <pairs>', 'as OLD=NEW, with commas between', parseNames)
    .option('--like <pairs>', 'assets that join with the risk of a peer, as NEW=PEER', parseNames)
    .option('--differences <names>', 'yields or spreads that join a model that has some', parseNames)
    .option('--dry-run', 'say what would happen, and change nothing');
  finish(universe, async () => (await import('./update.js')).runUniverse, 'the assets', [
    'desk.model --add NEW --retire OLD',
    'desk.model --rename FB=META',
  ]);
  const suspects = onModel(program, 'suspects', 'list a model’s suspect values, and the assets that have stopped');
  finish(suspects, async () => (await import('./update.js')).runSuspects, 'a line for each', ['desk.model']);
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
