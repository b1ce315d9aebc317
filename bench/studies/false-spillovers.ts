import { edgesWithoutBekk, type NoSpillover } from '../../harness/simulate-bekk.js';
import { range } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const TRUTHS: [label: string, samples: number, truth: NoSpillover][] = [
  ['own GARCH, correlation 0.7', 20, { assets: 3, correlation: 0.7 }],
  ['the same', 20, { assets: 6, correlation: 0.7 }],
  ['the same, Student-t (ν = 5)', 10, { assets: 10, correlation: 0.7, degreesOfFreedom: 5 }],
  ['a GARCH factor', 20, { assets: 3, correlation: 0, factor: 'only' }],
  ['the same', 20, { assets: 6, correlation: 0, factor: 'only' }],
  ['a GARCH factor and own GARCH', 20, { assets: 6, correlation: 0, factor: 'also' }],
];

export const study: Study = {
  id: 'false-spillovers',
  title: 'Sparse BEKK where the truth is no BEKK',
  method:
    'Each sample has 2,000 rows of 3 to 10 assets, with their own GARCH, a GARCH factor, or both. No asset passes volatility to another.',
  reading:
    'In 62 of 110 samples some edge passes BEKK’s own tests, and the fit warns `bekk-rejected`. Two samples keep a false edge. Both are among the 20 with three assets on one factor, which is above the nominal 1%.',
  omit: ['Truth'],
  async run() {
    const rows: Findings['rows'] = [];
    for (const [label, samples, truth] of TRUTHS) {
      const fits: Awaited<ReturnType<typeof edgesWithoutBekk>>[] = [];
      for (const seed of range(samples)) fits.push(await edgesWithoutBekk(truth, 2000, 100 + seed));
      const wrong = fits.filter(({ edges }) => edges.length > 0).length;
      rows.push([label, truth.assets, `${wrong} of ${samples}`, fits.filter(({ rejected }) => rejected).length]);
    }
    return [{ header: ['Truth', 'Assets', 'With an edge', 'Rejected'], rows }];
  },
};
