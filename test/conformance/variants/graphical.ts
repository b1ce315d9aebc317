import type { Variant } from '../variants.js';

export const variants: Variant[] = [
  { model: { name: 'graphical', iterations: 300, draws: 50 } },
  { model: { name: 'graphical', search: 'metropolis', iterations: 50, estimate: 'best', draws: 50 } },
  { model: { name: 'graphical', graphs: 'unrestricted', start: 'empty', iterations: 30, draws: 50 } },
];
