import type { Variant } from '../variants.js';

const quickSearch = { name: 'sparse-factor', iterations: 100, searchIterations: 60 };

export const variants: Variant[] = [
  { model: { name: 'bayesian-cholesky', iterations: 80, particles: 64 } },
  { model: { name: 'bayesian-cholesky', iterations: 40, chains: 1, particles: 32, target: 'sample' } },
  { model: quickSearch },
  { model: { ...quickSearch, regressors: ['A2'], startingAssets: ['A1', 'A3'], screening: 'sampler' } },
];
