// Made-up markets, and the layouts that people save them in.
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';

export const DAY = 86_400_000;
export const iso = (time: number) => new Date(time).toJSON().slice(0, 10);
const cents = (value: number) => Math.round(100 * value) / 100;

export function businessDays(count: number, start = '2021-03-01'): string[] {
  return range(2 * count + 3)
    .map((k) => Date.parse(start) + k * DAY)
    .filter((time) => new Date(time).getUTCDay() % 6 > 0)
    .slice(0, count)
    .map(iso);
}

export const monthEnds = (count: number, year = 2010) => range(count).map((k) => iso(Date.UTC(year, k + 1, 0)));

/** Prices with a daily volatility of 1.5% and the given correlation: a row for each date. */
export function walks(seed: number, rows: number, starts: number[], correlation = 0.5): number[][] {
  const random = Random.fromSeed(seed);
  let prices = starts;
  return range(rows).map(() => {
    const common = Math.sqrt(correlation) * random.normal();
    prices = prices.map((price) => price * Math.exp(0.015 * (common + Math.sqrt(1 - correlation) * random.normal())));
    return prices.map(cents);
  });
}

export type Bar = Record<'open' | 'high' | 'low' | 'close' | 'volume', number>;

/** Bars around the given closes. A day opens near the last close. */
export function barsAround(seed: number, closes: number[]): Bar[] {
  const random = Random.fromSeed(seed);
  return closes.map((close, t) => {
    const open = cents((closes[t - 1] ?? close) * (1 + 0.005 * random.normal()));
    return {
      open,
      high: cents(Math.max(open, close) * (1 + 0.006 * Math.abs(random.normal()))),
      low: cents(Math.min(open, close) * (1 - 0.006 * Math.abs(random.normal()))),
      close,
      volume: Math.round(5e5 * Math.exp(0.5 * random.normal())),
    };
  });
}

export const csv = (rows: unknown[][], separator = ',') =>
  rows
    .map((row) => row.map((cell) => (String(cell).includes(separator) ? `"${cell}"` : cell)).join(separator))
    .join('\n');

/** Right-aligned columns, as pandas and R print them. */
export function aligned(rows: unknown[][]): string {
  const widths = rows[0].map((_, j) => Math.max(...rows.map((row) => String(row[j]).length)));
  return rows.map((row) => row.map((cell, j) => String(cell).padStart(widths[j])).join('  ')).join('\n');
}
