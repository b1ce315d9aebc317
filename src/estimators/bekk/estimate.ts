// Maximum likelihood by stages: each form starts from the one that it nests, and never ends below it.
import { cholesky, logDeterminant } from '../../numerics/cholesky.js';
import { combine, diagonalMatrix, identity, scaled, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { dot } from '../../numerics/vector.js';
import { symmetricCongruence, type Bekk } from './filter.js';
import { rootsOf } from './intercept.js';
import { descend, type Estimate, type Form, type Problem, type Search } from './search.js';

export interface Specification {
  form: Form;
  varianceTargeting: boolean;
  student: boolean;
  /** Of the scaled gradient (default 1e-6, and ten times that for the full form). */
  tolerance?: number;
  leastGain?: Search['leastGain'];
  /** For each stage (default 1,000, and five times that for the full form). */
  maxIterations?: number;
}

/** (a², b²) to start from. An outlier can give the likelihood a second peak, far from the usual one. */
const STARTS = [
  [0.03, 0.95],
  [0.15, 0.5],
] as const;

function scalarBekk({ target, maxPersistence }: Problem, alpha: number, beta: number, degreesOfFreedom?: number): Bekk {
  const times = (square: number): Matrix =>
    diagonalMatrix(new Float64Array(target.cols).fill(Math.sqrt(square * maxPersistence)));
  const intercept = scaled(target, 1 - maxPersistence * (alpha + beta));
  return { a: times(alpha), b: times(beta), intercept, degreesOfFreedom };
}

/** The better of two estimates, counting the work of both. A draw goes to the second. */
function better(first: Estimate, second: Estimate): Estimate {
  const evaluations = first.evaluations + second.evaluations;
  return { ...(second.loss <= first.loss + 1e-7 ? second : first), evaluations };
}

/** A point a little further from the bounds, with the same long-run covariance if that was the target. */
export function stepInside(
  { target }: Problem,
  { a, b, intercept, degreesOfFreedom }: Bekk,
  share: number = 0.002,
): Bekk {
  const kept = Math.sqrt(1 - share);
  return {
    a: scaled(a, kept),
    b: scaled(b, kept),
    intercept: combine(1 - share, intercept, share, target),
    degreesOfFreedom,
  };
}

/** The model for rows Mx, given M and its inverse. */
function transform({ a, b, intercept, degreesOfFreedom }: Bekk, m: Matrix, inverse: Matrix): Bekk {
  const similar = (matrix: Matrix): Matrix => multiply(multiply(m, matrix), inverse);
  return { a: similar(a), b: similar(b), intercept: symmetricCongruence(m, intercept), degreesOfFreedom };
}

/** The full form is the same model in any basis, so it is fitted to whitened rows. */
function descendWhitened(problem: Problem, start: Bekk, search: Search): Estimate {
  const { returns, target } = problem;
  const { root, whitener } = rootsOf(target);
  const whitened = { ...problem, returns: multiply(returns, whitener), target: identity(target.cols) };
  const estimate = descend(whitened, transform(start, whitener, root), search);
  const loss = estimate.loss + (returns.rows * logDeterminant(cholesky(target))) / 2;
  return { ...estimate, bekk: transform(estimate.bekk, root, whitener), loss };
}

export function estimateBekk(
  problem: Problem,
  { form, varianceTargeting, student, tolerance = 1e-6, leastGain, maxIterations = 1000 }: Specification,
  progress: (fraction: number) => void = () => undefined,
): Estimate {
  const size = problem.target.cols;
  const intercept = varianceTargeting ? 'targeted' : 'free';
  const search = (stage: Form, from: number, to: number): Search => ({
    form: stage,
    intercept,
    tolerance: stage === 'full' ? 10 * tolerance : tolerance,
    // A stage that only leads to another needs less care.
    leastGain: leastGain && (stage === form ? 1 : 10) * leastGain,
    barrierWeight: varianceTargeting ? 0.03 : 0.01,
    // An asset's own dynamics can end far from the scalar start, where other coordinates suit.
    round: stage === 'diagonal' ? 50 : 250,
    maxIterations: stage === 'full' ? 5 * maxIterations : maxIterations,
    progress: (fraction) => progress(from + (to - from) * fraction),
  });
  const [scalarEnd, diagonalEnd] = { scalar: [1, 1], diagonal: [0.3, 1], full: [0.03, 0.1] }[form];
  const nu = student ? 8 : undefined;
  // The first start is the constant covariance, which the search cannot leave, so no fit ends below it.
  const rough: Search = { ...search('scalar', 0, 0), intercept: 'targeted', tolerance: 1e-3 };
  const targeted = [[0, 0], ...STARTS]
    .map(([alpha, beta]) => descend(problem, scalarBekk(problem, alpha, beta, nu), rough))
    .reduce(better);
  let best = descend(problem, targeted.bekk, search('scalar', 0, scalarEnd));
  best.evaluations += targeted.evaluations;
  if (form === 'scalar' || size === 1) return best;

  // A = 0 is a saddle of every form, so a larger one must start away from it.
  const startFrom = ({ bekk }: Estimate): Bekk =>
    dot(bekk.a.data, bekk.a.data) < 1e-3 * size
      ? scalarBekk(problem, ...STARTS[0], bekk.degreesOfFreedom)
      : stepInside(problem, bekk);
  best = better(best, descend(problem, startFrom(best), search('diagonal', scalarEnd, diagonalEnd)));
  return form === 'full'
    ? better(best, descendWhitened(problem, startFrom(best), search('full', diagonalEnd, 1)))
    : best;
}
