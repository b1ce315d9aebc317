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
    'No asset passes volatility to another. Samples have 2,000 rows. “Rejected” counts the fits that warn `bekk-rejected`: in each, some edge had passed BEKK’s own tests.',
  reading:
    'In all, 2 of 110 samples keep a false edge. That is above the nominal 1% only for three assets on one factor.',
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
