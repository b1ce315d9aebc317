// Least variance under equalities Aw = b and bounds, for Σ = LL′ + D, through the dual problem. Given the exposures y
// and the prices ν, each weight is on its own: wᵢ = clamp((A′ν − Ly)ᵢ/dᵢ). The dual is concave and piecewise quadratic
// in those few unknowns, so Newton's method with an exact line search ends on the right piece (Sun 1997).
import { solveCholesky, tryCholesky } from '../../numerics/cholesky.js';
import type { Factors } from '../../numerics/covariance.js';
import { addDiagonal, buildMatrix, multiplyVector, submatrix, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { addScaledInPlace, clamp, dot, maxAbs, range, sum } from '../../numerics/vector.js';
import type { Bounds, Constraint } from './bounds.js';

const MOST_STEPS = 300;
const TOLERANCE = 1e-12;
/** Keeps the Newton system solvable while fewer weights are free than there are equalities. */
const RIDGE = 1e-10;

/** Where a falling, piecewise linear slope that starts above zero reaches it. */
function rootOf(slope: (step: number) => number): number {
  let [low, high] = [0, 1];
  while (slope(high) > 0 && high < 1e12) [low, high] = [high, 4 * high];
  for (let round = 0; round < 100 && high - low > 1e-9 * high; round++) {
    const middle = (low + high) / 2;
    if (slope(middle) > 0) low = middle;
    else high = middle;
  }
  const [above, below] = [slope(low), slope(high)];
  return above > 0 && below <= 0 ? low + ((high - low) * above) / (above - below) : high;
}

/** The minimum, as nearly as rounding allows, or null if the steps ran out first. */
export function solveOnFactors(
  { loadings, specific }: Factors,
  equalities: Constraint[],
  { lower, upper }: Bounds,
): Float64Array | null {
  const { rows: size, cols: factors } = loadings;
  const unknowns = range(factors + equalities.length);
  // In the variables uᵢ = wᵢ√dᵢ/unit, with B = D^(−1/2)[−L, unit·A′], the weights are u = clamp(Bz).
  const unit = Math.sqrt(1 / sum(specific.map((variance) => 1 / variance)));
  const roots = specific.map(Math.sqrt);
  const basis: Matrix = buildMatrix(
    size,
    unknowns.length,
    (i, k) => (k < factors ? -loadings.data[i * factors + k] : unit * equalities[k - factors].normal[i]) / roots[i],
  );
  const [least, most] = [lower, upper].map((bound) => bound.map((value, i) => (value * roots[i]) / unit));
  const curved = Float64Array.from(unknowns, (k) => Number(k < factors));
  const targets = Float64Array.from(unknowns, (k) => equalities[k - factors]?.value ?? 0);
  const point = new Float64Array(unknowns.length);
  let best: { error: number; weights: Float64Array } | undefined;
  for (let step = 0, stalled = 0; step < MOST_STEPS && stalled < 3; step++) {
    const wanted = multiplyVector(basis, point);
    const held = wanted.map((value, i) => clamp(value, least[i], most[i]));
    const gradient = multiplyVector(basis, held, 'transposed').map((sum, k) => targets[k] - curved[k] * point[k] - sum);
    const error = maxAbs(gradient.map((value, k) => value / (1 + curved[k] * maxAbs(point.subarray(0, factors)))));
    if (best && best.error < 1e-8 && error >= best.error) stalled++;
    if (!best || error < best.error) {
      const weights = wanted.map((value, i) => clamp((value * unit) / roots[i], lower[i], upper[i]));
      best = { error, weights };
    }
    if (error < TOLERANCE) break;
    const free = range(size).filter((i) => held[i] === wanted[i]);
    const curvature = gram(submatrix(basis, free, unknowns));
    const system = tryCholesky(
      addDiagonal(
        curvature,
        curved.map((value) => value || RIDGE),
      ),
    );
    const direction = typeof system === 'number' ? gradient : solveCholesky(system, gradient);
    const change = multiplyVector(basis, direction);
    const start = dot(direction, gradient);
    const bend = dot(direction.subarray(0, factors), direction.subarray(0, factors));
    const length = rootOf((t) => {
      let slope = start - t * bend;
      for (let i = 0; i < size; i++)
        slope -= change[i] * (clamp(wanted[i] + t * change[i], least[i], most[i]) - held[i]);
      // At a corner that is the only feasible point, the slope levels out at rounding error.
      return slope - 1e-13 * start;
    });
    addScaledInPlace(point, length, direction);
  }
  return best && best.error < 1e-8 ? best.weights : null;
}
