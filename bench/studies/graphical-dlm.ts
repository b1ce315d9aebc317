import { backtestLocally } from '../../harness/backtest.js';
import { fitLocally } from '../../harness/fit.js';
import type { Panel } from '../../src/core/panel.js';
import { cut, loadPanel, stocks } from '../lib/data.js';
import type { Findings, Study } from '../lib/study.js';

const WINDOW = 1000;
const HEADER = [
  'δ',
  'graph',
  'edges',
  'log score',
  'minimum variance: risk, %',
  'return, %',
  'turnover',
  'target return: risk, %',
  'return, %',
  'thesis',
];
const percent = (value: number | null | undefined): string => (100 * (value ?? NaN)).toFixed(2);

/** The graph is chosen on the first rows. Every later row is forecast, traded and then taken in. */
async function compare(
  panel: Panel,
  varianceDiscount: number,
  iterations: number,
  targetReturn: number,
  theirs: string[],
): Promise<Findings['rows']> {
  const model = {
    name: 'graphical-dlm',
    varianceDiscount,
    stateDiscount: 0.99,
    calibrate: false,
    rounds: 1,
    prior: { edgeProbability: 0.5 },
  };
  const searched = await fitLocally({ ...model, iterations, chains: 2 }, cut(panel, { to: WINDOW }), 'zero');
  const edges = searched.parameters.edges as unknown[];
  const size = panel.assets.length;
  const graphs = [
    { label: 'searched', graph: edges, count: edges.length },
    { label: 'full', graph: 'full', count: (size * (size - 1)) / 2 },
    { label: 'empty', graph: 'empty', count: 0 },
  ];
  const { result } = await backtestLocally(
    {
      models: graphs.map(({ label, graph }) => ({ ...model, label, graph })),
      window: WINDOW,
      refitEvery: panel.values.rows,
      mean: 'zero',
      portfolio: { targetReturn },
      valueAtRisk: null,
      periodsPerYear: 252,
    },
    panel,
  );
  return result.models.map(({ label, error, logScore, minVariance, targetReturn: aimed }, k) => {
    if (error || !minVariance || !aimed) throw new Error(`The ${label} graph failed: ${error?.detail}`);
    const least = [
      percent(minVariance.volatility),
      percent(minVariance.cumulativeReturn),
      minVariance.turnover.toFixed(2),
    ];
    return [
      varianceDiscount,
      label,
      graphs[k].count,
      (logScore ?? NaN).toFixed(2),
      ...least,
      percent(aimed.volatility),
      percent(aimed.cumulativeReturn),
      theirs[k],
    ];
  });
}

export const study: Study = {
  id: 'graphical-dlm',
  title: 'Portfolios from graphical dynamic linear models (Carvalho 2006, §5.5)',
  method:
    'The local-level model has a state discount of 0.99 and no calibration. The graph is searched on the first 1,000 rows, and each later row is forecast and taken in. The first table has 23 euro rates over 2,139 days (the thesis: 11 dollar rates), and the second Stocks 346 over 257 days. Risk is volatility a year, and return is compounded over the period. The target is 0.01% a day for currencies and 0.1% for stocks.',
  reading:
    'The thesis claims less risk and higher returns than the full graph’s. Less risk holds by far on the stocks, and on the currencies up to δ = 0.97. Higher returns hold only in part, and are mostly noise over such spans. Our graph of the stocks has 1,347 edges, and the thesis’s 29,181.',
  omit: ['edges', 'turnover', 'thesis', '0.95'],
  async run() {
    const rates = await loadPanel('exrates');
    const currencies: Findings['rows'] = [];
    for (const discount of [0.9, 0.95, 0.97, 0.99])
      currencies.push(...(await compare(rates, discount, 2300, 1e-4, ['earns more, at less risk', '', 'not tried'])));
    const shares = await compare(await stocks(346), 0.98, 15_000, 1e-3, ['29,181 edges; earns most', '', '']);
    return [currencies, shares].map((rows) => ({ header: HEADER, rows }));
  },
};
