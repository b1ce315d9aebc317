// A portfolio's trades as one list, for the command line and the console.
import type { components } from './schema.generated.js';

type Portfolio = Pick<components['schemas']['Portfolio'], 'assets' | 'weights' | 'trades'>;

export interface Trade {
  asset: string;
  side: 'buy' | 'sell';
  current: number;
  target: number;
  trade: number;
  /** In money, if the book's value is known. */
  amount?: number;
}

/** Sales come first, since they pay for the purchases. */
export function tradesOf({ assets, weights, trades = [] }: Portfolio, value?: number): Trade[] {
  return [...trades.keys()]
    .filter((j) => trades[j] !== 0)
    .sort((i, j) => trades[i] - trades[j])
    .map((j) => ({
      asset: assets[j],
      side: trades[j] > 0 ? 'buy' : 'sell',
      current: weights[j] - trades[j],
      target: weights[j],
      trade: trades[j],
      amount: value && Number((value * trades[j]).toFixed(2)),
    }));
}

export function tradeSheet(portfolio: Portfolio, value?: number): (string | number)[][] {
  const columns = ['asset', 'side', 'current', 'target', 'trade', ...(value ? ['amount' as const] : [])] as const;
  return [[...columns], ...tradesOf(portfolio, value).map((trade) => columns.map((column) => trade[column] ?? ''))];
}
