// Friedman's and Nemenyi's tests of several models over several datasets (Demšar 2006).
import { LOG_TWO_PI, normalCdf } from '../../numerics/distributions.js';
import { mean, range, sum } from '../../numerics/vector.js';
import { chiSquareTest, type TestResult } from './coverage.js';

export interface Ranking {
  /** One row a dataset. 1 is best, and ties share the mean of their ranks. */
  ranks: number[][];
  meanRanks: number[];
  friedman: TestResult;
  /** Mean ranks further apart than this differ at the level asked for. */
  criticalDistance: number;
  pairs: { first: number; second: number; pValue: number }[];
}

function rankWithTies(losses: readonly number[]): number[] {
  const tied = (a: number, b: number): boolean =>
    a === b || Math.abs(a - b) <= 1e-12 * Math.min(Math.abs(a), Math.abs(b));
  return losses.map((own) => 0.5 + sum(losses.map((other) => (tied(own, other) ? 0.5 : Number(other < own)))));
}

/** P(the range of k standard normals ≤ q) = k ∫ φ(z)[Φ(z + q) − Φ(z)]^(k−1) dz, by the trapezoid rule. */
export function normalRangeCdf(q: number, count: number): number {
  const step = 0.1;
  const heights = range(181).map((k) => {
    const z = step * k - 9;
    return Math.exp(-0.5 * (z * z + LOG_TWO_PI)) * (normalCdf(z + q) - normalCdf(z)) ** (count - 1);
  });
  return Math.min(1, count * step * sum(heights));
}

function normalRangeQuantile(probability: number, count: number): number {
  let [low, high] = [0, 16];
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (normalRangeCdf(middle, count) < probability) low = middle;
    else high = middle;
  }
  return high;
}

/** `losses` has one row a dataset and one column a model; lower is better. */
export function rankModels(losses: readonly (readonly number[])[], level: number): Ranking {
  const ranks = losses.map(rankWithTies);
  const datasets = ranks.length;
  const models = ranks[0].length;
  const meanRanks = range(models).map((j) => mean(ranks.map((row) => row[j])));
  const spread = (values: number[]): number => sum(values.map((rank) => (rank - (models + 1) / 2) ** 2));
  // Dividing by the ranks' own spread corrects for ties.
  const statistic = ((models - 1) * datasets ** 2 * spread(meanRanks)) / spread(ranks.flat()) || 0;
  const deviation = Math.sqrt((models * (models + 1)) / (12 * datasets));
  const pairs = range(models).flatMap((first) =>
    range(models)
      .slice(first + 1)
      .map((second) => ({
        first,
        second,
        pValue: 1 - normalRangeCdf(Math.abs(meanRanks[first] - meanRanks[second]) / deviation, models),
      })),
  );
  return {
    ranks,
    meanRanks,
    friedman: chiSquareTest(statistic, models - 1),
    criticalDistance: deviation * normalRangeQuantile(level, models),
    pairs,
  };
}
