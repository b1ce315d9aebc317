import { expect } from 'vitest';
import { weekdays } from '../../harness/simulate.js';
import { fit } from '../../src/index.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range, sortedQuantile } from '../../src/numerics/vector.js';

/** The standard normal's 99% quantile, from tables. */
export const Z = 2.3263478740408408;
export const codes = ({ warnings }) => warnings.map(({ code }) => code);
export const expectNear = (value: number, reference: number, share: number) =>
  expect(Math.abs(value / reference - 1), `${value} against ${reference}`).toBeLessThan(share);

/** Rows of one common factor, with these deviations and correlations to it. With `nu`, Student-t rows. */
export function factorRows(count: number, series: [deviation: number, loading: number][], seed = 1, nu?: number) {
  const random = Random.fromSeed(seed);
  return range(count).map(() => {
    const [common, scale] = [random.normal(), nu ? Math.sqrt((nu - 2) / random.chiSquare(nu)) : 1];
    return series.map(
      ([deviation, loading]) => scale * deviation * (loading * common + Math.sqrt(1 - loading ** 2) * random.normal()),
    );
  });
}

/** Prices with these log returns, that end at `last`. */
export function pricesEndingAt(last: number[], rows: number[][]) {
  let prices = last;
  return [
    last,
    ...rows.toReversed().map((row) => (prices = prices.map((price, j) => price * Math.exp(-row[j])))),
  ].reverse();
}

export const fitPrices = (assets: string[], values: number[][], model: object = { name: 'sample' }, more = {}) =>
  fit(
    { kind: 'prices', assets, dates: weekdays(values.length), values, ...more },
    { model: model as never, mean: 'zero' },
  );

/** The figures of a sample of profits. */
export function figuresOf(profits: number[], level = 0.99) {
  const sorted = Float64Array.from(profits).sort();
  const centre = mean(sorted);
  return {
    volatility: Math.sqrt(mean(sorted.map((profit) => (profit - centre) ** 2))),
    valueAtRisk: -sortedQuantile(sorted, 1 - level),
    expectedShortfall: -mean(sorted.subarray(0, Math.round((1 - level) * sorted.length))),
  };
}

/** Normal rows of this covariance times the horizon, by a Cholesky factor in plain loops. */
export function drawNormals(covariance: number[][], horizon: number, count: number) {
  const root = covariance.map(() => [] as number[]);
  covariance.forEach((row, i) =>
    range(i + 1).forEach((j) => {
      const rest = range(j).reduce((total, k) => total - root[i][k] * root[j][k], horizon * row[j]);
      root[i][j] = i === j ? Math.sqrt(rest) : rest / root[j][j];
    }),
  );
  const random = Random.fromSeed(7);
  return range(count).map(() => {
    const shocks = random.normals(root.length);
    return root.map((row) => row.reduce((total, entry, k) => total + entry * shocks[k], 0));
  });
}
