// The sequential likelihood of eq. 5.20. A hyper-t density is a ratio of the determinants of δSₜ₋₁ and Sₜ, so for k
// variables the product over time leaves a constant, the two ends, and −½(1 − δ)bₜ log|Sₜ| for the rows between.
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { logGamma } from '../../../numerics/distributions.js';
import { buildMatrix, combine, rowView, zeros, type Matrix } from '../../../numerics/matrix.js';
import { gram } from '../../../numerics/product.js';
import { range } from '../../../numerics/vector.js';
import { LANES, type DiscountedPath, type Evidence } from '../wishart/evidence.js';
import {
  initialPosterior,
  updateStateInPlace,
  type Discounts,
  type DlmPrior,
  type Posterior,
  type Regression,
} from './recursion.js';

/** S after rows [from, to), given S before them. */
function advance(scatter: Matrix, errors: Matrix, from: number, to: number, discount: number): Matrix {
  const { cols, data } = errors;
  const roots = range(to - from).map((t) => discount ** ((to - from - 1 - t) / 2));
  const weighted = buildMatrix(to - from, cols, (t, j) => roots[t] * data[(from + t) * cols + j]);
  return to > from ? combine(discount ** (to - from), scatter, 1, gram(weighted)) : scatter;
}

/** Cuts the rows into one stretch for each lane. Also returns S after the last row. */
function layOut(first: Matrix, errors: Matrix, freedoms: number[], discount: number): [DiscountedPath, Matrix] {
  const { rows, cols } = errors;
  const length = Math.ceil(rows / LANES);
  const path = {
    discount,
    errors: new Float64Array(LANES * length * cols),
    weights: new Float64Array(LANES * length),
    starts: new Float64Array(LANES * cols * cols),
  };
  let scatter = first;
  for (let lane = 0; lane < LANES; lane++) {
    const [from, to] = [lane, lane + 1].map((edge) => Math.min(rows, edge * length));
    for (let k = 0; k < cols * cols; k++) path.starts[LANES * k + lane] = scatter.data[k];
    for (let t = from; t < to; t++) {
      if (t < rows - 1) path.weights[LANES * (t - from) + lane] = (-(1 - discount) * freedoms[t + 1]) / 2;
      for (let j = 0; j < cols; j++) path.errors[LANES * (j * length + t - from) + lane] = errors.data[t * cols + j];
    }
    scatter = advance(scatter, errors, from, to, discount);
  }
  return [path, scatter];
}

/** All that does not depend on the determinants, for 0 … `largest` variables. `freedoms` are b₀, b₁, … */
function constantsFor(
  largest: number,
  freedoms: number[],
  logInflation: number,
  scale: number,
  discount: number,
): Float64Array {
  const constants = new Float64Array(largest + 1);
  for (const freedom of freedoms.slice(0, -1)) {
    const b = discount * freedom;
    const base = logGamma(b / 2);
    for (let k = 1; k <= largest; k++)
      constants[k] += logGamma((b + k) / 2) - base + (k / 2) * ((b + k - 1) * Math.log(discount) - Math.log(Math.PI));
  }
  return constants.map(
    (value, k) => value + (k / 2) * ((discount * freedoms[0] + k - 1) * Math.log(scale) - logInflation),
  );
}

/** Filters all rows. The evidence serves every decomposable graph with cliques of up to `largest` responses. */
export function filterRows(
  returns: Matrix,
  regression: Regression,
  prior: DlmPrior,
  { stateDiscount, varianceDiscount }: Discounts,
  largest: number = regression.responses.length,
): { posterior: Posterior; evidence: Evidence } {
  const posterior = initialPosterior(regression, prior);
  const errors = zeros(returns.rows, regression.responses.length);
  const freedoms = [prior.degreesOfFreedom];
  let logInflation = 0;
  for (let t = 0; t < returns.rows; t++) {
    const { error, inflation } = updateStateInPlace(posterior, regression, rowView(returns, t), stateDiscount);
    errors.data.set(error, t * errors.cols);
    logInflation += Math.log(inflation);
    freedoms.push(varianceDiscount * freedoms[t] + 1);
  }
  const [path, scatter] = layOut(posterior.scatter, errors, freedoms, varianceDiscount);
  const wishart = { degreesOfFreedom: freedoms[returns.rows], scatter };
  const constants = constantsFor(largest, freedoms, logInflation, prior.scale, varianceDiscount);
  return {
    posterior: { ...posterior, ...wishart },
    evidence: { ...wishart, constants, path: varianceDiscount < 1 ? path : undefined },
  };
}
