// A forecast as it is judged: of the assets that turned out to have a return, over the periods that those cover.
import type { Forecast, Model } from '../../estimators/contract/model.js';
import { predictiveOf, type Component, type Predictive } from '../../estimators/contract/predictive.js';
import { Random } from '../../numerics/random.js';
import { dot, pick, sum } from '../../numerics/vector.js';
import { stateTail } from '../comparison/shortfall.js';
import { valuationOf } from '../money.js';
import { parametricRisk } from '../parametric/parametric.js';
import { bearsRisk, exposuresOf, profitOf, type Position } from '../position.js';
import { portfolioDistribution } from '../risk.js';
import { positionsAmong } from './books.js';
import { NO_RISK, type StatedRisk } from './calibration.js';
import type { Experiment } from './experiment.js';
import { holdingPeriod, type Outcome } from './outcome.js';
import { overPeriods } from './periods.js';
import { positionsIn } from './universe.js';

/** For a book that needs draws. */
const DRAWS = 2 ** 13;

/** Its methods take rows and weights with an entry for each asset of the panel. It holds until the model's next update. */
export class ScoredForecast {
  /** The panel's columns that are scored. */
  readonly columns: number[];
  readonly forecast: Forecast;
  private readonly normal: Predictive;
  /** The model's own distribution of its next row, if that is of just these assets and periods. */
  private readonly next?: Predictive;

  /** `forecast` is the model's for the `universe`, over `rows`. */
  constructor(
    private readonly model: Model,
    forecast: Forecast,
    universe: readonly number[],
    rows: [from: number, to: number],
    { row, irregular }: Outcome,
  ) {
    this.columns = universe.filter((j) => !Number.isNaN(row[j]));
    const periods = this.columns.map((j) => irregular.get(j));
    this.forecast = overPeriods(forecast.subset(positionsIn(universe, this.columns)), rows, periods);
    this.normal = predictiveOf(this.forecast.mean, this.forecast.sigma);
    if (this.columns.length === model.assets.length && !periods.some(Boolean)) this.next = model.predictive();
  }

  logScore(row: Float64Array): number {
    const own = (this.forecast.horizon === 1 && this.next) || this.forecast.distribution();
    return own.logDensity(pick(row, this.columns));
  }

  gaussianLogScore(row: Float64Array): number {
    return this.normal.logDensity(pick(row, this.columns));
  }

  /** The distribution of w′r over the positions that are scored, if there are any. */
  project(weights: Float64Array): Component[] | undefined {
    const held = pick(weights, this.columns);
    if (!held.some(Boolean)) return undefined;
    return this.next
      ? portfolioDistribution(this.next, this.forecast, held)
      : this.forecast.distribution().project(held);
  }

  /** −w′r over the same positions: linear in the returns, as the forecast is. */
  loss(weights: Float64Array, row: Float64Array): number {
    return -dot(pick(weights, this.columns), pick(row, this.columns));
  }

  /** A book of money, revalued in full: the risk that the parametric method states for it, and its loss. */
  revalue(
    all: readonly Position[],
    { gains, types }: Outcome,
    settings: Experiment['settings'],
  ): [stated: StatedRisk, loss: number] {
    const { model, forecast, columns } = this;
    const positions = positionsAmong(all, columns, gains.length).filter(bearsRisk);
    const level = settings.valueAtRisk?.level ?? 0.99;
    const valuations = columns.map((j) => valuationOf(types[j], holdingPeriod(settings)));
    const market = { model, forecast, mean: forecast.mean, valuations };
    const risk =
      positions.length > 0
        ? parametricRisk(positions, market, level, Random.fromSeed(settings.seed), DRAWS)
        : undefined;
    if (!risk?.volatility) return [NO_RISK, NaN];
    // Beyond the value at risk, the loss is given the shape that its linear part has there, or else an exponential's.
    const parts = this.project(exposuresOf(all, gains.length));
    const linear = parts && stateTail(parts, level);
    const shape = linear ? linear.tailVariance / (linear.expectedShortfall - linear.valueAtRisk) ** 2 : 1;
    const { volatility, valueAtRisk, expectedShortfall, expectedReturn } = risk;
    const tailVariance = shape * (expectedShortfall - valueAtRisk) ** 2;
    return [
      { volatility, valueAtRisk, expectedShortfall, meanLoss: -expectedReturn, tailVariance },
      -sum(positions.map((position) => profitOf(position, (k) => gains[columns[k]]))),
    ];
  }
}
