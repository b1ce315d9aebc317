import { fitLocally } from '../../harness/fit.js';
import type { Fitted } from '../../src/estimators/contract/fit.js';
import { range } from '../../src/numerics/vector.js';
import { cut, loadPanel, type PanelName } from '../lib/data.js';
import { span } from '../lib/span.js';
import type { Findings, Study } from '../lib/study.js';

const SEEDS = 3;
const WINDOWS: [label: string, panel: PanelName, rows: { from?: number; to?: number }][] = [
  ['Dow, 1987–93', 'dji30ret', { to: 1500 }],
  ['Dow, 2003–09', 'dji30ret', { from: -1500 }],
  ['industries, 2018–21', 'ff49_daily', { to: 750 }],
];

function equalWeightsVolatility({ model }: Fitted): number {
  const { sigma } = model.forecast();
  return Math.sqrt(sigma.varianceOf(new Float64Array(sigma.size).fill(1 / sigma.size)));
}

export const study: Study = {
  id: 'bmdc-crashes',
  title: 'BMDC through crashes',
  method: `BMDC is fitted to each panel’s first ten assets, with the defaults and ${SEEDS} seeds. The volatility is that of equal weights, after the last row.`,
  reading:
    'These three seeds agree within about 11%. The second panel ends in the crisis, in February 2009, where BMDC states a quarter less than `auto`.',
  async run() {
    const rows: Findings['rows'] = [];
    for (const [label, name, window] of WINDOWS) {
      const panel = cut(await loadPanel(name), { ...window, assets: 10 });
      const reference = equalWeightsVolatility(await fitLocally({ name: 'auto' }, panel));
      const fits: Fitted[] = [];
      for (const seed of range(SEEDS)) fits.push(await fitLocally({ name: 'bmdc' }, panel, 'sample', 11 + seed));
      const ratios = fits.map((fit) => equalWeightsVolatility(fit) / reference);
      const converged = fits.filter(({ diagnostics }) => diagnostics.converged).length;
      rows.push([label, span(ratios, (ratio) => ratio.toFixed(2)), converged]);
    }
    return [{ header: ['Panel', 'Volatility ÷ `auto`’s', 'Converged'], rows }];
  },
};
