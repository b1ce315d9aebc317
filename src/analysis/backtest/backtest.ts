import { say } from '../../core/advice.js';
import type { Context } from '../../core/context.js';
import { amended } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import { fromProblem, type Problem } from '../../core/problem.js';
import { requireFeasible } from '../portfolio/conflict.js';
import { readMandate } from '../portfolio/mandate.js';
import { chooseAssets } from '../portfolio/differences.js';
import { checkUnits } from '../portfolio/units.js';
import type { TestedBook } from './books.js';
import { assumedSimple, backtestCautions, fixedPortfolioCautions, modelCautions } from './cautions.js';
import type { Experiment } from './experiment.js';
import { holdFixedPortfolios } from './fixed-portfolios.js';
import { performanceOf } from './holdings.js';
import { settleOptions, type BacktestOptions, type GivenOptions } from './options.js';
import type { Compounding } from './outcome.js';
import { countForecasts, cutSegments, labelModels, type LabelledModel } from './plan.js';
import { chooseReference, type SimulatedTruth } from './reference.js';
import type { BacktestResult, ScoredModel, Series } from './result.js';
import { joinScores, type Scores } from './scores.js';
import { retiredTask, segmentTask } from './segment.js';
import { seriesColumns } from './series.js';
import { compareModels, summariseScores } from './summary.js';
import { findListings } from './universe.js';

export interface BacktestData {
  /** Complete, unless every model takes gaps and there is no proxy. */
  panel: Panel;
  /** What the rows are, if anyone has said. It only decides the portfolios' returns. */
  returns?: Compounding | null;
  books?: TestedBook[];
  source?: SimulatedTruth;
}

export interface Backtest {
  result: BacktestResult;
  series: Series;
}

/** Each model's scores over all the forecasts, or its first failure. Throws if every model failed. */
async function scoreModels(
  options: BacktestOptions,
  experiment: Experiment,
  context: Context,
): Promise<(LabelledModel & { scores?: Scores; error?: Problem })[]> {
  const { rows, cols } = experiment.panel.values;
  const models = labelModels(options);
  const books = experiment.books.length;
  const segments = models.flatMap(({ model }) => cutSegments(model, options, { rows, assets: cols, books }));
  await context.map(retiredTask, [], null);
  const outputs = await context.mapSettled(segmentTask, segments, experiment, [0, 0.98]);
  const runs = models.map((labelled) => {
    const own = outputs.filter((_, k) => segments[k].model === labelled.model);
    const failure = own.find((output) => 'error' in output);
    return { ...labelled, error: failure?.error, scores: failure ? undefined : joinScores(own as Scores[], books) };
  });
  if (runs.some(({ scores }) => scores)) return runs;
  const lead = runs.length > 1 ? `Every model failed, among them ${runs[0].label}` : `${runs[0].label} failed`;
  throw amended(fromProblem(runs[0].error as Problem), (text) => say`${lead}. ${text}`);
}

/** Forecasts every row after the first window from the rows before it, with each model, and compares them. */
export async function runBacktest(given: GivenOptions, data: BacktestData, context: Context): Promise<Backtest> {
  const { panel, returns, books = [], source } = data;
  const choice = chooseAssets(given.portfolio, panel);
  const portfolio = { ...given.portfolio, assets: choice.assets };
  const options = { ...settleOptions(given, panel.values.rows), portfolio, compounding: returns ?? 'simple' };
  const { models: _models, losses: _losses, compounding, ...settings } = options;
  const { window, horizon, cumulative, refitEvery, periodsPerYear } = options;
  const forecasts = countForecasts(options, panel.values.rows);
  const refits = Math.ceil(forecasts / refitEvery);
  const doubts = checkUnits(options.portfolio);
  requireFeasible(readMandate({ ...options.portfolio, maxTurnover: undefined }, panel.assets));
  const reference = chooseReference(options, panel.assets, source);
  const listings = findListings(panel.values, options.minHistory);
  const experiment = { panel, listings, compounding, settings, books, reference };

  const fixed = holdFixedPortfolios(experiment, forecasts);
  const runs = await scoreModels(options, experiment, context);
  const scored = runs.flatMap(({ label, scores }) => (scores ? [{ label, scores }] : []));
  const comparison = compareModels(scored, options, context.random.split('bootstrap'));
  const models = runs.map(({ label, model, scores, error }): ScoredModel => ({
    label,
    model,
    ...(scores ? summariseScores(scores, fixed, options) : { error }),
    inConfidenceSet: comparison.confidenceSet.included.includes(label),
    warnings: scores ? modelCautions(scores, refits) : [],
  }));
  const dates = panel.dates?.slice(window + horizon - 1) ?? null;
  const lossesAgainst = reference && (reference.kind === 'proxy' ? 'proxy' : 'truth');
  const asLogs = returns ? undefined : holdFixedPortfolios({ ...experiment, books: [], compounding: 'log' }, forecasts);
  return {
    result: {
      assets: panel.assets,
      returns: returns ?? null,
      differences: panel.differences,
      window,
      forecasts,
      refits,
      firstDate: dates?.[0] ?? null,
      lastDate: dates?.at(-1) ?? null,
      horizon,
      cumulative,
      periodsPerYear,
      lossesAgainst,
      blockSize: reference?.kind === 'proxy' ? reference.blockSize : undefined,
      models,
      equalWeights: performanceOf(fixed.equalWeights, options),
      ...comparison,
      warnings: [
        ...doubts,
        ...choice.warnings,
        ...backtestCautions(options, { models, forecasts, lossesAgainst }),
        ...fixedPortfolioCautions(fixed, options),
        ...(asLogs ? assumedSimple(fixed.equalWeights, asLogs.equalWeights, options) : []),
      ],
    },
    series: { dates, columns: seriesColumns(scored, fixed, options, panel.assets) },
  };
}
