import type { Variant } from '../variants.js';

export const variants: Variant[] = [
  { model: { name: 'graphical', iterations: 300, chains: 4, draws: 50 } },
  { model: { name: 'graphical', factors: 1, iterations: 100, chains: 2, draws: 50 } },
  { model: { name: 'graphical', search: 'metropolis', iterations: 50, estimate: 'best', draws: 50 } },
  { model: { name: 'graphical', graphs: 'unrestricted', start: 'empty', iterations: 15, chains: 2, draws: 50 } },
  { model: { name: 'graphical-dlm', iterations: 100, chains: 2 }, learnsFromPortfolio: true },
  {
    model: {
      name: 'graphical-dlm',
      graph: 'full',
      tuning: 'density',
      stateDiscount: 0.98,
      smoothing: 5,
      calibrate: false,
    },
  },
  {
    model: { name: 'graphical-dlm', graph: [['A2', 'A3']], regressors: ['A1'], varianceDiscount: 0.97, smoothing: 5 },
    learnsFromPortfolio: true,
  },
];
