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
    '100 rows of 200 variables, 93 of which load on 7 factors. The thesis shows its loadings only as a picture, so ours ' +
    'follow its description: a main factor of 45 variables, three of 16 that half overlap it, and three of 13 that share ' +
    '5 with it. Loadings are ±0.6 to 1.2, the zeros have noise of 0.02 added, and noise variances are 0.2 to 0.6. The ' +
    'search starts from one factor, 7 variables of the main factor and 3 unrelated ones. Each run has fresh data, where ' +
    'the thesis varies only the start',
  reading:
    'The counts compare only loosely. Our weakest variables are easier to find than those that the thesis misses, with 11–13% of their variance explained. But three of our factors share only five variables with the main one, the least that its settings accept.',
  run,
};
