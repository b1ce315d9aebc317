// The correlation stage's likelihood: the density of the standardised residuals zₜ, whose covariance is Rₜ.
import { LOG_TWO_PI, studentLogConstant, studentLogConstantSlope } from '../../numerics/distributions.js';
import { columnMeans, type Matrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { kernels, type Workspace } from '../../numerics/workspace.js';

/** Six values a day: log|R| and z′R⁻¹z, then both differentiated by a, then both by b. */
export type DailyTerms = (a: number, b: number) => Float64Array;

export interface CorrelationData {
  /** Both live in the kernels' memory. */
  residuals: Matrix;
  target: Matrix;
}

export function loadCorrelationData(space: Workspace, residuals: Matrix, target: Matrix): CorrelationData {
  return {
    residuals: { ...residuals, data: space.copy(residuals.data) },
    target: { ...target, data: space.copy(target.data) },
  };
}

function bindTerms(
  space: Workspace,
  { residuals, target }: CorrelationData,
  kernel: typeof kernels.dccFullTerms,
  scratchLength: number,
): DailyTerms {
  const scratch = space.zeros(scratchLength).byteOffset;
  const terms = space.zeros(6 * residuals.rows);
  return (a, b) => {
    kernel(
      residuals.data.byteOffset,
      residuals.rows,
      residuals.cols,
      target.data.byteOffset,
      a,
      b,
      scratch,
      terms.byteOffset,
    );
    return terms;
  };
}

export function fullTerms(space: Workspace, data: CorrelationData): DailyTerms {
  return bindTerms(space, data, kernels.dccFullTerms, 9 * data.target.cols ** 2 + 21 * data.target.cols);
}

/**
 * Sums over about `wanted` pairs, or all if there are fewer. Each asset is paired with its next neighbours on a ring.
 * The ring is sorted by mean residual, which is as good as random, so the order of the columns has no say.
 */
export function pairTerms(
  space: Workspace,
  data: CorrelationData,
  wanted: number,
): { terms: DailyTerms; pairs: number } {
  const size = data.target.cols;
  const means = columnMeans(data.residuals);
  const ring = range(size).sort((i, j) => means[i] - means[j]);
  const indices: number[] = [];
  for (let gap = 1; 2 * gap <= size && indices.length < 2 * wanted; gap++)
    for (let i = 0; i < (2 * gap === size ? gap : size); i++) indices.push(ring[i], ring[(i + gap) % size]);
  const pairs = indices.length / 2;
  const list = space.integers(indices.length);
  list.set(indices);
  const kernel: typeof kernels.dccFullTerms = (z, days, n, target, a, b, scratch, terms) =>
    kernels.dccPairTerms(z, days, n, target, a, b, list.byteOffset, pairs, scratch, terms);
  return { terms: bindTerms(space, data, kernel, 6 * size + 2 * pairs), pairs };
}

/** The log-likelihood of the terms, normal or with ν Student-t. Each day's gradient by (a, b, ν) goes into `scores`. */
export function sumTerms(terms: Float64Array, dimension: number, nu: number | undefined, scores: Matrix): number {
  const constant = nu ? studentLogConstant(dimension, nu) : -0.5 * dimension * LOG_TWO_PI;
  const constantSlope = nu ? studentLogConstantSlope(dimension, nu) : 0;
  let total = 0;
  for (let t = 0; t < scores.rows; t++) {
    const form = terms[6 * t + 1];
    const logKernel = nu ? Math.log1p(form / (nu - 2)) : 0;
    const formWeight = nu ? (nu + dimension) / (nu - 2 + form) : 1;
    total += constant - 0.5 * (terms[6 * t] + (nu ? (nu + dimension) * logKernel : form));
    scores.data[3 * t] = -0.5 * (terms[6 * t + 2] + formWeight * terms[6 * t + 3]);
    scores.data[3 * t + 1] = -0.5 * (terms[6 * t + 4] + formWeight * terms[6 * t + 5]);
    scores.data[3 * t + 2] = nu ? constantSlope - 0.5 * (logKernel - (formWeight * form) / (nu - 2)) : 0;
  }
  return total;
}
