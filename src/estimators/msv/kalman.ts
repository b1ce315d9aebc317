// The Kalman filter and smoother of xₜ = αₜ + ζₜ, αₜ₊₁ = Φαₜ + ηₜ. The gain is the steady state's, so a row costs
// O(n²) and no matrix is kept for each row.
import { cholesky, inverse, solveCholesky, solveRows } from '../../numerics/cholesky.js';
import { combine, identity, multiplyVector, rowView, transpose, zeros, type Matrix } from '../../numerics/matrix.js';
import { congruence } from '../../numerics/congruence.js';
import { gram, multiply } from '../../numerics/product.js';
import { addScaledInPlace, maxAbs } from '../../numerics/vector.js';

export interface StateSpace {
  /** Stable. */
  phi: Matrix;
  /** Ση and Σζ, positive definite. */
  shocks: Matrix;
  noise: Matrix;
}

/** aₜ₊₁ = Φaₜ + K(xₜ − aₜ), where aₜ predicts αₜ from the rows before t. */
export interface KalmanFilter {
  phi: Matrix;
  /** K = ΦPF⁻¹ */
  gain: Matrix;
  /** P = Var(αₜ − aₜ) */
  uncertainty: Matrix;
  /** The Cholesky factor of F = P + Σζ = Var(xₜ − aₜ). */
  surpriseFactor: Matrix;
}

const MOST_DOUBLINGS = 24;

const add = (a: Matrix, b: Matrix): Matrix => combine(1, a, 1, b);

/** Σ AᵏQA′ᵏ over k < count, in O(log count) products. */
function sumOfPowers(a: Matrix, q: Matrix, count: number): Matrix {
  let total = zeros(q.cols);
  for (let [power, block, left] = [a, q, count]; left > 0; left = Math.floor(left / 2)) {
    if (maxAbs(power.data) < 1e-12) return block;
    if (left % 2 === 1) total = add(block, congruence(power, total));
    block = add(block, congruence(power, block));
    power = multiply(power, power);
  }
  return total;
}

/** Σα = ΦΣαΦ′ + Ση */
export function stationaryCovariance({ phi, shocks }: StateSpace): Matrix {
  return sumOfPowers(phi, shocks, 2 ** MOST_DOUBLINGS);
}

/** Solves P = Ση + Φ(P⁻¹ + Σζ⁻¹)⁻¹Φ′ by doubling: round k gives what 2ᵏ rows of the usual recursion would. */
export function steadyFilter({ phi, shocks, noise }: StateSpace): KalmanFilter {
  const unit = identity(phi.cols);
  let [a, information, uncertainty] = [phi, inverse(noise), shocks];
  for (let round = 0; round < MOST_DOUBLINGS && maxAbs(a.data) > 1e-9; round++) {
    // (P⁻¹ + G)⁻¹ = C(I + C′GC)⁻¹C′ for P = CC′.
    const root = cholesky(uncertainty);
    const updated = gram(
      transpose(solveRows(cholesky(add(unit, congruence(transpose(root), information))), root, 'lower')),
    );
    const damped = multiply(combine(1, unit, -1, multiply(updated, information)), a);
    uncertainty = add(uncertainty, congruence(a, updated));
    information = add(information, multiply(a, multiply(information, damped), { a: true }));
    a = multiply(a, damped);
  }
  const surpriseFactor = cholesky(add(uncertainty, noise));
  return { phi, gain: solveRows(surpriseFactor, multiply(phi, uncertainty), 'both'), uncertainty, surpriseFactor };
}

export function nextState(
  { phi, gain }: Pick<KalmanFilter, 'phi' | 'gain'>,
  state: Float64Array,
  row: Float64Array,
): Float64Array {
  const next = multiplyVector(phi, state);
  addScaledInPlace(
    next,
    1,
    multiplyVector(
      gain,
      row.map((value, i) => value - state[i]),
    ),
  );
  return next;
}

/** a₁ … a_{T+1}, one in each row. */
export function predictStates(filter: KalmanFilter, series: Matrix, first?: Float64Array): Matrix {
  const states = zeros(series.rows + 1, series.cols);
  if (first) states.data.set(first);
  for (let t = 0; t < series.rows; t++)
    states.data.set(nextState(filter, rowView(states, t), rowView(series, t)), (t + 1) * series.cols);
  return states;
}

/**
 * E[αₜ | all rows], exactly, for α₁ from the stationary distribution. That start is the steady state's plus an
 * independent δ of variance Δ = Σα − P. One pass estimates δ, and a second starts from it.
 */
export function smoothStates(model: StateSpace, filter: KalmanFilter, series: Matrix): Matrix {
  const { rows, cols, data } = series;
  const { uncertainty, surpriseFactor } = filter;
  const backward = transpose(combine(1, filter.phi, -1, filter.gain));
  /** rₜ = F⁻¹(xₜ − aₜ) + (Φ − K)′rₜ₊₁ */
  const scores = (states: Matrix): Matrix => {
    const result = solveRows(
      surpriseFactor,
      { rows, cols, data: data.map((value, k) => value - states.data[k]) },
      'both',
    );
    for (let t = rows - 2; t >= 0; t--)
      addScaledInPlace(rowView(result, t), 1, multiplyVector(backward, rowView(result, t + 1)));
    return result;
  };
  // The rows alone estimate δ as N⁻¹r₁, with variance N⁻¹.
  const variance = inverse(sumOfPowers(backward, solveRows(surpriseFactor, identity(cols), 'both'), rows));
  const estimate = multiplyVector(variance, rowView(scores(predictStates(filter, series)), 0));
  const prior = combine(1, stationaryCovariance(model), -1, uncertainty);
  const states = predictStates(
    filter,
    series,
    multiplyVector(prior, solveCholesky(cholesky(add(prior, variance)), estimate)),
  );
  const smoothed = multiply(scores(states), uncertainty);
  addScaledInPlace(smoothed.data, 1, states.data);
  return smoothed;
}
