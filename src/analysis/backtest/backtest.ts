import type { Context } from '../../core/context.js';
import { CovariaError } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import type { Problem } from '../../core/problem.js';
import { checkCovariance } from '../../estimators/gate.js';
import { fromRows } from '../../numerics/matrix.js';
import { makeBounds } from '../portfolio/bounds.js';
import type { Generator } from '../simulate.js';
import { backtestCautions, modelCautions } from './cautions.js';
import { holdInPlace, noHoldings, performanceOf, type Holdings } from './holdings.js';
import type { BacktestOptions } from './options.js';
import { outcomeAt, type Reference } from './outcome.js';
import { countForecasts, cutStretches, defaultBlockSize, labelModels, type Entrant } from './plan.js';
import type { BacktestResult, ScoredModel, Series } from './result.js';
import { stretchTask, type Experiment, type Scores } from './stretch.js';
import { compareModels, holdingColumns, joinScores, scoreColumns, summariseScores } from './summary.js';

export interface BacktestData {
  /** Complete. */
  panel: Panel;
  /** Whether the rows are known to be log returns. It only decides how they compound. */
  logReturns?: boolean;
  /** For simulated rows: what made them, and the same rows with all of its assets. */
  source?: { generator: Generator; table: Panel };
}

export interface Backtest {
  result: BacktestResult;
  series: Series;
}

function chooseReference(
  { losses }: BacktestOptions,
  { panel: { assets }, source }: BacktestData,
): Reference | undefined {
  const size = assets.length;
  if (losses?.against === 'proxy') return { kind: 'proxy', blockSize: losses.blockSize ?? defaultBlockSize(size) };
  if (losses?.covariance) {
    if (losses.covariance.length !== size || losses.covariance.some((row) => row.length !== size))
      throw new CovariaError(
        'invalid-truth',
        `losses.covariance must be ${size} × ${size}, in the order of the assets.`,
      );
    try {
      return { kind: 'constant', covariance: checkCovariance(fromRows(losses.covariance), assets).covariance };
    } catch (error) {
      if (!(error instanceof CovariaError)) throw error;
      throw new CovariaError(
        'invalid-truth',
        'losses.covariance must be symmetric and positive definite.',
        error.details,
      );
    }
  }
  if (source) {
    const columns = assets.map((asset) => source.table.assets.indexOf(asset));
    return { kind: 'generator', generator: source.generator, values: source.table.values, columns };
  }
  if (!losses) return undefined;
  const advice = 'Give losses.covariance, use a dataset from a simulate job, or set losses.against to "proxy".';
  throw new CovariaError('unknown-truth', `The true covariance of these data is not known. ${advice}`);
}

/** Each model's scores over all the forecasts, or its first failure. Throws if every model failed. */
async function scoreModels(
  options: BacktestOptions,
  experiment: Experiment,
  context: Context,
): Promise<(Entrant & { scores?: Scores; error?: Problem })[]> {
  const { rows, cols } = experiment.panel.values;
  const entrants = labelModels(options);
  const stretches = entrants.flatMap(({ model }) => cutStretches(model, options, { rows, assets: cols }));
  const outputs = await context.mapSettled(stretchTask, stretches, experiment, [0, 0.98]);
  const runs = entrants.map((entrant) => {
    const own = outputs.filter((_, k) => stretches[k].model === entrant.model);
    const failure = own.find((output) => 'error' in output);
    return { ...entrant, error: failure?.error, scores: failure ? undefined : joinScores(own as Scores[]) };
  });
  if (runs.some(({ scores }) => scores)) return runs;
  const { code, detail, status, assets } = runs[0].error as Problem;
  const lead = runs.length > 1 ? `Every model failed, among them ${runs[0].label}` : `${runs[0].label} failed`;
  throw new CovariaError(code, `${lead}. ${detail}`, { status, assets });
}

function holdEqualWeights({ panel: { values }, settings, logReturns }: Experiment, forecasts: number): Holdings {
  const holdings = noHoldings();
  const weights = new Float64Array(values.cols).fill(1 / values.cols);
  for (let k = 0; k < forecasts; k++)
    holdInPlace(holdings, weights, outcomeAt(values, settings.window + k, settings, logReturns));
  return holdings;
}

/** Forecasts every row after the first window from the rows before it, with each model, and compares them. */
export async function runBacktest(options: BacktestOptions, data: BacktestData, context: Context): Promise<Backtest> {
  const { models: _models, losses: _losses, ...settings } = options;
  const { window, horizon, cumulative, refitEvery, periodsPerYear } = options;
  const { panel, logReturns = false } = data;
  const forecasts = countForecasts(options, panel.values.rows);
  const refits = Math.ceil(forecasts / refitEvery);
  const reference = chooseReference(options, data);
  const experiment = { panel, logReturns, settings, reference, bounds: makeBounds(panel.assets, options.portfolio) };

  const runs = await scoreModels(options, experiment, context);
  const scored = runs.flatMap(({ label, scores }) => (scores ? [{ label, scores }] : []));
  const comparison = compareModels(scored, options, context.random.split('bootstrap'));
  const models = runs.map(({ label, model, scores, error }): ScoredModel => ({
    label,
    model,
    ...(scores ? summariseScores(scores, options) : { error }),
    inConfidenceSet: comparison.confidenceSet.included.includes(label),
    warnings: scores ? modelCautions(scores, refits) : [],
  }));
  const equalWeights = holdEqualWeights(experiment, forecasts);
  const dates = panel.dates?.slice(window + horizon - 1) ?? null;
  const lossesAgainst = reference && (reference.kind === 'proxy' ? 'proxy' : 'truth');
  return {
    result: {
      assets: panel.assets,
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
      equalWeights: performanceOf(equalWeights, options),
      ...comparison,
      warnings: backtestCautions(options, { models, forecasts, lossesAgainst }),
    },
    series: {
      dates,
      columns: [
        ...scored.flatMap(({ label, scores }) => scoreColumns(label, scores, options)),
        ...holdingColumns('equalWeights', equalWeights, options),
      ],
    },
  };
}
