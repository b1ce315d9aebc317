// Step 3 of Poignard and Asai (2022): splits the covariance S of the log squares into the state's Σα and the noise's Σζ,
// and derives Ση.
import { cholesky, solveRows } from '../../numerics/cholesky.js';
import { fromEigensystem, symmetricEigen } from '../../numerics/eigen.js';
import {
  buildMatrix,
  combine,
  diagonal,
  identity,
  scaled,
  transpose,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { congruence } from '../../numerics/congruence.js';
import { gram, multiply } from '../../numerics/product.js';
import { addScaledInPlace, clamp, mean, range, sum } from '../../numerics/vector.js';
import type { StateSpace } from './kalman.js';
import type { Repair } from './repairs.js';

/** The autocovariances that measure the state. */
const LAGS = 10;
/** Limits on the state's share of the variance in any direction, and on that of its shocks. */
const STATE_SHARE = { lowest: 0.01, highest: 0.95 };
const LOWEST_SHOCK_SHARE = 1e-6;
/** Keeps S positive definite when two assets' squares are the same. */
const RIDGE = 1e-6;

/** Rebuilds a symmetric matrix with new eigenvalues relative to S = LL′. */
function mapShares(matrix: Matrix, lower: Matrix, change: (shares: Float64Array) => Float64Array): Matrix {
  const { values, vectors } = symmetricEigen(solveRows(lower, transpose(solveRows(lower, matrix, 'lower')), 'lower'));
  return congruence(lower, fromEigensystem({ values: change(values), vectors }));
}

/**
 * The noise is white, so Cov(xₜ₊ₖ, xₜ) = ΦᵏΣα. Returns the estimate from a weighted sum of these over k ≥ 1, and the
 * standard error of an entry in units of S.
 */
function fromAutocovariances(series: Matrix, persistence: Float64Array): { state: Matrix; error: number } {
  const { rows, cols, data } = series;
  const weights = range(LAGS).map((k) => mean(persistence) ** k);
  const past = zeros(rows, cols);
  weights.forEach((weight, k) => addScaledInPlace(past.data.subarray((k + 1) * cols), weight / (rows - k - 1), data));
  const cross = multiply(series, past, { a: true }).data;
  // Without persistence the state cannot be told from noise, and does not matter.
  const gains = persistence.map((phi) => Math.max(0.1, sum(weights.map((weight, k) => weight * phi ** (k + 1)))));
  return {
    state: buildMatrix(cols, cols, (i, j) => (cross[i * cols + j] + cross[j * cols + i]) / (gains[i] + gains[j])),
    error: Math.sqrt(sum(weights.map((weight) => weight ** 2)) / (2 * rows)) / mean(gains),
  };
}

/**
 * Sampling error alone spreads the shares over a semicircle of radius 2·error·√n. Those within it become their mean,
 * which is the paper's Σα = (1 − r)S; one at a distance d beyond it keeps √(d² − radius²), the least-squares best.
 */
function denoise(shares: Float64Array, error: number): Float64Array {
  const centre = mean(shares);
  return shares.map(
    (share) =>
      centre +
      Math.sign(share - centre) * Math.sqrt(Math.max(0, (share - centre) ** 2 - 4 * error ** 2 * shares.length)),
  );
}

export interface NoiseSplit extends StateSpace {
  /** r = tr Σζ / tr S */
  noiseShare: number;
}

/** `persistence` is each asset's own, whichever `phi` the model uses. */
export function splitVariance(
  series: Matrix,
  phi: Matrix,
  persistence: Float64Array,
  rule: 'estimated' | 'printed',
  repairs: Repair[],
): NoiseSplit {
  const size = series.cols;
  const total = combine(1 / series.rows, gram(series), RIDGE, identity(size));
  const lower = cholesky(total);
  const trace = sum(diagonal(total));
  const clip = (
    code: Repair['code'],
    name: string,
    shares: Float64Array,
    lowest: number,
    highest: number,
  ): Float64Array => {
    const count = shares.filter((share) => share < lowest || share > highest).length;
    if (count > 0)
      repairs.push({
        code,
        message: `${count} of the ${size} eigenvalues of ${name}, relative to S, were moved into [${lowest}, ${highest}].`,
      });
    return shares.map((share) => clamp(share, lowest, highest));
  };
  const estimated = (): Matrix => {
    const { state, error } = fromAutocovariances(series, persistence);
    return mapShares(state, lower, (shares) =>
      clip('state-covariance-clipped', 'Σα', denoise(shares, error), STATE_SHARE.lowest, STATE_SHARE.highest),
    );
  };
  const printed = (): Matrix => {
    const r = (size * Math.PI ** 2) / (2 * trace);
    if (r <= 1 - STATE_SHARE.lowest) return scaled(total, 1 - r);
    const share = sum(diagonal(estimated())) / trace;
    const message = `A noise variance of π²/2 would be ${r.toPrecision(3)} of the whole, so the estimate ${(1 - share).toPrecision(3)} replaced it.`;
    repairs.push({ code: 'noise-share-replaced', message });
    return scaled(total, share);
  };
  const state = rule === 'estimated' ? estimated() : printed();
  const noise = combine(1, total, -1, state);
  const shocks = mapShares(combine(1, state, -1, congruence(phi, state)), lower, (shares) =>
    clip('shock-covariance-clipped', 'Ση', shares, LOWEST_SHOCK_SHARE, 1),
  );
  return { phi, shocks, noise, noiseShare: sum(diagonal(noise)) / trace };
}
