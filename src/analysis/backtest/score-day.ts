// One origin of a backtest: a model's forecast, the portfolios formed from it, and their scores.
import { codedError } from '../../core/errors.js';
import type { Forecast } from '../../estimators/contract/model.js';
import { submatrix, type Matrix } from '../../numerics/matrix.js';
import { LOSS_NAMES, matrixLosses } from '../losses.js';
import { equalWeightsOf, type Allocation, type Allocator } from './allocation.js';
import { positionsAt, weightsAt, type DatedBook } from './books.js';
import { NO_RISK, recordInPlace, stateRisk, type StatedRisk } from './calibration.js';
import type { Experiment } from './experiment.js';
import { holdInPlace } from './holdings.js';
import { rowsForecast, type Outcome } from './outcome.js';
import { ScoredForecast } from './scored-forecast.js';
import { PORTFOLIOS, type Scores } from './scores.js';
import { positionsIn } from './universe.js';
import type { WalkForward } from './walk-forward.js';

/** What a model says at an origin. Without a universe there is no forecast, and nothing is held. */
export interface Prediction {
  universe: number[];
  forecast?: Forecast;
  scored?: ScoredForecast;
  allocation: Allocation;
  /** Of equal weights, minimum variance, the target, those two less the benchmark, and each constant book, where their risk is judged. */
  exposures: ({ weights: Float64Array; stated: StatedRisk } | undefined)[];
}

function statedFor(weights: Float64Array, scored: ScoredForecast | undefined, { settings }: Experiment): StatedRisk {
  const parts = scored?.project(weights);
  return parts ? stateRisk(parts, settings.valueAtRisk?.level) : NO_RISK;
}

/** Of the outcome it uses only which assets have a return, and for which periods. */
export function predict(walk: WalkForward, outcome: Outcome, allocator: Allocator, experiment: Experiment): Prediction {
  const { panel, settings, books } = experiment;
  const { horizon, cumulative, valueAtRisk } = settings;
  const { model, columns, origin } = walk;
  const universe = walk.universe();
  const equalWeights = equalWeightsOf(panel, universe);
  const forecast =
    universe.length > 0 ? model.forecast(horizon, cumulative).subset(positionsIn(columns, universe)) : undefined;
  const allocation = allocator.allocate(forecast, universe);
  const scored =
    forecast && universe.some((j) => !Number.isNaN(outcome.row[j]))
      ? new ScoredForecast(model, forecast, universe, rowsForecast(origin, settings), outcome)
      : undefined;
  const judged = [
    valueAtRisk?.portfolio === 'equal-weights' ? equalWeights : undefined,
    allocation.minVariance.weights,
    allocation.targetReturn?.weights,
    allocation.minVariance.active,
    allocation.targetReturn?.active,
    ...books.map((book) => ('weights' in book ? book.weights : undefined)),
  ];
  const exposures = judged.map((weights) => weights && { weights, stated: statedFor(weights, scored, experiment) });
  return { universe, forecast, scored, allocation, exposures };
}

function judgeDated(
  book: DatedBook,
  scored: ScoredForecast | undefined,
  { origin, outcome }: { origin: number; outcome: Outcome },
  experiment: Experiment,
): [stated: StatedRisk, loss: number] {
  if (!scored) return [NO_RISK, NaN];
  if (book.money) return scored.revalue(positionsAt(book, origin), outcome, experiment.settings);
  const weights = weightsAt(book, origin, outcome.row.length);
  return [statedFor(weights, scored, experiment), scored.loss(weights, outcome.row)];
}

/** `truth` is the covariance that a forecast of every asset should have had. */
export function scoreInPlace(
  scores: Scores,
  { universe, forecast, scored, allocation, exposures }: Prediction,
  day: { origin: number; outcome: Outcome; truth?: Matrix },
  experiment: Experiment,
): void {
  const { row } = day.outcome;
  const [logScore, gaussian] = scored ? [scored.logScore(row), scored.gaussianLogScore(row)] : [NaN, NaN];
  if (scored && !Number.isFinite(logScore + gaussian))
    throw codedError('invalid-forecast', 'The outcome has no finite density. Check the data for a bad value.');
  scores.logScore.push(logScore);
  scores.gaussianLogScore.push(gaussian);

  for (const kind of PORTFOLIOS) {
    const holding = allocation[kind];
    if (!holding) continue;
    holdInPlace(scores[kind], holding.weights, day, experiment, holding.trade);
    if (experiment.settings.portfolio.keepWeights) (scores[kind].weights ??= []).push(holding.weights);
  }
  scores.missed.target += Number(allocation.missed.target);
  scores.missed.bounds += Number(allocation.missed.bounds);

  const { equalWeights, minVariance, targetReturn, books } = scores.risk;
  const records = [
    equalWeights,
    minVariance,
    targetReturn,
    scores.active.minVariance,
    scores.active.targetReturn,
    ...books,
  ];
  exposures.forEach((exposure, k) => {
    if (exposure) recordInPlace(records[k], exposure.stated, scored?.loss(exposure.weights, row) ?? NaN);
  });
  experiment.books.forEach((book, k) => {
    if ('history' in book) recordInPlace(books[k], ...judgeDated(book, scored, day, experiment));
  });

  if (!day.truth) return;
  const losses = forecast && matrixLosses(forecast.covariance, submatrix(day.truth, universe, universe));
  LOSS_NAMES.forEach((name, k) => scores.losses[k].push(losses?.[name] ?? NaN));
}
