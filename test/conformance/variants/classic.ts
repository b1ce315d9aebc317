import type { Variant } from '../variants.js';

export const variants: Variant[] = [
  { model: { name: 'ledoit-wolf' } },
  { model: { name: 'ledoit-wolf', target: 'constant-correlation' } },
  { model: { name: 'ledoit-wolf', target: 'single-factor' } },
  { model: { name: 'ccc' } },
  { model: { name: 'ccc', distribution: 'student', jointMean: true, standardErrors: true } },
  { model: { name: 'dcc' } },
  { model: { name: 'dcc', distribution: 'student', standardErrors: true } },
  { model: { name: 'dcc', likelihood: 'composite', target: 'qis', distribution: 'student' } },
  { model: { name: 'dcc', margins: 'gjr', asymmetric: true, standardErrors: true } },
];
