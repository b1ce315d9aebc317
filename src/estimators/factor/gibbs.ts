// The Gibbs sampler of Carvalho (2006, §6.3) for x = Dh + Bf + ν, with the regressors h of appendix B.
import { cholesky, solveRows } from '../../numerics/cholesky.js';
import { identity, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { positiveNormal } from '../../numerics/variates.js';
import type { Evidence } from './evidence.js';
import type { Prior } from './options.js';
import { slideFactors, slidePairs } from './slides.js';
import { tally, type FactorState, type Moments } from './state.js';

export interface Sweep {
  /** E[F | rest] = [H X]·weights, under the parameters that the sweep began with. */
  weights: Matrix;
  /** Each loading's probability of not being 0, given the rest. */
  inclusion: Matrix;
}

/** f given x is N(VB′Ψ⁻¹(x − Dh), V), where V⁻¹ = I + B′Ψ⁻¹B = LL′. */
export function scoreWeights({ loadings, noise }: FactorState, regressors: number): { weights: Matrix; root: Matrix } {
  const { rows: members, cols: terms, data } = loadings;
  const factors = terms - regressors;
  const whitened = zeros(members, factors);
  for (let g = 0; g < members; g++)
    for (let j = 0; j < factors; j++) whitened.data[g * factors + j] = data[g * terms + regressors + j] / noise[g];
  const products = multiply(loadings, whitened, { a: true }).data;
  const precision = identity(factors);
  for (let i = 0; i < factors * factors; i++) precision.data[i] += products[regressors * factors + i];
  const pulls = zeros(regressors + members, factors);
  for (let i = 0; i < regressors * factors; i++) pulls.data[i] = -products[i];
  pulls.data.set(whitened.data, regressors * factors);
  const root = cholesky(precision);
  return { weights: solveRows(root, pulls, 'both'), root };
}

function drawMoments(evidence: Evidence, weights: Matrix, root: Matrix, random: Random): Moments {
  const { rows: data, regressors, blankRows } = evidence;
  const factors = weights.cols;
  const terms = regressors + factors;
  // On the blank rows the scores are noise alone, which Bartlett's triangle sums up in a row for each factor.
  const shocks = zeros(data.rows + Math.min(factors, blankRows), factors);
  shocks.data.set(random.normals(data.rows * factors));
  for (let i = 0; data.rows + i < shocks.rows; i++) {
    const row = (data.rows + i) * factors;
    shocks.data[row + i] = Math.sqrt(random.chiSquare(blankRows - i));
    for (let j = i + 1; j < factors; j++) shocks.data[row + j] = random.normal();
  }
  const spread = solveRows(root, shocks, 'upper').data;
  const means = multiply(data, weights).data;
  const values = zeros(shocks.rows, terms);
  for (let i = 0; i < shocks.rows; i++) {
    const observed = i < data.rows;
    for (let j = 0; observed && j < regressors; j++) values.data[i * terms + j] = data.data[i * data.cols + j];
    for (let j = 0; j < factors; j++)
      values.data[i * terms + regressors + j] = spread[i * factors + j] + (observed ? means[i * factors + j] : 0);
  }
  const observedValues = { rows: data.rows, cols: terms, data: values.data.subarray(0, data.rows * terms) };
  const cross = multiply(data, observedValues, { a: true }).data.subarray(regressors * terms);
  return {
    cross: { rows: data.cols - regressors, cols: terms, data: cross },
    square: multiply(values, values, { a: true }),
  };
}

/** Draws each loading (eqs. 6.11–6.14), then each ψ (6.22), and returns the inclusion probabilities. */
function updateMembers(state: FactorState, moments: Moments, evidence: Evidence, prior: Prior, random: Random): Matrix {
  const { loadings, noise, slabVariances, baseRates } = state;
  const { rows: members, cols: terms, data: beta } = loadings;
  const cross = moments.cross.data;
  const square = moments.square.data;
  const inclusion = zeros(members, terms);
  const against = baseRates.map((rate) => 1 / (rate * prior.inclusionMean) - 1);
  // X′G − βG′G: what the present loadings leave of the member's products with the terms.
  const rest = new Float64Array(terms);
  const move = (j: number, change: number): void => {
    for (let l = 0; l < terms; l++) rest[l] -= change * square[j * terms + l];
  };
  for (let g = 0; g < members; g++) {
    const row = g * terms;
    const founded = state.founders.indexOf(g);
    const last = founded < 0 ? terms - 1 : evidence.regressors + founded;
    for (let j = 0; j < terms; j++) rest[j] = cross[row + j];
    for (let j = 0; j < terms; j++) if (beta[row + j] !== 0) move(j, beta[row + j]);
    for (let j = 0; j <= last; j++) {
      const own = square[j * terms + j];
      const variance = 1 / (own / noise[g] + 1 / slabVariances[j]);
      const score = (rest[j] + own * beta[row + j]) / noise[g];
      const mean = variance * score;
      const deviation = Math.sqrt(variance);
      let probability = 1;
      let value = 0;
      if (founded >= 0 && j === last) value = positiveNormal(random, mean, deviation);
      else {
        const odds = against[j] * Math.sqrt(slabVariances[j] / variance) * Math.exp(-0.5 * mean * score);
        // A base rate that underflowed to 0 gives ∞ × 0.
        probability = 1 / (1 + odds) || 0;
        if (random.uniform() < probability) value = mean + deviation * random.normal();
      }
      inclusion.data[row + j] = probability;
      if (value !== beta[row + j]) move(j, value - beta[row + j]);
      beta[row + j] = value;
    }
    let squares = evidence.squares[g];
    for (let j = 0; j < terms; j++) squares -= beta[row + j] * (cross[row + j] + rest[j]);
    noise[g] =
      (prior.noiseScale + Math.max(0, squares)) / random.chiSquare(prior.noiseDegreesOfFreedom + evidence.count);
  }
  return inclusion;
}

/** Draws τ (eq. 6.20) and ρ (6.23). Of each π, ρ's conditional needs only whether it is 0 (6.16). */
function updateTerms(state: FactorState, regressors: number, prior: Prior, random: Random): void {
  const { loadings, slabVariances, baseRates, founders } = state;
  for (let j = 0; j < loadings.cols; j++) {
    const { loaded, squares } = tally(loadings, j);
    slabVariances[j] = (prior.loadingScale + squares) / random.chiSquare(prior.loadingDegreesOfFreedom + loaded);
    const factor = j - regressors;
    const free = loadings.rows - Math.max(0, Math.min(factor + 1, founders.length));
    const chosen = loaded - Number(factor >= 0 && factor < founders.length);
    const unlucky = (baseRates[j] * (1 - prior.inclusionMean)) / (1 - baseRates[j] * prior.inclusionMean);
    let eligible = chosen;
    for (let g = chosen; g < free; g++) eligible += Number(random.uniform() < unlucky);
    const { baseRate, baseRateWeight } = prior;
    baseRates[j] = random.beta(baseRateWeight * baseRate + eligible, baseRateWeight * (1 - baseRate) + free - eligible);
  }
}

/** One iteration, in place. */
export function sweep(state: FactorState, evidence: Evidence, prior: Prior, random: Random): Sweep {
  const { weights, root } = scoreWeights(state, evidence.regressors);
  const moments = drawMoments(evidence, weights, root, random);
  const inclusion = updateMembers(state, moments, evidence, prior, random);
  slideFactors(state, moments, evidence, random);
  // From here on the scores are integrated out: the next iteration begins by drawing them afresh.
  slidePairs(state, evidence.regressors, prior, random);
  updateTerms(state, evidence.regressors, prior, random);
  return { weights, inclusion };
}
