// Returns from So, Liu and Chu's (2018) model, written out plainly from its equations 1 to 4.
import { fromRows, type Matrix } from '../src/numerics/matrix.js';
import type { Random } from '../src/numerics/random.js';
import { range } from '../src/numerics/vector.js';

export interface CoefficientTruth {
  alpha1: number;
  alpha2: number;
  /** For the pairs (1,0), (2,0), (2,1), …: the long-run mean of φ, and its deviation around μ. */
  levels: ArrayLike<number>;
  tau: ArrayLike<number>;
}

/** A row for each pair. μ starts at its long-run mean. */
export function simulateCoefficients(days: number, truth: CoefficientTruth, random: Random): Matrix {
  const { alpha1, alpha2, levels, tau } = truth;
  const paths = range(levels.length).map((pair) => {
    let mu = levels[pair];
    return range(days).map(() => {
      const phi = mu + tau[pair] * random.normal();
      mu = levels[pair] * (1 - alpha1 - alpha2) + alpha1 * mu + alpha2 * phi;
      return phi;
    });
  });
  return fromRows(paths);
}

/** A row for each day. `garch` holds each asset's (ω, α, β), and the first variances are 1. */
export function simulateReturns(phi: Matrix, garch: ArrayLike<number>[], random: Random): Matrix {
  const size = garch.length;
  const variances = garch.map(() => 1);
  const rows = range(phi.cols).map((t) => {
    // yₖ = Σ φₖⱼyⱼ + εₖ, with each y held as its weights on the ε's.
    const weights: number[][] = [];
    const shocks = random.normals(size);
    let pair = 0;
    return garch.map((own, k) => {
      const row = garch.map((_, i) => Number(i === k));
      for (let j = 0; j < k; j++, pair++)
        for (let i = 0; i <= j; i++) row[i] += phi.data[pair * phi.cols + t] * weights[j][i];
      weights.push(row);
      const y = row.reduce((total, weight, i) => total + weight * shocks[i], 0);
      const value = (Math.sqrt(variances[k]) * y) / Math.hypot(...row);
      variances[k] = own[0] + own[1] * value * value + own[2] * variances[k];
      return value;
    });
  });
  return fromRows(rows);
}
