// What the browser tests share: one service, one browser, and simulated prices.
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import type { useService } from '../support/service.js';
import type { useBrowser } from './browser.js';

export interface Stage {
  service: ReturnType<typeof useService>;
  browser: ReturnType<typeof useBrowser>;
}

export function simulatePrices(assets: string[], rows: number) {
  const { dates, values } = inlineData(simulateDcc({ rows, assets: assets.length }));
  let prices = assets.map(() => 100);
  const levels = values.map((row) => (prices = prices.map((price, j) => +(price * Math.exp(row[j])).toFixed(4))));
  const slice = (from: number, to: number) => ({
    kind: 'prices',
    assets,
    dates: dates!.slice(from, to),
    values: levels.slice(from, to),
  });
  return { dates: dates!, levels, slice };
}

export const csvOf = (rows: unknown[][]) => rows.join('\n');
