import type { Panel } from '../../src/core/panel.js';
import { buildMatrix, column } from '../../src/numerics/matrix.js';
import { mean } from '../../src/numerics/vector.js';
import { cut, loadPanel } from './data.js';

/** 780 daily returns of euro rates from January 2008, each standardised over those days, as Wu et al. do. */
export async function currencies(assets: string[]): Promise<Panel> {
  const all = await loadPanel('exrates');
  const from = all.dates?.findIndex((date) => date >= '2008-01-01') ?? 0;
  const { dates, values } = cut(all, { from, to: from + 780 });
  const columns = assets.map((name) => {
    const series = column(values, all.assets.indexOf(name));
    const centre = mean(series);
    const deviation = Math.sqrt(mean(series.map((value) => (value - centre) ** 2)));
    return series.map((value) => (value - centre) / deviation);
  });
  return { assets, dates, values: buildMatrix(values.rows, assets.length, (t, j) => columns[j][t]) };
}

export const TEN_CURRENCIES = ['JPY', 'AUD', 'GBP', 'USD', 'CHF', 'CAD', 'NZD', 'NOK', 'SEK', 'MXN'];
