import { plantSpillovers, simulateBekk } from '../../harness/simulate-bekk.js';
import { panelOf } from '../../harness/simulate.js';
import type { Panel } from '../../src/core/panel.js';
import { sparseBekkParameters } from '../../src/estimators/bekk/sparse-bekk.js';
import { Random } from '../../src/numerics/random.js';
import type { BenchCase, Measurement } from '../lib/case.js';
import { currencies, TEN_CURRENCIES } from '../lib/currencies.js';
import { cut, dow, loadPanel, stocks } from '../lib/data.js';
import { likelihood, timeFit, type Result } from '../lib/fit.js';

function sparsity(result: Result): string {
  const { lambda, networks, path, stepwise } = sparseBekkParameters.parse(result.parameters);
  const edges = `${likelihood(result)}, ${networks.A.length + networks.B.length} spillovers`;
  if (stepwise) return `${edges}, ${stepwise.edges.length} fits`;
  return `${edges} at λ = ${lambda.toPrecision(3)}, ${path.converged.filter(Boolean).length} of ${path.lambdas.length} λ converged`;
}

function filtering(result: Result): string {
  const { mean } = result.diagnostics.effectiveSampleSize as { mean: number };
  return `mean log score ${(result.logLikelihood / 780).toFixed(3)}, mean effective size ${Math.round(mean)}`;
}

/** Form, assets, BEKKs's seconds and log-likelihood, and our target. Its full fits start from its diagonal ones. */
const BEKKS = [
  ['diagonal', 3, 1.0, -11912.651],
  ['diagonal', 5, 2.9, -18135.028],
  ['diagonal', 10, 39, -34732.212, 100],
  ['full', 3, 1.8, -11888.651],
  ['full', 5, 4.2, -18135.027],
  ['full', 10, 84, -34595.401, 15],
] as const;

/** As long as the paper's sample, and ending with it. */
async function eighteenStocks(): Promise<Panel> {
  const all = await loadPanel('stock_prices');
  const to = all.dates?.findIndex((date) => date > '2018-01-31') ?? 0;
  return cut(all, { from: to - 520, to, assets: 18 });
}

async function atOneLambda(assets: number, options: object): Promise<Measurement> {
  return timeFit(1, { name: 'sparse-bekk', lambda: 1, ...options }, cut(await stocks(assets), { to: 1000 }), sparsity);
}

const FURTHER_CURRENCIES = ['CZK', 'IDR', 'KRW', 'MYR', 'PHP', 'PLN', 'RON', 'RUB', 'SGD', 'TRY'];

/** Assets, particles and the target in seconds. */
const FILTERS = [
  [5, 9000, 4],
  [20, 4000, 30],
];

export const cases: BenchCase[] = [
  ...BEKKS.map(([form, assets, seconds, logLikelihood, speedUp]): BenchCase => ({
    id: `bekk/${form}${assets}`,
    title: `BEKK, ${form}, with standard errors, Dow ${assets}`,
    target: { speedUp },
    run: async () => ({
      ...(await timeFit(4, { name: 'bekk', form, standardErrors: true }, await dow(assets), likelihood)),
      peer: { name: 'BEKKs', seconds, quality: `log L ${logLikelihood}`, recorded: true },
    }),
  })),
  {
    id: 'sparse-bekk/default18',
    title: 'Sparse BEKK, 18 stocks × 520',
    target: { seconds: 2 },
    run: async () => timeFit(2, { name: 'sparse-bekk' }, await eighteenStocks(), sparsity),
  },
  {
    id: 'sparse-bekk/default100',
    title: 'Sparse BEKK, Stocks 100 × 1,000',
    target: { seconds: 60 },
    slow: true,
    run: async () => timeFit(1, { name: 'sparse-bekk' }, cut(await stocks(100), { to: 1000 }), sparsity),
  },
  {
    id: 'sparse-bekk/planted100',
    title: 'Sparse BEKK, 100 × 1,000 simulated with 20 spillovers',
    target: { seconds: 60 },
    slow: true,
    run() {
      const random = Random.fromSeed(1);
      const truth = plantSpillovers({ assets: 100, count: 20, matrix: 'a', weight: 0.15 }, random);
      return timeFit(1, { name: 'sparse-bekk' }, panelOf(simulateBekk(truth, 1000, random).returns), sparsity);
    },
  },
  {
    id: 'sparse-bekk/path18',
    title: 'Sparse BEKK’s lasso, a whole path and the final fit, 18 stocks × 520',
    target: { seconds: 15 },
    run: async () => timeFit(1, { name: 'sparse-bekk', wholePath: true }, await eighteenStocks(), sparsity),
  },
  {
    id: 'sparse-bekk/stocks100',
    title: 'Sparse BEKK’s lasso, λ = 1, Stocks 100 × 1,000',
    target: { seconds: 300 },
    slow: true,
    run: () => atOneLambda(100, {}),
  },
  {
    id: 'sparse-bekk/few100',
    title: 'The same at λ = 4, half of that which admits the first spillover',
    target: { seconds: 300 },
    slow: true,
    run: () => atOneLambda(100, { lambda: 4 }),
  },
  {
    id: 'sparse-bekk/stocks200',
    title: 'Sparse BEKK’s lasso, λ = 1, Stocks 200 × 1,000, with `iterations` 150, which fills the search’s memory',
    target: { megabytes: 1024 },
    slow: true,
    run: () => atOneLambda(200, { iterations: 150 }),
  },
  ...FILTERS.map(([assets, particles, seconds]): BenchCase => ({
    id: `bmdc/currencies${assets}`,
    title: `BMDC-T, ${particles.toLocaleString('en')} particles, ${assets} currencies × 780`,
    target: { seconds },
    async run() {
      const panel = await currencies([...TEN_CURRENCIES, ...FURTHER_CURRENCIES].slice(0, assets));
      return timeFit(1, { name: 'bmdc', distribution: 'student', particles, filters: 1 }, panel, filtering);
    },
  })),
];
