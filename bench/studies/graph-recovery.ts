import { backtestLocally } from '../../harness/backtest.js';
import { fitLocally } from '../../harness/fit.js';
import {
  addMarket,
  countEdges,
  minVarianceCoverage,
  PLANTED,
  simulateGraph,
  trueCovariance,
  type Pairs,
} from '../../harness/graphs.js';
import type { Matrix } from '../../src/numerics/matrix.js';
import { mean, range } from '../../src/numerics/vector.js';
import { stocks } from '../lib/data.js';
import type { Findings, Study } from '../lib/study.js';

const SAMPLES = 10;
const ASSETS = 40;
const ROWS = 1000;
const DESIGNS: [label: string, pairs: Pairs, market: boolean, factors: number][] = [
  ['a graph', PLANTED.decomposable.pairs, false, 0],
  ['nothing', [], false, 0],
  ['a graph and a market', PLANTED.decomposable.pairs, true, 1],
  ['a market', [], true, 1],
  ['a market', [], true, 0],
];

async function recover([label, pairs, market, factors]: (typeof DESIGNS)[number]): Promise<Findings['rows'][number]> {
  const runs = [];
  for (const seed of range(SAMPLES)) {
    const own = simulateGraph(ASSETS, pairs, ROWS, seed);
    const panel = market ? addMarket(own, 1, seed) : own;
    const { parameters, diagnostics } = await fitLocally({ name: 'graphical', factors, iterations: 2000 }, panel);
    runs.push({
      ...countEdges(parameters.edgeProbabilities as Matrix, pairs),
      covered: minVarianceCoverage(parameters, trueCovariance(ASSETS, pairs, seed, market ? 1 : 0)),
      converged: diagnostics.converged,
    });
  }
  return [
    label,
    factors,
    `${mean(runs.map(({ found }) => found)).toFixed(1)} of ${pairs.length}`,
    mean(runs.map(({ spurious }) => spurious)).toFixed(1),
    `${(100 * mean(runs.map(({ covered }) => covered))).toFixed(0)}%`,
    `${runs.filter(({ converged }) => converged).length} of ${SAMPLES}`,
  ];
}

async function forecastStocks(): Promise<Findings> {
  const models = [0, 1].map((factors) => ({
    name: 'graphical',
    label: `factors ${factors}`,
    factors,
    chains: 4,
    draws: 20,
  }));
  const { result } = await backtestLocally(
    { models, window: 1000, refitEvery: 1000, periodsPerYear: 252 },
    await stocks(120),
  );
  const percent = (share: number | null | undefined): string => (100 * (share ?? NaN)).toFixed(1);
  return {
    header: ['Stocks 120', 'log score', 'equal weights: 99% VaR breached, %', 'min-variance volatility, %'],
    rows: result.models.map(({ label, logScore, valueAtRisk, minVariance }) => [
      label,
      (logScore ?? NaN).toFixed(2),
      percent(valueAtRisk?.rate),
      percent(minVariance?.volatility),
    ]),
  };
}

export const study: Study = {
  id: 'graph-recovery',
  title: 'Planted graphs, with and without a market',
  method: `${SAMPLES} samples each of ${ROWS} normal rows on ${ASSETS} assets, searched for 2,000 steps a chain. The planted graph joins 15 of the assets, and the market has loadings of 0.6 to 1.4. An edge counts if its probability is above one half. Coverage is that of the 95% intervals of the minimum-variance weights. The second table fits 4 chains to the first 1,000 rows of Stocks 120, and scores the other 257.`,
  reading:
    'A market joins every asset to every other. Unless it is taken out, the graph shows edges that were not planted, and its intervals miss.',
  async run() {
    const rows = [];
    for (const design of DESIGNS) rows.push(await recover(design));
    const header = ['planted', '`factors`', 'edges found', 'other edges', 'coverage', 'chains agree'];
    return [{ header, rows }, await forecastStocks()];
  },
};
