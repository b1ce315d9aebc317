import type { Panel } from '../../core/panel.js';
import type { TestedBook } from './books.js';
import type { BacktestOptions } from './options.js';
import type { Compounding } from './outcome.js';
import type { Reference } from './reference.js';
import type { Listings } from './universe.js';

/** What all the tasks of a backtest share. Plain data. */
export interface Experiment {
  panel: Panel;
  listings: Listings;
  compounding: Compounding;
  settings: Omit<BacktestOptions, 'models' | 'losses'>;
  books: TestedBook[];
  reference?: Reference;
}
