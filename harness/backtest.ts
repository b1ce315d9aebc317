import type { z } from 'zod';
import { runBacktest, type Backtest, type BacktestData } from '../src/analysis/backtest/backtest.js';
import { localContext } from '../src/core/context.js';
import type { Panel } from '../src/core/panel.js';
import { validate } from '../src/core/validate.js';
import type { ModelRequest } from '../src/estimators/catalogue.js';
import { backtestSettingsSchema } from '../src/jobs/backtest.js';

/** A backtest request without its `type` and `data`. */
export type BacktestSettings = Omit<z.input<typeof backtestSettingsSchema>, 'models'> & { models: ModelRequest[] };

/** Runs a backtest in this thread. A figure that the API gives as null is NaN here. */
export async function backtestLocally(
  settings: BacktestSettings,
  panel: Panel,
  rest: Omit<BacktestData, 'panel'> = {},
): Promise<Backtest> {
  const options = validate(backtestSettingsSchema, settings);
  return runBacktest(options, { panel, ...rest }, localContext(options.seed));
}

/** One per-day series, by a name such as "dcc.logScore". */
export function seriesNamed({ series }: Pick<Backtest, 'series'>, name: string): Float64Array {
  const found = series.columns.find((column) => column.name === name);
  if (!found) throw new Error(`There is no series ${name}, only ${series.columns.map((c) => c.name).join(', ')}.`);
  return found.values;
}
