import type { Variant } from '../variants.js';

export const variants: Variant[] = [
  { model: { name: 'o-garch' } },
  { model: { name: 'o-garch', factors: 1 } },
  { model: { name: 'o-garch', distribution: 'student' } },
  { model: { name: 'dcc', factors: 1, distribution: 'student', jointMean: true, standardErrors: true } },
];
