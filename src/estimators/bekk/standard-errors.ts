// Robust (sandwich) standard errors of A, B, C and ν. Scores and Hessian are central differences of the adjoint pass.
import {
  combine,
  copyMatrix,
  fromRows,
  rowView,
  blendOuterInPlace,
  transpose,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { gram, multiply } from '../../numerics/product.js';
import { differenceJacobian, influences, robustStandardErrors } from '../../numerics/sandwich.js';
import { dot, range, sum } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import type { Specification } from './estimate.js';
import { carry, symmetricCongruence, runFilter, transposed, type Bekk } from './filter.js';
import { targetedIntercept } from './intercept.js';
import { bekkLikelihood } from './likelihood.js';
import { identify, type Coefficients } from './report.js';
import type { Problem } from './search.js';
import { addCarrySlopes, solveLongRun } from './stationarity.js';

/** One free parameter: the entries of a matrix that it fills. */
interface Place {
  matrix: keyof Coefficients;
  entries: number[];
}

function placesOf(size: number, { form, varianceTargeting }: Specification): Place[] {
  const own = range(size).map((i) => i * size + i);
  const all = range(size * size);
  const groups = form === 'scalar' ? [own] : (form === 'diagonal' ? own : all).map((k) => [k]);
  const lower = varianceTargeting ? [] : all.filter((k) => k % size <= Math.floor(k / size));
  return [
    ...(['A', 'B'] as const).flatMap((matrix) => groups.map((entries) => ({ matrix, entries }))),
    ...lower.map((k) => ({ matrix: 'C' as const, entries: [k] })),
  ];
}

function fill(places: Place[], values: Float64Array, size: number): Coefficients {
  const matrices = { A: zeros(size), B: zeros(size), C: zeros(size) };
  places.forEach(({ matrix, entries }, k) => entries.forEach((entry) => (matrices[matrix].data[entry] = values[k])));
  return matrices;
}

/**
 * Adds the sampling error of the target S to the scores, through S − Σ ≈ (1 − Φ)⁻¹(1 − B⊗B)·mean(xx′ − H), whose terms
 * are uncorrelated (Pedersen and Rahbek 2014, "Multivariate variance targeting in the BEKK–GARCH model").
 * Row k of `crossSlopes` is ∂²loss/∂θₖ∂S. False if a solve fails.
 */
function addTargetError({ returns, target }: Problem, bekk: Bekk, crossSlopes: Matrix, scores: Matrix): boolean {
  const size = target.cols;
  const weights: Float64Array[] = [];
  for (let k = 0; k < crossSlopes.rows; k++) {
    const longRun = solveLongRun(transposed(bekk), 1, { rows: size, cols: size, data: rowView(crossSlopes, k) });
    if (!longRun) return false;
    weights.push(combine(1, longRun, -1, symmetricCongruence(transpose(bekk.b), longRun)).data);
  }
  runFilter(bekk, target, returns, (covariance, t) => {
    const surprise = copyMatrix(covariance);
    blendOuterInPlace(surprise, -1, 1, rowView(returns, t));
    weights.forEach((weight, k) => (scores.data[t * scores.cols + k] += dot(weight, surprise.data) / returns.rows));
  });
  return true;
}

/** Entries that are not estimated get 0. Null where the likelihood is not curved in every direction. */
export function bekkStandardErrors(
  problem: Problem,
  estimate: Bekk,
  specification: Specification,
  progress: (fraction: number) => void = () => undefined,
): (Coefficients & { degreesOfFreedom?: number }) | null {
  const { returns, target } = problem;
  const { form, varianceTargeting, student } = specification;
  const size = target.cols;
  const places = placesOf(size, specification);
  const coefficients = identify(estimate);
  const point = places.map(({ matrix, entries }) => coefficients[matrix].data[entries[0]]);
  if (estimate.degreesOfFreedom) point.push(estimate.degreesOfFreedom);
  const count = point.length;
  const crossCount = varianceTargeting ? size * size : 0;
  let calls = 0;
  // Row k holds the derivatives by θₖ of the gradient, of the slope by S, and of each day's loss.
  const jacobian = withWorkspace((space) => {
    const likelihood = bekkLikelihood(space, returns, target, form === 'full' ? undefined : []);
    const evaluate = (theta: Float64Array): Float64Array => {
      const { A: a, B: b, C } = fill(places, theta, size);
      const intercept = varianceTargeting ? targetedIntercept({ a, b }, target) : gram(transpose(C));
      const { losses, slopes } = likelihood({
        a,
        b,
        intercept,
        degreesOfFreedom: student ? theta[count - 1] : undefined,
      });
      const values = new Float64Array(count + crossCount + losses.length);
      if (varianceTargeting) {
        addCarrySlopes({ a, b }, slopes.intercept, target, -1, slopes);
        const carried = carry(transposed({ a, b }), slopes.intercept);
        values.set(combine(1, slopes.intercept, -1, carried).data, count);
      }
      const by = { A: slopes.a, B: slopes.b, C: multiply(combine(1, slopes.intercept, 1, slopes.intercept), C) };
      places.forEach(({ matrix, entries }, k) => (values[k] = sum(entries.map((entry) => by[matrix].data[entry]))));
      if (student) values[count - 1] = slopes.degreesOfFreedom;
      values.set(losses, count + crossCount);
      progress(++calls / (2 * count));
      return values;
    };
    return differenceJacobian(evaluate, Float64Array.from(point), (k) => 1e-6 * Math.max(1, point[k]));
  });
  const columns = (from: number, to: number): Matrix =>
    fromRows(range(count).map((k) => rowView(jacobian, k).subarray(from, to)));
  const scores = transpose(columns(count + crossCount, jacobian.cols));
  if (varianceTargeting && !addTargetError(problem, estimate, columns(count, count + crossCount), scores)) return null;
  const influence = influences(columns(0, count), scores);
  if (!influence) return null;
  const errors = robustStandardErrors(influence);
  return { ...fill(places, errors, size), degreesOfFreedom: student ? errors[count - 1] : undefined };
}
