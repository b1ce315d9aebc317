// A backtest's checks, cost and division into tasks. All follow from the options and the shape of the data alone.
import { codedError, listNames } from '../../core/errors.js';
import type { Shape } from '../../core/panel.js';
import { chooseModel, requireShape, type ModelRequest } from '../../estimators/catalogue.js';
import type { Cost, Estimator } from '../../estimators/contract/estimator.js';
import { shapeFault } from '../../estimators/contract/fit.js';
import { range, sum } from '../../numerics/vector.js';
import { MOST_SWAPS } from '../portfolio/few-assets.js';
import { filterStepSeconds } from '../simulate.js';
import { followsHoldings, type BacktestOptions } from './options.js';
import { defaultBlockSize } from './reference.js';
import type { Segment } from './segment.js';

/** Cheap refits are grouped until a task takes about this long, or else the queue would cost more than they do. */
const TASK_SECONDS = 0.15;
/** Of one forecast of one model, at the peak of joining and encoding its series. */
const SCORE_BYTES = 800;
/** The same for each book. */
const BOOK_BYTES = 500;
/** The same for each weight that is kept. */
const WEIGHT_BYTES = 50;

/** The same for each line of a book's history, as it is read. */
const LINE_BYTES = 1000;

/** Of the books that have a history: the lines of all their dates, and those that are held at a forecast. */
export interface Lines {
  read: number;
  held: number;
}

/** The data's shape, and the number of the caller's books. */
export type Workload = Shape & { books: number; lines?: Lines };

export interface LabelledModel {
  label: string;
  model: ModelRequest;
}

export function refuseRepeatedLabels(labels: readonly string[]): void {
  const repeated = labels.filter((label, k) => labels.indexOf(label) !== k);
  if (repeated.length > 0) throw codedError('invalid-request', `The label ${listNames(repeated)} is given twice.`);
}

/** A model without a label takes its name, numbered from the second of that name on. */
export function labelModels({ models }: Pick<BacktestOptions, 'models'>): LabelledModel[] {
  const given = models.flatMap(({ label }) => label ?? []);
  refuseRepeatedLabels(given);
  const taken = new Set(given);
  return models.map(({ label, ...model }) => {
    if (label !== undefined) return { label, model };
    let free = model.name;
    for (let number = 2; taken.has(free); number++) free = `${model.name}-${number}`;
    taken.add(free);
    return { label: free, model };
  });
}

export function countForecasts({ window, horizon }: BacktestOptions, rows: number): number {
  const forecasts = rows - window - horizon + 1;
  if (forecasts >= 2) return forecasts;
  const detail = `A backtest needs at least 2 forecasts, which with a window of ${window} and a horizon of ${horizon} takes ${window + horizon + 1} usable rows, but there are ${rows}.`;
  throw codedError('too-few-rows', `${detail} Shorten the window, or give more rows.`);
}

/** A model with its own predictive is taken to fit by filtering, and a row to cost five times what it does there. */
function stepSeconds(estimator: Estimator, assets: number, fitSecondsPerRow: number): number {
  if (estimator.holdsFactors?.(assets)) return 1e-4 + 1.5e-5 * assets + 2 * fitSecondsPerRow;
  if (!estimator.dynamic) return 1.5e-5 + 4e-9 * assets ** 2;
  return filterStepSeconds(assets) + (estimator.predictive ? 5 * fitSecondsPerRow : 0);
}

const countPortfolios = ({ portfolio }: BacktestOptions): number => (portfolio.targetReturn === undefined ? 1 : 2);

