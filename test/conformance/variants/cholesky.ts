import type { Variant } from '../variants.js';

export const variants: Variant[] = [
  { model: { name: 'penalized-cholesky' } },
  { model: { name: 'penalized-cholesky', penalty: 'l2', tuning: 'gcv' } },
  { model: { name: 'cholesky-garch', permutations: 4 } },
  {
    model: {
      name: 'cholesky-garch',
      permutations: 3,
      statistic: 'median',
      variance: 'garch',
      regression: 'least-squares',
    },
  },
  { model: { name: 'cholesky-garch', order: 'bpa', varianceLags: 2, shockLags: 2 } },
  { model: { name: 'sparse-msv' } },
  { model: { name: 'sparse-msv', penalty: 'scad', lags: 4 } },
  { model: { name: 'sparse-msv', penalty: 'none', transition: 'full', noise: 'printed', correlation: 'returns' } },
];
