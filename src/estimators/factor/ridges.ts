// Of a factor with two strong assets, the data know little but β₁β₂ and each β² + ψ. Given its scores those are all
// pinned down, so Gibbs steps creep along that ridge. These Metropolis steps travel it with the scores integrated out.
import type { Random } from '../../numerics/random.js';
import { dot, range, sum } from '../../numerics/vector.js';
import type { Evidence } from './evidence.js';
import type { Prior } from './options.js';
import { tally, type FactorState, type Moments } from './state.js';

/** A factor with more assets than this has no ridge worth the cost. */
const MOST_LOADED = 24;
const STEPS = 4;

/** The cross-products of the loaded members' residuals from every term but j. */
function residualProducts(
  state: FactorState,
  moments: Moments,
  evidence: Evidence,
  loaded: number[],
  j: number,
): Float64Array {
  const { cols: terms, data: beta } = state.loadings;
  const { products, regressors } = evidence;
  const [cross, square] = [moments.cross.data, moments.square.data];
  const count = loaded.length;
  const result = new Float64Array(count * count);
  // G′r, for one member's residual r.
  const rest = new Float64Array(terms);
  for (let a = 0; a < count; a++) {
    const own = loaded[a] * terms;
    for (let l = 0; l < terms; l++) rest[l] = cross[own + l];
    for (let l = 0; l < terms; l++)
      if (l !== j && beta[own + l] !== 0)
        for (let i = 0; i < terms; i++) rest[i] -= beta[own + l] * square[l * terms + i];
    for (let b = 0; b <= a; b++) {
      const other = loaded[b] * terms;
      let product = products.data[(regressors + loaded[a]) * products.cols + regressors + loaded[b]];
      for (let l = 0; l < terms; l++)
        if (l !== j) product -= beta[own + l] * cross[other + l] + beta[other + l] * rest[l];
      result[a * count + b] = result[b * count + a] = product;
    }
  }
  return result;
}

/** A factor's loadings that are not 0, and their members' ψ. */
interface Column {
  loadings: Float64Array;
  noise: Float64Array;
}

/** Up to a constant, for residuals of covariance ββ′ + Ψ with these cross-products. */
function logPosterior(
  { loadings, noise }: Column,
  products: Float64Array,
  rows: number,
  slabVariance: number,
  prior: Prior,
): number {
  const count = loadings.length;
  let [strength, explained, total] = [1, 0, 0];
  for (let a = 0; a < count; a++) {
    if (!(noise[a] > 0)) return -Infinity;
    const pull = loadings[a] / noise[a];
    let inner = 0;
    for (let b = 0; b < a; b++) inner += (products[a * count + b] * loadings[b]) / noise[b];
    strength += pull * loadings[a];
    explained += pull * (2 * inner + products[a * count + a] * pull);
    total +=
      (rows + prior.noiseDegreesOfFreedom + 2) * Math.log(noise[a]) +
      (products[a * count + a] + prior.noiseScale) / noise[a];
  }
  return -(total + rows * Math.log(strength) - explained / strength + dot(loadings, loadings) / slabVariance) / 2;
}

/**
 * One loading is multiplied by c and the m − 1 others are divided by it, and each ψ keeps its β² + ψ. The Jacobian is
 * c^(2 − m). That one loading is drawn by the share of β² in β² + ψ.
 */
function walkRidge(start: Column, density: (column: Column) => number, random: Random): Column {
  const count = start.loadings.length;
  const totals = start.loadings.map((loading, a) => loading * loading + start.noise[a]);
  const sharesOf = ({ loadings }: Column): Float64Array =>
    loadings.map((loading, a) => (loading * loading) / totals[a]);
  let [present, presentDensity, shares] = [start, density(start), sharesOf(start)];
  for (let step = 0; step < STEPS; step++) {
    const anchor = random.categorical(shares);
    const logFactor = (step % 2 === 0 ? 0.3 : 0.08) * random.normal();
    const c = Math.exp(logFactor);
    const loadings = present.loadings.map((loading, a) => (a === anchor ? loading * c : loading / c));
    const proposed = { loadings, noise: totals.map((total, a) => total - loadings[a] * loadings[a]) };
    const [proposedDensity, proposedShares] = [density(proposed), sharesOf(proposed)];
    const reverse = (c * c * sum(shares)) / sum(proposedShares);
    if (!(Math.log(random.uniform() / reverse) < proposedDensity - presentDensity + (2 - count) * logFactor)) continue;
    [present, presentDensity, shares] = [proposed, proposedDensity, proposedShares];
  }
  return present;
}

/**
 * Moves factors that have no asset in common, the small ones most often. A moved factor's scores are out of date, which
 * matters only to its own assets.
 */
export function walkRidges(
  state: FactorState,
  moments: Moments,
  evidence: Evidence,
  prior: Prior,
  random: Random,
): void {
  const { loadings, noise, slabVariances } = state;
  const { cols: terms, data: beta } = loadings;
  const factors = range(terms)
    .slice(evidence.regressors)
    .map((j) => ({ j, loaded: tally(loadings, j).loaded }))
    .filter(({ loaded }) => loaded.length > 0 && loaded.length <= MOST_LOADED)
    .map((factor) => ({ ...factor, turn: factor.loaded.length * random.uniform() }))
    .sort((first, second) => first.turn - second.turn);
  const moved = new Set<number>();
  for (const { j, loaded } of factors) {
    if (loaded.some((g) => moved.has(g))) continue;
    const products = residualProducts(state, moments, evidence, loaded, j);
    const start = { loadings: new Float64Array(loaded.length), noise: new Float64Array(loaded.length) };
    loaded.forEach((g, a) => {
      start.loadings[a] = beta[g * terms + j];
      start.noise[a] = noise[g];
    });
    const end = walkRidge(
      start,
      (column) => logPosterior(column, products, evidence.count, slabVariances[j], prior),
      random,
    );
    loaded.forEach((g, a) => {
      beta[g * terms + j] = end.loadings[a];
      noise[g] = end.noise[a];
      moved.add(g);
    });
  }
}
