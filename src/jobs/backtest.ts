import { z } from 'zod';
import { say } from '../core/advice.js';
import { runBacktest } from '../analysis/backtest/backtest.js';
import { haltsLeftOut } from '../analysis/backtest/halts.js';
import { backtestOptionsSchema, settleOptions } from '../analysis/backtest/options.js';
import { backtestCost, countForecasts, refuseRepeatedLabels } from '../analysis/backtest/plan.js';
import { backtestResultSchema } from '../analysis/backtest/result.js';
import { retiredTask, segmentTask } from '../analysis/backtest/segment.js';
import { intersect, requireBudget } from '../analysis/portfolio/bounds.js';
import { budgetOf, readMandate } from '../analysis/portfolio/mandate.js';
import type { PortfolioRules } from '../analysis/portfolio/rules.js';
import type { Context } from '../core/context.js';
import { listNames, warningsWhere } from '../core/errors.js';
import { findEstimator } from '../estimators/catalogue.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import { constantColumns, refuseUnusable } from '../estimators/contract/sample.js';
import { returnTypes, typedAs } from '../ingest/dataset.js';
import { eventsSchema } from '../ingest/events.js';
import { withCalendar } from '../live/calendar.js';
import { selectPanel, type Selected, type Selection } from '../ingest/select.js';
import { sliceRows } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import { labelSchema, horizonSchema, seedSchema } from '../core/schemas.js';
import { countLines, readTestedBook, testedBookSchema } from './backtest-books.js';
import {
  dataSchema,
  meanSchema,
  type JobInputs,
  type JobOutput,
  type JobType,
  type StoredDataset,
} from './job-type.js';

const CONSECUTIVE = 'The rows kept are treated as consecutive, and the models are not scored on the others.';
const SURVIVORS =
  'Only assets with no gap up to the last row were kept, which no one could have known in advance. Survivors tend to look safer and earn more.';
const STACKED = 'The simulated paths were read as one series, which jumps back to its start at each new path.';

/** A backtest request without its type, data and books. */
export const backtestSettingsSchema = backtestOptionsSchema.extend({
  mean: meanSchema,
  horizon: horizonSchema,
  seed: seedSchema,
});

const request = z
  .strictObject({
    type: z.literal('backtest'),
    label: labelSchema,
    data: dataSchema,
    ...backtestSettingsSchema.shape,
    events: eventsSchema,
    books: z.array(testedBookSchema).max(100).optional().describe('Your own portfolios, whose stated risk is tested.'),
  })
  .meta({ id: 'BacktestRequest', description: 'Scores models on rows that they have not seen, and compares them.' });
type Request = z.output<typeof request>;

/** What keeps all the models to complete rows, so that they are compared on the same ones. */
function needingCompleteRows({ models, losses }: Request): string | undefined {
  const names = [...new Set(models.map(({ name }) => name))].filter((name) => !takesGaps(findEstimator(name)));
  return names.length > 0 ? listNames(names) : losses?.against === 'proxy' ? 'the proxy' : undefined;
}

/** Later rows must not decide what earlier forecasts cover: assets that end stay in, and constant ones go by the first window. */
function selectWithoutHindsight(dataset: StoredDataset, job: Request, ragged: boolean): Selected {
  const { gaps = 'auto', constantAssets } = job.data;
  const plain: Selection = ragged
    ? job.data
    : { ...job.data, gaps: gaps === 'auto' ? 'drop-rows' : gaps, constantAssets: undefined };
  const tolerance = { gaps: ragged, keepEnded: true };
  const selected = selectPanel(dataset, plain, tolerance);
  const { assets: names, values } = selected.panel;
  if (constantAssets !== 'drop') {
    if (values.rows > 1) refuseUnusable(selected.panel, ragged);
    return selected;
  }
  const { window } = settleOptions(job, values.rows);
  const assets = constantColumns(sliceRows(values, 0, Math.min(window, values.rows))).map((j) => names[j]);
  if (assets.length === 0 || assets.length === names.length) return selected;
  const kept = selectPanel(dataset, { ...plain, assets: names.filter((name) => !assets.includes(name)) }, tolerance);
  const message = `${listNames(assets)} never vary in the first window, and were left out.`;
  const earlier = ragged ? selected.warnings.filter(({ code }) => code === 'assets-left-out') : [];
  return { ...kept, warnings: [{ code: 'assets-left-out', message, assets }, ...earlier, ...kept.warnings] };
}

