// Moves along directions in which the likelihood is flat. They change how fast the chain mixes, not where it goes.
import type { Random } from '../../numerics/random.js';
import { generalisedInverseGaussian } from '../../numerics/variates.js';
import type { Evidence } from './evidence.js';
import { tally, type FactorState, type Moments } from './state.js';

/**
 * Scores and loadings pin each other down, so plain Gibbs steps creep along the directions that leave their product as
 * it is. These moves draw exactly along them (Liu and Sabatti 2000, Generalised Gibbs sampler and multigrid Monte
 * Carlo for Bayesian computation): fₗ − c·gⱼ with bⱼ + c·bₗ, then fₗ/c with c·bₗ. The moments follow the scores.
 */
export function slideFactors(state: FactorState, { cross, square }: Moments, evidence: Evidence, random: Random): void {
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
      for (let g = 0; g < cross.rows; g++) cross.data[g * terms + l] -= c * cross.data[g * terms + j];
    }
    const order = (loaded.length - evidence.count) / 2;
    const c = Math.sqrt(generalisedInverseGaussian(random, order, products[l * terms + l], squares / slabVariances[l]));
    for (const g of loaded) beta[g * terms + l] *= c;
    for (let g = 0; g < cross.rows; g++) cross.data[g * terms + l] /= c;
    for (let i = 0; i < terms; i++) {
      products[l * terms + i] /= c;
      products[i * terms + l] /= c;
    }
  }
}
