// One model over a stretch of consecutive refits: the unit of work that a backtest spreads over the workers.
import { createContext, type Context, type Task } from '../../core/context.js';
import { CovariaError, type Warning } from '../../core/errors.js';
import { rowLabel, type Panel } from '../../core/panel.js';
import { toProblem, type Problem } from '../../core/problem.js';
import { chooseModel, requireShape, type ModelRequest } from '../../estimators/catalogue.js';
import { fitModel } from '../../estimators/fit.js';
import type { Forecast, Model } from '../../estimators/model.js';
import { predictiveOf, type Predictive } from '../../estimators/predictive.js';
import { columnMeans, rowView, sliceRows } from '../../numerics/matrix.js';
import { Random } from '../../numerics/random.js';
import { dot } from '../../numerics/vector.js';
import { LOSS_NAMES, matrixLosses } from '../losses.js';
import type { Bounds } from '../portfolio/bounds.js';
import { minVarianceWeights, targetReturnWeights } from '../portfolio/mean-variance.js';
import { portfolioDistribution } from '../risk.js';
import { mixtureQuantile } from '../tail.js';
import { holdInPlace, noHoldings, type Holdings } from './holdings.js';
import type { BacktestOptions } from './options.js';
import { followReference, outcomeAt, type Outcome, type Reference } from './outcome.js';

export interface Experiment {
  panel: Panel;
  logReturns: boolean;
  settings: Omit<BacktestOptions, 'models' | 'losses'>;
  bounds: Bounds;
  reference?: Reference;
}

/** The forecasts from the origins [from, to). The first is that of a refit. */
export interface Stretch {
  model: ModelRequest;
  from: number;
  to: number;
}

/** A few numbers for each forecast. No covariance outlives its day. */
export interface Scores {
  logScore: number[];
  gaussianLogScore: number[];
  valueAtRisk: number[];
  /** Of the portfolio whose value at risk that is. */
  loss: number[];
  /** 1 or 0. */
  breach: number[];
  /** One series for each of `LOSS_NAMES`. */
  losses: number[][];
  minVariance: Holdings;
  targetReturn: Holdings;
  /** The forecasts at which no portfolio met the target. */
  missedTargets: number;
  warnings: Warning[];
}

/** All that is decided at an origin, before its outcome is seen. */
interface Stance {
  forecast: Forecast;
  own: Predictive;
  minVariance: Float64Array;
  /** Null if the target cannot be met. */
  targetReturn?: Float64Array | null;
  exposure?: { weights: Float64Array; valueAtRisk: number };
}

function meetTarget(forecast: Forecast, means: Float64Array, target: number, bounds: Bounds): Float64Array | null {
  try {
    return targetReturnWeights(forecast.sigma, means, target, bounds);
  } catch (error) {
    if (error instanceof CovariaError && error.code === 'infeasible') return null;
    throw error;
  }
}

function takeStance(model: Model, windowMeans: Float64Array, { settings, bounds }: Experiment): Stance {
  const { horizon, cumulative, portfolio, valueAtRisk } = settings;
  const forecast = model.forecast(horizon, cumulative);
  const { mean, sigma, degreesOfFreedom } = forecast;
  const next = model.predictive();
  const own = horizon === 1 ? next : predictiveOf(mean, sigma, degreesOfFreedom);
  const stance: Stance = { forecast, own, minVariance: minVarianceWeights(sigma, bounds) };
  if (portfolio.targetReturn !== undefined) {
    const means = mean.some(Boolean) ? mean : windowMeans.map((value) => (cumulative ? horizon : 1) * value);
    stance.targetReturn = meetTarget(forecast, means, portfolio.targetReturn, bounds);
  }
  if (valueAtRisk) {
    const weights = valueAtRisk.portfolio === 'min-variance' ? stance.minVariance : mean.map(() => 1 / mean.length);
    const parts = portfolioDistribution(next, forecast, weights);
    stance.exposure = { weights, valueAtRisk: -mixtureQuantile(parts, 1 - valueAtRisk.level) };
  }
  return stance;
}

