// A sparse graph leaves out many small covariances, and an optimiser finds them: the minimum-variance portfolio has more
// risk than the graph states. The model learns by how much from that portfolio's one-step errors, and stretches its
// forecast errors e by the linear map e ↦ e + (√k − 1)·u·w′e. Here u is a unit return in every asset, w the best graph's
// minimum-variance weights, with w′u = 1, and k the multiple. That adds a common shock, and leaves w the best portfolio.
import { logGamma } from '../../../numerics/distributions.js';
import { blendOuterInPlace, copyMatrix, multiplyVector, type Matrix } from '../../../numerics/matrix.js';
import { dot, logSumExp, range } from '../../../numerics/vector.js';
import { blockForms, type Filtered, type Forms } from './block-forms.js';
import type { Forest } from './hyper-t.js';

/** About 50 rows count, which know a volatility to 7%. */
const MEMORY = 0.98;
/** One row counts as at most five standard deviations. */
const LARGEST_SQUARE = 25;

/** From the running mean of the portfolio's squared standardised errors. Risk is never stated below the graph's own. */
export const multipleOf = (meanSquare: number): number => Math.max(1, meanSquare);

export function nextMeanSquare(meanSquare: number, square: number): number {
  return MEMORY * meanSquare + (1 - MEMORY) * Math.min(square, LARGEST_SQUARE * multipleOf(meanSquare));
}

/** The map for one row. */
export interface Stretch {
  units: Float64Array;
  weights: Float64Array;
  multiple: number;
}

/** A `power` of 1 applies the map, and −1 undoes it. */
export function stretchError({ units, weights, multiple }: Stretch, error: Float64Array, power: 1 | -1): Float64Array {
  const shock = (multiple ** (power / 2) - 1) * dot(weights, error);
  return error.map((value, j) => value + shock * units[j]);
}

/** Σ + a(us′ + su′) + a²(w′s)uu′, for s = Σw and a = √k − 1, which is Σ + (xx′ − ss′)/w′s for x = s + a(w′s)u. */
export function stretchCovariance(stretch: Stretch, covariance: Matrix): Matrix {
  const exposures = multiplyVector(covariance, stretch.weights);
  const variance = dot(stretch.weights, exposures);
  const result = copyMatrix(covariance);
  blendOuterInPlace(result, 1, 1 / variance, stretchError(stretch, exposures, 1));
  blendOuterInPlace(result, 1, -1 / variance, exposures);
  return result;
}

export interface Calibrated {
  /** After the last row. */
  meanSquare: number;
  /** What the stretch adds to the log likelihood. */
  gain: number;
}

/** What `updateDlm` and `predictDlm` would make of the fitted rows, but without a factorisation for each row. */
export function calibrateRows(filtered: Filtered, { blocks, trees }: Forest, logPriors: readonly number[]): Calibrated {
  const { freedoms } = filtered;
  const rows = freedoms.length;
  const [returns, precisions] = range(2).map(() => new Float64Array(rows));
  const forms = blocks.map((block) => blockForms(block, filtered));
  for (const { whole, separator } of trees[0].map((position) => forms[position]))
    for (let t = 0; t < rows; t++) {
      returns[t] += whole.mixed[t] - separator.mixed[t];
      precisions[t] += whole.units[t] - separator.units[t];
    }
  let [meanSquare, gain] = [1, 0];
  let logWeights = [...logPriors];
  for (let t = 0; t < rows; t++) {
    const multiple = multipleOf(meanSquare);
    const b = freedoms[t];
    const joint = (shock: number): number[] => {
      const kernel = ({ errors, mixed, units }: Forms, size: number): number =>
        logGamma((b + size) / 2) - ((b + size) / 2) * Math.log1p(errors[t] + shock * (2 * mixed[t] + shock * units[t]));
      const parts = forms.map(({ whole, separator, logDeterminants }, position) => {
        const { vertices, shared } = blocks[position];
        return kernel(whole, vertices.length) - kernel(separator, shared) - logDeterminants[t] / 2;
      });
      return trees.map((tree, graph) => tree.reduce((total, position) => total + parts[position], logWeights[graph]));
    };
    const plain = joint(0);
    const total = logSumExp(plain);
    if (multiple > 1)
      gain += logSumExp(joint(((multiple ** -0.5 - 1) * returns[t]) / precisions[t])) - total - Math.log(multiple) / 2;
    logWeights = plain.map((value) => value - total);
    meanSquare = nextMeanSquare(meanSquare, ((b - 2) * returns[t] ** 2) / precisions[t]);
  }
  return { meanSquare, gain };
}
