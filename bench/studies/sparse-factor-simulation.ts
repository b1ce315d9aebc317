import { mean, range } from '../../src/numerics/vector.js';
import { searchPathways, type PathwayRun } from '../lib/sparse-factors.js';
import type { Findings, Study } from '../lib/study.js';

const RUNS = 10;
/** The final chains decide nothing that is counted here. */
const SHORT = { iterations: 40 };
const THESIS = { ...SHORT, robust: false, minAssetsPerFactor: 5, assetsPerStep: 10, maxAssets: 100 };

const DESIGNS: [name: string, paper: string[], options: (start: string[]) => object][] = [
  [
    'The thesis’s settings, auxiliary chain',
    ['100 of 100', '92 of 100'],
    (startingAssets) => ({ ...THESIS, startingAssets, screening: 'sampler' }),
  ],
  ['The thesis’s settings, shortcut', ['100 of 100', '88 of 100'], (startingAssets) => ({ ...THESIS, startingAssets })],
  ['Defaults, from all 200 variables', ['', ''], () => SHORT],
];

async function run(): Promise<Findings[]> {
  const rows: Findings['rows'] = [];
  for (const [name, paper, options] of DESIGNS) {
    const runs: PathwayRun[] = [];
    for (const seed of range(RUNS)) runs.push(await searchPathways(seed + 1, options));
    const count = (holds: (run: PathwayRun) => boolean): string => `${runs.filter(holds).length} of ${RUNS}`;
    const strangers = mean(runs.map((one) => one.strangers)).toFixed(1);
    rows.push([
      name,
      paper[0],
      count((one) => one.factors === 7),
      paper[1],
      count((one) => one.missed === 0),
      strangers,
    ]);
  }
  const header = [
    'Search',
    'Thesis: 7 factors',
    'Ours',
    'Thesis: all 93 variables',
    'Ours',
    'Ours: other variables kept',
  ];
  return [{ header, rows }];
}

export const study: Study = {
  id: 'sparse-factor-simulation',
  title: 'Carvalho 2006, §6.5.1: finding seven sparse factors',
  method:
    'Each run has 100 fresh rows of 200 variables, 93 of which load on 7 factors. The thesis shows its loadings only as a picture, so ours follow its description.',
  reading:
    'With the thesis’s settings, under either way of screening, all 10 runs find 7 factors and all 93 variables, and keep 0.2 to 0.7 other variables on average. The defaults find as much, but keep 3.1 others. The thesis finds the factors in all of its 100 runs, and every variable in 88 to 92. The counts compare only loosely, since our weakest variables are easier to find.',
  omit: ['Search'],
  run,
};