function scoreInPlace(scores: Scores, stance: Stance, outcome: Outcome): void {
  const { forecast, own, minVariance, targetReturn, exposure } = stance;
  const logScore = own.logDensity(outcome.row);
  const gaussian = predictiveOf(forecast.mean, forecast.sigma).logDensity(outcome.row);
  if (!Number.isFinite(logScore + gaussian))
    throw new CovariaError('invalid-forecast', 'The outcome has no finite density. Check the data for a bad value.');
  scores.logScore.push(logScore);
  scores.gaussianLogScore.push(gaussian);
  holdInPlace(scores.minVariance, minVariance, outcome);
  if (targetReturn !== undefined) holdInPlace(scores.targetReturn, targetReturn ?? minVariance, outcome);
  if (targetReturn === null) scores.missedTargets++;
  if (!exposure) return;
  scores.valueAtRisk.push(exposure.valueAtRisk);
  const loss = -dot(exposure.weights, outcome.row);
  scores.loss.push(loss);
  scores.breach.push(Number(loss > exposure.valueAtRisk));
}

function trainingRows({ panel, settings }: Experiment, origin: number): Panel {
  const from = settings.expanding ? 0 : origin - settings.window;
  return { ...panel, dates: panel.dates?.slice(from, origin) ?? null, values: sliceRows(panel.values, from, origin) };
}

function describeFailure(error: unknown, { dates }: Panel, origin: number): Problem {
  const known =
    error instanceof CovariaError
      ? error
      : new CovariaError('internal-error', `The model failed unexpectedly: ${String(error)}`, { status: 500 });
  return { ...toProblem(known), detail: `With the rows up to ${rowLabel(dates, origin - 1)}: ${known.message}` };
}

async function run(
  { model: request, from, to }: Stretch,
  experiment: Experiment,
  context: Context,
): Promise<Scores | { error: Problem }> {
  const { panel, settings, reference, logReturns } = experiment;
  const truthAt = reference && followReference(reference, panel.values, settings);
  const scores: Scores = {
    logScore: [],
    gaussianLogScore: [],
    valueAtRisk: [],
    loss: [],
    breach: [],
    losses: LOSS_NAMES.map(() => []),
    minVariance: noHoldings(),
    targetReturn: noHoldings(),
    missedTargets: 0,
    warnings: [],
  };
  let origin = from;
  try {
    const choice = chooseModel(request);
    while (origin < to) {
      const training = trainingRows(experiment, origin);
      requireShape(choice, { rows: training.values.rows, assets: training.values.cols });
      // Every refit draws as a fit job with this seed would, so no model's numbers depend on its place or its rivals.
      const fitting = createContext(Random.fromSeed(settings.seed));
      const { model, warnings } = await fitModel(choice, training, settings.mean, fitting);
      scores.warnings.push(...warnings.filter(({ code }, k) => warnings.findIndex((w) => w.code === code) === k));
      const windowMeans = columnMeans(training.values);
      const constant = model.estimator.dynamic ? undefined : takeStance(model, windowMeans, experiment);
      for (const end = Math.min(to, origin + settings.refitEvery); origin < end; origin++) {
        const stance = constant ?? takeStance(model, windowMeans, experiment);
        scoreInPlace(scores, stance, outcomeAt(panel.values, origin, settings, logReturns));
        const losses = truthAt && matrixLosses(stance.forecast.covariance, truthAt(origin));
        if (losses) LOSS_NAMES.forEach((name, k) => scores.losses[k].push(losses[name]));
        if (origin + 1 < end) model.update(rowView(panel.values, origin));
        context.progress((origin + 1 - from) / (to - from));
      }
    }
    return scores;
  } catch (error) {
    return { error: describeFailure(error, panel, origin) };
  }
}

export const stretchTask: Task<Stretch, Scores | { error: Problem }, Experiment> = { name: 'backtest-stretch', run };
