import { fitLocally } from '../../harness/fit.js';
import type { Panel } from '../../src/core/panel.js';
import type { Agreement } from '../../src/estimators/graphical/search/agreement.js';
import { dow, loadPanel, stocks } from '../lib/data.js';
import { span } from '../lib/span.js';
import type { Findings, Study } from '../lib/study.js';

const PANELS: [label: string, seeds: number[], panel: () => Promise<Panel>][] = [
  ['Dow 30', [2, 3, 4], () => dow(30)],
  ['Stocks 50', [2, 3, 4], () => stocks(50)],
  ['Stocks 100', [2, 3], () => stocks(100)],
  ['49 industries', [2], () => loadPanel('ff49_daily')],
];

export const study: Study = {
  id: 'graph-rounds',
  title: 'The shotgun search’s rounds',
  method: '`graphical` with its defaults. The chains agree once they deny at most 1% of each other’s sure edges.',
  reading:
    'The stocks converge within the budget. The industries, whose graph is dense, spend it and warn `not-converged`.',
  async run() {
    const rows: Findings['rows'] = [];
    for (const [label, seeds, load] of PANELS) {
      const panel = await load();
      const found: { rounds: number; converged: boolean; agreement: Agreement }[] = [];
      for (const seed of seeds)
        found.push((await fitLocally({ name: 'graphical', draws: 20 }, panel, 'sample', seed)).diagnostics as never);
      rows.push([
        label,
        span(
          found.map(({ rounds }) => rounds),
          String,
        ),
        span(
          found.map(({ agreement }) => agreement.deniedEdges),
          (share) => `${(100 * share).toFixed(1)}%`,
        ),
        `${found.filter(({ converged }) => converged).length} of ${seeds.length}`,
      ]);
    }
    return [{ header: ['panel', 'rounds', 'sure edges denied', 'seeds converged'], rows }];
  },
};