async function run(job: Request, inputs: JobInputs, context: Context): Promise<JobOutput> {
  const { type: _, data, events, books: givenBooks = [], ...options } = job;
  const dataset = inputs.dataset as StoredDataset;
  const { generator, table, kind } = dataset;
  const limiting = needingCompleteRows(job);
  const byDefault = (data.gaps ?? 'auto') === 'auto';
  const ragged = byDefault && !limiting;
  const { panel: selected, warnings } = selectWithoutHindsight(dataset, job, ragged);
  const [panel, unused] = withCalendar(
    selected,
    events,
    job.models.map(({ name }) => name),
  );
  const source = generator && panel.values.rows === table.values.rows ? { generator, table } : undefined;
  const { returns } = typedAs(dataset, panel.assets);
  const settled = settleOptions(options, panel.values.rows);
  countForecasts(settled, panel.values.rows);
  const read = await Promise.all(givenBooks.map((book) => readTestedBook(book, dataset, panel, settled)));
  const books = read.map(({ book }) => book);
  const { result, series } = await runBacktest(options, { panel, returns, books, source }, context);
  const why = limiting && byDefault ? ` Every model was compared on these rows, for the sake of ${limiting}.` : '';
  const cautions = warnings.map((warning) =>
    warning.code === 'rows-left-out' ? { ...warning, ...say`${warning}${why} ${CONSECUTIVE}` } : warning,
  );
  const picked = data.gaps === 'drop-assets' && warnings.some(({ code }) => code === 'assets-left-out');
  const stacked = generator !== undefined && generator.pathRows < table.values.rows;
  const shortened = kind === 'prices' && !ragged && warnings.some(({ code }) => code === 'rows-left-out');
  cautions.push(
    ...(shortened ? haltsLeftOut(table, returnTypes(dataset, table.assets), result) : []),
    ...read.flatMap((own) => own.warnings),
    ...warningsWhere([
      [picked, 'survivorship', SURVIVORS],
      [stacked, 'several-paths', STACKED],
    ]),
  );
  const summaries = read.length > 0 ? read.map(({ summary }) => summary) : undefined;
  return { result: { ...result, books: summaries, warnings: [...cautions, ...unused, ...result.warnings] }, series };
}

/** What can be refused before the job is queued, when only the number of assets is known. */
function checkBounds(all: string[], rules: PortfolioRules): void {
  const assets = rules.assets ?? all;
  const [minWeight, maxWeight] = [rules.minWeight, rules.maxWeight].map((bound) =>
    typeof bound === 'number' ? bound : undefined,
  );
  const { bounds } = readMandate({ longOnly: rules.longOnly, minWeight, maxWeight }, assets);
  const budget = budgetOf(rules);
  if (budget !== null) requireBudget(intersect(bounds, assets.length), budget);
}

export const backtestJob: JobType<Request> = {
  name: 'backtest',
  request,
  result: backtestResultSchema,
  tasks: [segmentTask, retiredTask],
  plan(options, shape) {
    const { data, portfolio, books = [] } = options;
    checkBounds(data.assets?.slice(0, shape.assets) ?? range(shape.assets).map((j) => `column ${j + 1}`), portfolio);
    refuseRepeatedLabels(books.map(({ label }) => label));
    return backtestCost(settleOptions(options, shape.rows), {
      ...shape,
      books: books.length,
      lines: countLines(books, shape.assets),
    });
  },
  run,
};
