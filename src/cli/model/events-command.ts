import type { Command } from 'commander';
import { parseNames } from '../arguments.js';
import { choice, finish, onModel } from './command.js';

export function addEvents(program: Command): void {
  const command = onModel(program, 'events', 'list a model’s scheduled events, or add and remove some')
    .option('--add <file>', 'a table with the columns date, and any of asset, time and kind')
    .option('--remove <file>', 'a table like that, of the events to take out')
    .option('--replace', 'for dates that move: the coming events that are added replace those of their asset and kind')
    .option('--kind <text>', 'of the events for which a file names none')
    .addOption(choice('--date-order', 'how a file writes its dates', ['dmy', 'mdy', 'ymd']))
    .option('--from <date>', 'list from this date (default: the events to come)')
    .option('--to <date>', 'list up to this date')
    .option('--assets <names>', 'list only these assets’ events, and those for all', parseNames);
  finish(command, async () => (await import('./events.js')).runEvents, 'a line for each event', [
    'desk.model --add next-reports.csv --replace',
    'desk.model --assets SIM_OIL --to 2025-03-31',
  ]);
}
