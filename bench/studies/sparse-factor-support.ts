import { simulateFactors, simulateNearPair } from '../../harness/simulate-factors.js';
import type { Panel } from '../../src/core/panel.js';
import { buildMatrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';
import { cut, dow, loadPanel, stocks } from '../lib/data.js';
import { span } from '../lib/span.js';
import { fitFactors, type FactorFit } from '../lib/sparse-factors.js';
import type { Findings, Study } from '../lib/study.js';

const market = buildMatrix(10, 1, () => 0.6);
const DESIGNS: [label: string, fits: number, panel: (seed: number) => Panel | Promise<Panel>][] = [
  ['planted: a market', 10, (seed) => simulateFactors(1000, market, Array(10).fill(0.64), Random.fromSeed(seed)).panel],
  ['planted: a market and a near pair', 10, (seed) => simulateNearPair(1000, Random.fromSeed(seed))],
  ['Dow 10', 4, () => dow(10)],
  ['Dow 30', 4, () => dow(30)],
  ['23 euro rates, last 2,000 rows', 4, async () => cut(await loadPanel('exrates'), { from: -2000 })],
  ['49 industries', 2, () => loadPanel('ff49_daily')],
  ['Stocks 60', 2, () => stocks(60)],
];

const counts = (values: number[]): string => span(values.map(Math.floor), String);

/** The fewest assets, the founder among them, that load on any one factor. */
function leastSupport({ parameters: { factors, inclusionProbabilities } }: FactorFit): number {
  return Math.min(...range(factors).map((j) => inclusionProbabilities.filter((row) => row[j] > 0.95).length));
}

async function run(): Promise<Findings[]> {
  const rows: Findings['rows'] = [];
  for (const [label, count, panel] of DESIGNS) {
    const fits: FactorFit[] = [];
    for (const seed of range(count)) fits.push(await fitFactors(await panel(seed + 1), {}, seed + 1));
    const tally = (holds: (fit: FactorFit) => unknown): string => `${fits.filter(holds).length} of ${count}`;
    const draws = (diagnostics: unknown): number =>
      (diagnostics as { minEffectiveSampleSize: number }).minEffectiveSampleSize;
    rows.push([
      label,
      counts(fits.map(({ parameters }) => parameters.factors)),
      tally((fit) => leastSupport(fit) < 2),
      tally(({ fitted }) => fitted.diagnostics.converged),
      counts(fits.map(({ fitted }) => draws(fitted.diagnostics.covariance))),
      tally(({ fitted }) => fitted.diagnostics.loadingsConverged),
      counts(fits.map(({ fitted }) => draws(fitted.diagnostics))),
    ]);
  }
  const header = [
    'panel',
    'factors',
    'a factor with its founder alone',
    'covariance converged',
    'its fewest effective draws',
    'loadings converged',
    'their fewest effective draws',
  ];
  return [{ header, rows }];
}

export const study: Study = {
  id: 'sparse-factor-support',
  title: 'Sparse factors: support and convergence',
  method: 'The default `sparse-factor` runs under several seeds. The planted panels have 1,000 rows of 10 assets.',
  reading:
    'No fit keeps a factor on which only its founder loads. The covariance converges long before the loadings, which chains trade slowly among small overlapping factors.',
  omit: ['a factor with its founder alone', 'its fewest effective draws', 'their fewest effective draws'],
  run,
};
