// The weights π on the simplex that make Σₖ πₖLₖ the likeliest precision factor for the latest rows: a convex problem.
import { multiplyVector, type Matrix } from '../../numerics/matrix.js';
import { minimize } from '../../numerics/minimize.js';
import { gram } from '../../numerics/product.js';
import { dot, sum } from '../../numerics/vector.js';

/** What the likelihood needs of some rows: one line a row and asset, one column an expert. */
export interface FactorEvidence {
  /** The diagonal of Lₖ. */
  pivots: Matrix;
  /** Lₖ′x */
  whitened: Matrix;
}

/** Minimises the mean of ½(whitened·π)² − log(pivots·π) over the lines. */
export function bestFactorWeights(
  { pivots, whitened }: FactorEvidence,
  start: Float64Array,
): { weights: Float64Array; converged: boolean } {
  const { rows, cols, data } = pivots;
  const squares = gram(whitened, 1 / rows);
  // π = x/Σx turns the simplex into a box, and a penalty holds Σx at one.
  const objective = (x: Float64Array, gradient: Float64Array): number => {
    const total = sum(x);
    const weights = x.map((value) => value / total);
    const slopes = multiplyVector(squares, weights);
    let value = dot(slopes, weights) / 2;
    let product = 1;
    for (let line = 0; line < rows; line++) {
      let pivot = 0;
      for (let k = 0; k < cols; k++) pivot += weights[k] * data[line * cols + k];
      const share = 1 / (pivot * rows);
      for (let k = 0; k < cols; k++) slopes[k] -= share * data[line * cols + k];
      product *= pivot;
      if (line % 8 === 7 || line === rows - 1) {
        value -= Math.log(product) / rows;
        product = 1;
      }
    }
    const level = dot(slopes, weights);
    for (let k = 0; k < cols; k++) gradient[k] = (slopes[k] - level) / total + 0.1 * (total - 1);
    return value + 0.05 * (total - 1) ** 2;
  };
  const { x, converged } = minimize(objective, start, { lower: new Float64Array(cols), gradientTolerance: 1e-8 });
  const total = sum(x);
  return { weights: x.map((value) => value / total), converged };
}
