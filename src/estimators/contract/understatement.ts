// Whether a model states less risk than its portfolios had, on the very rows that it was fitted to.
import { field, say } from '../../core/advice.js';
import { CovariaError, warning, type Warning } from '../../core/errors.js';
import type { Covariance } from '../../numerics/covariance.js';
import { multiplyVector, rowView, type Matrix } from '../../numerics/matrix.js';
import { clamp, dot, mean, sum } from '../../numerics/vector.js';
import type { Model } from './model.js';
import type { Residuals } from './residuals.js';
import { WARM_UP } from './tails.js';

/** Realised over stated volatility must be above this, and above 1 by so many standard errors. */
const MATERIAL_BIAS = 1.1;
const STANDARD_ERRORS = 3;
/** A fit that takes longer than this runs only its last rows again, so that the check stays a small part of it. */
const UNNOTICED_SECONDS = 0.1;
const LEAST_SHARE = 0.2;
const LEAST_ROWS = 100;
/** Forecasts cost n³, so they are few, and each stands for several rows. */
const forecastsFor = (assets: number, share: number): number => Math.ceil(clamp(5e6 / assets ** 3, 10, 125 * share));
export const LONGEST_HOLD = 4;

const BOOKS = ['equal weights', 'its minimum-variance portfolio'];

function booksOf(sigma: Covariance): Float64Array[] {
  const equal = new Float64Array(sigma.size).fill(1 / sigma.size);
  if (sigma.size === 1) return [equal];
  const direction = sigma.solve(equal);
  const total = sum(direction);
  return [equal, direction.map((value) => value / total)];
}

interface Comparison {
  /** The typical stated volatility. */
  stated: number;
  /** The mean of (return ÷ stated volatility)², and its standard error. */
  ratio: number;
  error: number;
  days: number;
}

/** The estimate was made from these rows, so chance moves both sides together, and the normal's error is ample. */
function compareConstant(model: Model, returns: Matrix, residuals?: Residuals): Comparison[] {
  for (let t = 0; t < returns.rows; t++) residuals?.add(model, rowView(returns, t));
  const { mean: centre, sigma } = model.forecast();
  const days = returns.rows;
  return booksOf(sigma).map((weights) => {
    const [variance, expected] = [sigma.varianceOf(weights), dot(weights, centre)];
    const ratio = mean(multiplyVector(returns, weights).map((value) => (value - expected) ** 2)) / variance;
    return { stated: Math.sqrt(variance), ratio, error: Math.sqrt(2 / days), days };
  });
}

/** Runs the filter again and, over the later half of that run, holds each forecast's portfolios until the next. */
function compareDynamic(model: Model, returns: Matrix, fitSeconds: number, residuals?: Residuals): Comparison[] {
  const share = clamp(UNNOTICED_SECONDS / fitSeconds, LEAST_SHARE, 1);
  const replayed = Math.min(returns.rows, Math.max(LEAST_ROWS, Math.ceil(share * returns.rows)));
  const forecasts = forecastsFor(returns.cols, share);
  const days = Math.min(replayed >> 1, LONGEST_HOLD * forecasts);
  const [first, hold] = [returns.rows - days, Math.ceil(days / forecasts)];
  const replay = model.rewind();
  const records = BOOKS.slice(0, returns.cols).map(() => ({ variances: [] as number[], squares: [] as number[] }));
  let held: { weights: Float64Array; expected: number; variance: number }[] = [];
  for (let t = returns.rows - replayed; t < returns.rows; t++) {
    const row = rowView(returns, t);
    if (t >= first && (t - first) % hold === 0) {
      const { mean: centre, sigma } = replay.forecast();
      held = booksOf(sigma).map((weights) => ({
        weights,
        expected: dot(weights, centre),
        variance: sigma.varianceOf(weights),
      }));
    }
    held.forEach(({ weights, expected, variance }, k) => {
      records[k].variances.push(variance);
      records[k].squares.push((dot(weights, row) - expected) ** 2 / variance);
    });
    if (t >= returns.rows - (1 - WARM_UP) * replayed) residuals?.add(replay, row);
    replay.update(row);
  }
  return records.map(({ variances, squares }) => {
    const ratio = mean(squares);
    const spread = Math.max(mean(squares.map((square) => (square / ratio - 1) ** 2)), 2);
    return { stated: mean(variances.map(Math.sqrt)), ratio, error: Math.sqrt(spread / days), days };
  });
}

function compare(model: Model, returns: Matrix, fitSeconds: number, residuals?: Residuals): Comparison[] {
  try {
    return model.estimator.dynamic
      ? compareDynamic(model, returns, fitSeconds, residuals)
      : compareConstant(model, returns, residuals);
  } catch (error) {
    // An earlier forecast that fails the exit gate says nothing about the latest, which has passed it.
    if (error instanceof CovariaError) return [];
    throw error;
  }
}

/**
 * `returns` are the complete rows fitted, in the data's unit. `fitSeconds` is an estimate: no clock has a say. The same run
 * of the filter fills `residuals`.
 */
export function understatedRisk(model: Model, returns: Matrix, fitSeconds: number, residuals?: Residuals): Warning[] {
  const { name, dynamic, options } = model.estimator;
  const comparisons = compare(model, returns, fitSeconds, residuals);
  const findings = comparisons.flatMap(({ stated, ratio, error }, k) => {
    const bias = Math.sqrt(ratio);
    if (!(bias > MATERIAL_BIAS && Math.log(ratio) > STANDARD_ERRORS * error)) return [];
    const [low, high] = [stated, stated * bias].map((value) => value.toPrecision(3));
    return [`${low} for ${BOOKS[k]}, which had ${high} (${bias.toFixed(2)} times as much)`];
  });
  if (findings.length === 0) return [];
  const lead = dynamic
    ? `On the last ${comparisons[0].days} rows fitted, with each forecast held for up to ${LONGEST_HOLD}, ${name} stated a mean`
    : `On the rows fitted, ${name} states a`;
  const check = 'calibrate' in options.shape ? say`see that ${field('model.calibrate')} is true, ` : '';
  const advice = say`Before sizing positions, ${check}backtest it with your books, or use auto.`;
  return [
    warning('understated-risk', say`${lead} volatility for one period of ${findings.join(', and of ')}. ${advice}`),
  ];
}
