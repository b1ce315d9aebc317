import type { Variant } from '../variants.js';

export const variants: Variant[] = [
  { model: { name: 'penalized-cholesky' } },
  { model: { name: 'penalized-cholesky', penalty: 'l2', tuning: 'gcv' } },
];
