// Moves along directions in which the likelihood is flat. They change how fast the chain mixes, not where it goes.
import type { Random } from '../../numerics/random.js';
import { generalisedInverseGaussian } from '../../numerics/variates.js';
import type { Evidence } from './evidence.js';
import type { Prior } from './options.js';
import { tally, type FactorState, type Moments } from './state.js';

/**
 * Scores and loadings pin each other down, so plain Gibbs steps creep along the directions that leave their product as
 * it is. These moves draw exactly along them (Liu and Sabatti 2000): fₗ − c·gⱼ with bⱼ + c·bₗ, then fₗ/c with c·bₗ.
 */
export function slideFactors(state: FactorState, { square }: Moments, evidence: Evidence, random: Random): void {
  const { loadings, slabVariances, founders } = state;
  const { cols: terms, data: beta } = loadings;
  const products = square.data;
  for (let l = evidence.regressors; l < terms; l++) {
    const { loaded, squares } = tally(loadings, l);
    if (loaded.length === 0) continue;
    for (let j = 0; j < terms; j++) {
      // The move must leave j's zeros alone, and its founder, whose sign is bound.
      if (j === l || loaded.some((g) => beta[g * terms + j] === 0 || g === founders[j - evidence.regressors])) continue;
      let overlap = 0;
      for (const g of loaded) overlap += beta[g * terms + j] * beta[g * terms + l];
      const precision = products[j * terms + j] + squares / slabVariances[j];
      const c =
        (products[j * terms + l] - overlap / slabVariances[j]) / precision + random.normal() / Math.sqrt(precision);
      for (const g of loaded) beta[g * terms + j] += c * beta[g * terms + l];
      for (let i = 0; i < terms; i++) products[l * terms + i] -= c * products[j * terms + i];
      for (let i = 0; i < terms; i++) products[i * terms + l] -= c * products[i * terms + j];
    }
    const order = (loaded.length - evidence.count) / 2;
    const c = Math.sqrt(generalisedInverseGaussian(random, order, products[l * terms + l], squares / slabVariances[l]));
    for (const g of loaded) beta[g * terms + l] *= c;
    for (let i = 0; i < terms; i++) {
      products[l * terms + i] /= c;
      products[i * terms + l] /= c;
    }
  }
}

/**
 * Of a factor with two assets the data know only β₁β₂ and each β² + ψ. A Metropolis step to (cβ₁, β₂/c) keeps those and
 * has Jacobian 1, so the priors alone decide it.
 */
export function slidePairs(state: FactorState, regressors: number, prior: Prior, random: Random): void {
  const { loadings, noise, slabVariances } = state;
  const { cols: terms, data: beta } = loadings;
  for (let j = regressors; j < terms; j++) {
    const { loaded } = tally(loadings, j);
    if (loaded.length !== 2) continue;
    const logPrior = (loading: number, psi: number): number =>
      -(loading ** 2 / slabVariances[j] + (prior.noiseDegreesOfFreedom + 2) * Math.log(psi) + prior.noiseScale / psi) /
      2;
    const c = Math.exp(0.4 * random.normal());
    const moved = loaded.map((g, i) => {
      const old = beta[g * terms + j];
      const loading = i === 0 ? old * c : old / c;
      const psi = noise[g] + old ** 2 - loading ** 2;
      return { g, loading, psi, gain: psi > 0 ? logPrior(loading, psi) - logPrior(old, noise[g]) : -Infinity };
    });
    if (!(Math.log(random.uniform()) < moved[0].gain + moved[1].gain)) continue;
    for (const { g, loading, psi } of moved) [beta[g * terms + j], noise[g]] = [loading, psi];
  }
}
