// The portfolios that are chosen at an origin, before its outcome is seen. Each has a weight for every asset of the panel.
import { CovariaError } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import type { Forecast } from '../../estimators/contract/model.js';
import { pick } from '../../numerics/vector.js';
import { makeBounds } from '../portfolio/bounds.js';
import { minVarianceWeights, targetReturnWeights } from '../portfolio/mean-variance.js';
import type { Experiment } from './experiment.js';
import { holdingPeriod } from './outcome.js';

export interface Allocation {
  minVariance: Float64Array;
  /** If one was asked for. */
  targetReturn?: Float64Array;
  /** What could not be met: the target gives way to minimum variance, and the bounds to equal weights. */
  missed: { target: boolean; bounds: boolean };
}

/** The weights of the universe's assets at their places among `size`. */
export function widen(weights: Float64Array, universe: readonly number[], size: number): Float64Array {
  const wide = new Float64Array(size);
  universe.forEach((j, k) => (wide[j] = weights[k]));
  return wide;
}

export function equalWeightsIn(universe: readonly number[], size: number): Float64Array {
  return widen(new Float64Array(universe.length).fill(1 / universe.length), universe, size);
}

/** A book without its positions in assets that cannot be held. */
export function heldPart(weights: Float64Array, universe: readonly number[]): Float64Array {
  return widen(pick(weights, universe), universe, weights.length);
}

/** Each asset's mean return for one period, and 0 if it has none. */
export function meanReturns({ values: { rows, cols, data }, spans }: Panel): Float64Array {
  const [totals, periods] = [new Float64Array(cols), new Float64Array(cols)];
  for (let k = 0; k < rows * cols; k++) {
    if (Number.isNaN(data[k])) continue;
    totals[k % cols] += data[k];
    periods[k % cols] += spans ? spans[k] : 1;
  }
  return totals.map((total, j) => total / Math.max(periods[j], 1));
}

function unlessInfeasible<Answer>(solve: () => Answer): Answer | undefined {
  try {
    return solve();
  } catch (error) {
    if (error instanceof CovariaError && error.code === 'infeasible') return undefined;
    throw error;
  }
}

/** `forecast` is of the universe. Where its mean is zero, the window's means stand in for the target. */
export function allocate(
  { mean, sigma }: Forecast,
  universe: readonly number[],
  windowMeans: Float64Array | undefined,
  { panel: { assets }, settings }: Experiment,
): Allocation {
  const { portfolio } = settings;
  const { targetReturn: target } = portfolio;
  const names = universe.map((j) => assets[j]);
  const bounds = unlessInfeasible(() => makeBounds(names, portfolio));
  const minVariance = bounds
    ? widen(minVarianceWeights(sigma, bounds), universe, assets.length)
    : equalWeightsIn(universe, assets.length);
  if (target === undefined || !windowMeans) return { minVariance, missed: { target: false, bounds: !bounds } };
  const means = mean.some(Boolean) ? mean : pick(windowMeans, universe).map((value) => holdingPeriod(settings) * value);
  const met = bounds && unlessInfeasible(() => targetReturnWeights(sigma, means, target, bounds));
  const targetReturn = met ? widen(met, universe, assets.length) : minVariance;
  return { minVariance, targetReturn, missed: { target: !met, bounds: !bounds } };
}
