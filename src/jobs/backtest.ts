import { z } from 'zod';
import { runBacktest } from '../analysis/backtest/backtest.js';
import { backtestOptionsSchema } from '../analysis/backtest/options.js';
import { backtestCost } from '../analysis/backtest/plan.js';
import { backtestResultSchema } from '../analysis/backtest/result.js';
import { stretchTask } from '../analysis/backtest/stretch.js';
import { makeBounds } from '../analysis/portfolio/bounds.js';
import { warningsWhere } from '../analysis/warnings.js';
import type { Context } from '../core/context.js';
import { listNames } from '../core/errors.js';
import { constantColumns } from '../estimators/sample.js';
import { selectPanel, type Selected, type Selection } from '../ingest/select.js';
import { sliceRows } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import {
  dataSchema,
  horizonSchema,
  meanSchema,
  seedSchema,
  type JobInputs,
  type JobOutput,
  type JobType,
  type StoredDataset,
} from './job-type.js';

const CONSECUTIVE = 'The rows kept are treated as consecutive, and the models are not scored on the others.';
const SURVIVORS =
  'Only assets with no gap up to the last row were kept, which no one could have known in advance. Survivors tend to look safer and earn more.';
const STACKED = 'The simulated paths were read as one series, which jumps back to its start at each new path.';

/** A backtest request without its type and data. */
export const backtestSettingsSchema = backtestOptionsSchema.extend({
  mean: meanSchema,
  horizon: horizonSchema,
  seed: seedSchema,
});

const request = z
  .strictObject({ type: z.literal('backtest'), data: dataSchema, ...backtestSettingsSchema.shape })
  .meta({ id: 'BacktestRequest', description: 'Scores models on rows that they have not seen, and compares them.' });
type Request = z.output<typeof request>;

/** Later rows must not decide what earlier forecasts cover: assets that end stay in, and constant ones go by the first window. */
function selectWithoutHindsight(dataset: StoredDataset, selection: Selection, window: number): Selected {
  const { gaps = 'auto' } = selection;
  const plain: Selection = { ...selection, gaps: gaps === 'auto' ? 'drop-rows' : gaps, constantAssets: undefined };
  const selected = selectPanel(dataset, plain);
  if (selection.constantAssets !== 'drop') return selected;
  const { assets: names, values } = selected.panel;
  const assets = constantColumns(sliceRows(values, 0, Math.min(window, values.rows))).map((j) => names[j]);
  if (assets.length === 0 || assets.length === names.length) return selected;
  const kept = selectPanel(dataset, { ...plain, assets: names.filter((name) => !assets.includes(name)) });
  const message = `${listNames(assets)} never vary in the first window, and were left out.`;
  return { ...kept, warnings: [{ code: 'assets-left-out', message, assets }, ...kept.warnings] };
}

async function run({ type: _, data, ...options }: Request, inputs: JobInputs, context: Context): Promise<JobOutput> {
  const dataset = inputs.dataset as StoredDataset;
  const { generator, table, returns } = dataset;
  const { panel, warnings } = selectWithoutHindsight(dataset, data, options.window);
  const source = generator && panel.values.rows === table.values.rows ? { generator, table } : undefined;
  const { result, series } = await runBacktest(options, { panel, logReturns: returns === 'log', source }, context);
  const cautions = warnings.map((warning) =>
    warning.code === 'rows-left-out' ? { ...warning, message: `${warning.message} ${CONSECUTIVE}` } : warning,
  );
  const picked = data.gaps === 'drop-assets' && warnings.some(({ code }) => code === 'assets-left-out');
  const stacked = generator !== undefined && generator.pathRows < table.values.rows;
  cautions.push(
    ...warningsWhere([
      [picked, 'survivorship', SURVIVORS],
      [stacked, 'several-paths', STACKED],
    ]),
  );
  return { result: { ...result, warnings: [...cautions, ...result.warnings] }, series };
}

export const backtestJob: JobType<Request> = {
  name: 'backtest',
  request,
  result: backtestResultSchema,
  tasks: [stretchTask],
  plan(options, shape) {
    makeBounds(
      options.data.assets?.slice(0, shape.assets) ?? range(shape.assets).map((j) => `column ${j + 1}`),
      options.portfolio,
    );
    return backtestCost(options, shape);
  },
  run,
};
