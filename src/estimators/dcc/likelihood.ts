// The correlation stage's likelihood: the density of the standardised residuals zₜ, whose covariance is Rₜ.
import { LOG_TWO_PI, studentLogConstant, studentLogConstantSlope } from '../../numerics/distributions.js';
import { columnMeans, type Matrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { kernels, type Workspace } from '../../numerics/workspace.js';

/** `TERMS` values a day: log|R| and z′R⁻¹z, then both differentiated by a, by b and, if there is an N̄, by g. */
export type DailyTerms = (a: number, b: number, g?: number) => Float64Array;

export const TERMS = kernels.DCC_TERMS.value;
const [BY_A, BY_B, BY_G] = [kernels.DCC_BY_A.value, kernels.DCC_BY_B.value, kernels.DCC_BY_G.value];

/** All live in the kernels' memory. */
export interface CorrelationData {
  residuals: Matrix;
  target: Matrix;
  /** N̄, for the asymmetric model. */
  negativeTarget?: Matrix;
}

export function loadCorrelationData(
  space: Workspace,
  residuals: Matrix,
  target: Matrix,
  negativeTarget?: Matrix,
): CorrelationData {
  const load = (matrix: Matrix): Matrix => ({ ...matrix, data: space.copy(matrix.data) });
  return { residuals: load(residuals), target: load(target), negativeTarget: negativeTarget && load(negativeTarget) };
}

/** The arguments with which both kernels begin. */
function leadingArguments({
  residuals,
  target,
  negativeTarget,
}: CorrelationData): [number, number, number, number, number] {
  const { rows, cols, data } = residuals;
  return [data.byteOffset, rows, cols, target.data.byteOffset, negativeTarget?.data.byteOffset ?? 0];
}

export function fullTerms(space: Workspace, data: CorrelationData): DailyTerms {
  const scratch = space.zeros(kernels.dccFullScratch(data.target.cols, !!data.negativeTarget));
  const terms = space.zeros(TERMS * data.residuals.rows);
  return (a, b, g = 0) => {
    kernels.dccFullTerms(...leadingArguments(data), a, b, g, scratch.byteOffset, terms.byteOffset);
    return terms;
  };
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
  const scratch = space.zeros(kernels.dccPairScratch(size, pairs));
  const daily = space.zeros(TERMS * data.residuals.rows);
  const terms: DailyTerms = (a, b, g = 0) => {
    kernels.dccPairTerms(
      ...leadingArguments(data),
      a,
      b,
      g,
      list.byteOffset,
      pairs,
      scratch.byteOffset,
      daily.byteOffset,
    );
    return daily;
  };
  return { terms, pairs };
}

/**
 * The log-likelihood of the terms, normal or with ν Student-t. Each day's gradient by (a, b, ν) goes into `scores`, and
 * that by g into a fourth column if it has one.
 */
export function sumTerms(terms: Float64Array, dimension: number, nu: number | undefined, scores: Matrix): number {
  const constant = nu ? studentLogConstant(dimension, nu) : -0.5 * dimension * LOG_TWO_PI;
  const constantSlope = nu ? studentLogConstantSlope(dimension, nu) : 0;
  const width = scores.cols;
  const slopeAt = (pair: number, formWeight: number): number => -0.5 * (terms[pair] + formWeight * terms[pair + 1]);
  let total = 0;
  for (let t = 0; t < scores.rows; t++) {
    const form = terms[TERMS * t + 1];
    const logKernel = nu ? Math.log1p(form / (nu - 2)) : 0;
    const formWeight = nu ? (nu + dimension) / (nu - 2 + form) : 1;
    total += constant - 0.5 * (terms[TERMS * t] + (nu ? (nu + dimension) * logKernel : form));
    scores.data[width * t] = slopeAt(TERMS * t + BY_A, formWeight);
    scores.data[width * t + 1] = slopeAt(TERMS * t + BY_B, formWeight);
    scores.data[width * t + 2] = nu ? constantSlope - 0.5 * (logKernel - (formWeight * form) / (nu - 2)) : 0;
    if (width > 3) scores.data[width * t + 3] = slopeAt(TERMS * t + BY_G, formWeight);
  }
  return total;
}