/** One refit, at the mean length of the window, with the forecasts that follow it. */
function refitCost(model: ModelRequest, options: BacktestOptions, { rows, assets, books }: Workload): Cost {
  const { window, expanding, refitEvery, horizon, portfolio, losses } = options;
  const choice = chooseModel(model);
  if (shapeFault(choice, { rows: window, assets })) return { seconds: 0, bytes: 0 };
  const { estimator } = choice;
  const typical = expanding ? Math.ceil((window + rows) / 2) : window;
  const fit = estimator.cost({ rows: typical, assets }, choice.options).seconds;
  const bounded = portfolio.longOnly || (portfolio.minWeight ?? portfolio.maxWeight) !== undefined;
  const limited = followsHoldings(portfolio) || (portfolio.limits ?? portfolio.maxGross) !== undefined;
  const solves = portfolio.maxAssets
    ? MOST_SWAPS / 2
    : limited
      ? 2 + (portfolio.limits?.length ?? 0) / 10
      : Number(bounded);
  const programs = solves * countPortfolios(options);
  const factors = estimator.holdsFactors?.(assets);
  const entries = factors ? 100 * assets : assets ** 2;
  const program = 1e-4 + (factors ? 2e-5 * assets : 1.5e-7 * assets ** 2 + 1e-10 * assets ** 3);
  const allocating = 8e-9 * (horizon - 1) * (300 + entries) + programs * program + books * (2e-5 + 2e-9 * entries);
  const block = losses?.against === 'proxy' ? (losses.blockSize ?? defaultBlockSize(assets)) : 0;
  const judging = losses ? 4e-5 + 4e-10 * assets ** 3 + Math.min(block, rows) * assets * (1e-8 + 1e-10 * assets) : 0;
  const days = Math.min(refitEvery, rows - window);
  return {
    seconds:
      fit +
      (estimator.dynamic || followsHoldings(portfolio) ? days : 1) * allocating +
      days * (stepSeconds(estimator, assets, fit / typical) + judging),
    bytes: estimator.cost({ rows: expanding ? rows : window, assets }, choice.options).bytes,
  };
}

/** Throws if the backtest cannot work for any of its models. */
export function backtestCost(options: BacktestOptions, shape: Workload): Cost {
  const models = labelModels(options).map(({ model }) => model);
  const forecasts = countForecasts(options, shape.rows);
  const first = { rows: options.window, assets: shape.assets };
  if (models.every((model) => shapeFault(chooseModel(model), first))) requireShape(chooseModel(models[0]), first);
  const costs = models.map((model) => refitCost(model, options, shape));
  const dense = options.losses || models.some((model) => !chooseModel(model).estimator.holdsFactors?.(shape.assets));
  const { replications, blockLength = Math.sqrt(forecasts) } = options.comparison;
  const weights = options.portfolio.keepWeights ? shape.assets * countPortfolios(options) : 0;
  const { read = 0, held = 0 } = shape.lines ?? {};
  const revaluing = 2e-5 * (read + held * forecasts * models.length);
  const comparing = 1e-9 * replications * ((forecasts / blockLength) * (30 + models.length ** 2) + models.length ** 3);
  return {
    seconds:
      Math.ceil(forecasts / options.refitEvery) * sum(costs.map(({ seconds }) => seconds)) + comparing + revaluing,
    bytes:
      Math.max(...costs.map(({ bytes }) => bytes)) +
      8 * shape.assets * (3 * shape.rows + 10 * (dense ? shape.assets : 200)) +
      LINE_BYTES * read +
      4 * replications * models.length ** 2 +
      (SCORE_BYTES + BOOK_BYTES * shape.books + WEIGHT_BYTES * weights) * forecasts * models.length,
  };
}

/** A model's forecasts, cut at refits, unless each portfolio needs the one before. */
export function cutSegments(model: ModelRequest, options: BacktestOptions, shape: Workload): Segment[] {
  const forecasts = countForecasts(options, shape.rows);
  const refits = Math.max(1, Math.round(TASK_SECONDS / refitCost(model, options, shape).seconds));
  const length = followsHoldings(options.portfolio) ? forecasts : Math.min(forecasts, refits * options.refitEvery);
  return range(Math.ceil(forecasts / length)).map((k) => ({
    model,
    from: options.window + k * length,
    to: options.window + Math.min(forecasts, (k + 1) * length),
  }));
}
