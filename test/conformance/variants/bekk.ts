import type { Variant } from '../variants.js';

export const variants: Variant[] = [
  { model: { name: 'bekk' } },
  { model: { name: 'bekk', form: 'scalar', distribution: 'student', varianceTargeting: true, standardErrors: true } },
  { model: { name: 'sparse-bekk' } },
  { model: { name: 'sparse-bekk', lambdaCount: 3, lambdaRatio: 0.5 } },
  { model: { name: 'bmdc', particles: 150, filters: 2, distribution: 'student' } },
  { model: { name: 'bmdc', particles: 60, method: 'printed' } },
];
