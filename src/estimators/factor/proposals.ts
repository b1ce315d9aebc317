// What the search might add: starting loadings for a new factor, and the assets outside that share in the present ones.
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { inverse } from '../../numerics/cholesky.js';
import {
  buildMatrix,
  column,
  diagonal,
  multiplyVector,
  rowView,
  submatrix,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { gram, multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { dot, maxAbs, range } from '../../numerics/vector.js';
import { runSampler, type Estimate } from './estimate.js';
import { gatherEvidence, observe, type Evidence, type Observations } from './evidence.js';
import type { Plan } from './options.js';
import { scoreWeights } from './scores.js';

/** Entries of a direction below this share of its largest are set to 0. */
const CUT = 0.3;

/**
 * Sparse directions b along which Σ + bb′ would fit better, the most promising first. The likelihood's slope is
 * b′(PSP − P)b for P = Σ⁻¹, and truncated power iteration finds its peaks. From b = 0 a chain would wait long for one.
 */
export function* seedFactors(evidence: Evidence, covariance: Matrix): Generator<Float64Array> {
  const precision = inverse(covariance);
  const scatter = gram(multiply(evidence.rows, precision), 1 / evidence.count);
  const own = range(covariance.cols).slice(evidence.regressors);
  const scales = diagonal(submatrix(precision, own, own)).map((value) => 1 / Math.sqrt(value));
  const slope = buildMatrix(own.length, own.length, (g, h) => {
    const at = own[g] * covariance.cols + own[h];
    return g === h ? 0 : (scatter.data[at] - precision.data[at]) * scales[g] * scales[h];
  });
  const strength = own.map((_, g) => rowView(slope, g).reduce((total, value) => total + value ** 4, 0));
  const used = new Set<number>();
  for (const first of range(own.length).sort((g, h) => strength[h] - strength[g])) {
    if (used.has(first)) continue;
    // Without a shift, iteration would oscillate between the two members of a pair.
    const shift = maxAbs(rowView(slope, first));
    if (shift === 0) return;
    let direction: Float64Array = new Float64Array(own.length);
    direction[first] = 1;
    for (let step = 0; step < 10; step++) {
      const before = direction;
      const next = multiplyVector(slope, before).map((value, g) => value + shift * before[g]);
      const cut = CUT * maxAbs(next);
      const kept = next.map((value) => (Math.abs(value) < cut ? 0 : value));
      const length = Math.sqrt(dot(kept, kept));
      direction = kept.map((value) => value / length);
    }
    direction.forEach((value, g) => value !== 0 && used.add(g));
    const gain = dot(direction, multiplyVector(slope, direction));
    if (gain > 0) yield direction.map((value, g) => value * Math.sqrt(gain) * scales[g]);
  }
}

/** The regressors' values and the factors' estimated scores, side by side. `columns` are those of [H X]. */
export function termValues(rows: Matrix, columns: number[], estimate: Estimate): Matrix {
  const { loadings } = estimate;
  const regressors = columns.length - loadings.rows;
  const weights = scoreWeights(estimate, regressors);
  const scores = multiply(submatrix(rows, range(rows.rows), columns), weights);
  return buildMatrix(rows.rows, loadings.cols, (t, j) =>
    j < regressors ? rows.data[t * rows.cols + columns[j]] : scores.data[t * scores.cols + j - regressors],
  );
}

/** Eqs. 6.26–6.30: each outsider's inclusion probability on each term, from a regression on that term alone. */
export function screenByShortcut(outsiders: Matrix, terms: Matrix, estimate: Estimate, plan: Plan): Matrix {
  const { baseRate, baseRateWeight, inclusionMean, noiseScale, noiseDegreesOfFreedom } = plan.prior;
  const cross = multiply(outsiders, terms, { a: true });
  const termSquares = diagonal(gram(terms));
  const squares = range(outsiders.cols).map((g) => column(outsiders, g).reduce((total, x) => total + x * x, 0));
  const rates = range(terms.cols).map((j) => {
    const loaded = column(estimate.inclusion, j).filter((probability) => probability > plan.threshold).length;
    const free = estimate.inclusion.rows - Math.max(0, j + 1 - plan.regressors.length);
    const pseudo = baseRateWeight + outsiders.cols;
    return (inclusionMean * (baseRate * pseudo + loaded)) / (pseudo + free);
  });
  return buildMatrix(outsiders.cols, terms.cols, (g, j) => {
    const product = cross.data[g * terms.cols + j];
    const residual = Math.max(0, squares[g] - (product * product) / termSquares[j]);
    const noise = (residual + noiseScale) / (outsiders.rows + noiseDegreesOfFreedom - 1);
    const slab = estimate.slabVariances[j];
    const variance = 1 / (1 / slab + termSquares[j] / noise);
    const nullRatio = Math.sqrt(slab / variance) * Math.exp(-0.5 * variance * (product / noise) ** 2);
    // A factor without a single loading has scores of 0.
    return rates[j] / (rates[j] + (1 - rates[j]) * nullRatio) || 0;
  });
}

/** The same probabilities from a chain in which the terms are observed regressors. */
export function screenBySampler(outsiders: Matrix, terms: Matrix, plan: Plan, random: Random): Matrix {
  const joined = buildMatrix(terms.rows, terms.cols + outsiders.cols, (t, j) =>
    j < terms.cols ? terms.data[t * terms.cols + j] : outsiders.data[t * outsiders.cols + j - terms.cols],
  );
  const observations: Observations = observe(joined, false);
  const evidence = gatherEvidence(observations, range(terms.cols), range(joined.cols).slice(terms.cols));
  const state = {
    loadings: zeros(outsiders.cols, terms.cols),
    noise: new Float64Array(outsiders.cols).fill(1),
    slabVariances: new Float64Array(terms.cols).fill(1),
    baseRates: new Float64Array(terms.cols).fill(0.5),
    founders: [],
  };
  return runSampler(state, evidence, plan.prior, plan.searchIterations, random).inclusion;
}
