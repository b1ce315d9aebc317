// Least variance under equalities and bounds, by quadprog's dual active-set method (Goldfarb and Idnani 1983).
import { createRequire } from 'node:module';
import { codedError } from '../../core/errors.js';
import { cholesky, solveRows } from '../../numerics/cholesky.js';
import type { Covariance } from '../../numerics/covariance.js';
import { diagonalMatrix, toRows } from '../../numerics/matrix.js';
import { dot, maxAbs, range, sum } from '../../numerics/vector.js';
import { violations, WEIGHT_TOLERANCE, type Bounds, type Constraint } from './bounds.js';

/** Its arrays count from 1. With `factorised` = [, 1], `matrix` is R⁻¹ for the objective ½x′R′Rx. */
type Solver = (
  matrix: number[][],
  linear: number[],
  normals: number[][],
  values: number[],
  equalities: number,
  factorised: number[],
) => { solution: number[] };
const { solveQP } = createRequire(import.meta.url)('quadprog') as { solveQP: Solver };

const MOST_ASSETS = 1000;
/** Bounds are loosened by about this, each by its own amount: the method can cycle or give up at a degenerate corner. */
const SLACK = 1e-12;

function boundConstraints({ lower, upper }: Bounds): Constraint[] {
  const size = lower.length;
  return range(2 * size).flatMap((k) => {
    const i = k % size;
    const [sign, bound] = k < size ? [1, lower[i]] : [-1, upper[i]];
    if (!Number.isFinite(bound)) return [];
    const normal = new Float64Array(size).fill(sign, i, i + 1);
    return [{ normal, value: sign * bound - SLACK * (1 + k / size) }];
  });
}

/** Puts weights that touch a bound exactly on it, and gives what that moves to the one with the most room. */
function settle(weights: Float64Array, { lower, upper }: Bounds): Float64Array {
  const settled = weights.map((weight, i) =>
    weight < lower[i] + WEIGHT_TOLERANCE ? lower[i] : weight > upper[i] - WEIGHT_TOLERANCE ? upper[i] : weight,
  );
  const room = settled.map((weight, i) => Math.min(weight - lower[i], upper[i] - weight));
  const freest = room.indexOf(Math.max(...room));
  const rest = 1 - sum(settled);
  if (room[freest] > Math.abs(rest)) settled[freest] += rest;
  return settled;
}

/** Minimises w′Σw. The caller has checked that the constraints can be met, and `equalities` include Σw = 1. */
export function solveQuadraticProgram(covariance: Covariance, equalities: Constraint[], bounds: Bounds): Float64Array {
  const size = covariance.size;
  if (size > MOST_ASSETS)
    throw codedError('too-costly', `These bounds take too long to solve for over ${MOST_ASSETS} assets. Loosen them.`);
  const constraints = [...equalities, ...boundConstraints(bounds)];
  // The solver's tolerances are absolute, so the covariance is brought to order one: R⁻¹ = unit × L′⁻¹.
  const unit = Math.sqrt(maxAbs(covariance.variances()));
  const inverseRoot = solveRows(
    cholesky(covariance.dense()),
    diagonalMatrix(new Float64Array(size).fill(unit)),
    'lower',
  );
  const { solution } = solveQP(
    [[], ...toRows(inverseRoot).map((row) => [0, ...row])],
    new Array<number>(size + 1).fill(0),
    [[], ...range(size).map((i) => [0, ...constraints.map(({ normal }) => normal[i])])],
    [0, ...constraints.map(({ value }) => value)],
    equalities.length,
    [0, 1],
  );
  const weights = Float64Array.from(solution.slice(1));
  const missed = equalities.some(({ normal, value }) => !(Math.abs(dot(normal, weights) - value) < 1e-7));
  if (missed || violations(bounds, weights, 1e-7).length > 0) {
    const detail = 'The covariance is too near to singular to meet the constraints accurately.';
    throw codedError('ill-conditioned', `${detail} Leave out near-duplicate assets, or use a shrinkage model.`);
  }
  return settle(weights, bounds);
}
