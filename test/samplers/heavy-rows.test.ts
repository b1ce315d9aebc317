import { expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { simulateHeavyRows } from '../../harness/simulate-factors.js';
import { evenRows } from '../../src/estimators/factor/row-weights.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';

const rowsOf = (groups: number, seed: number) =>
  simulateHeavyRows({ rows: 400, assets: 14, groups }, 'common', Random.fromSeed(seed));
const factorsIn = async (panel, robust?: boolean) =>
  (await fitLocally({ name: 'sparse-factor', robust, iterations: 200, searchIterations: 200 }, panel)).parameters
    .factors as number;

it('finds no factor in uncorrelated rows that share a scale, where the thesis’s search does', async () => {
  const counts = (robust?: boolean) => Promise.all(range(6).map((seed) => factorsIn(rowsOf(0, seed), robust)));
  expect(await counts()).toEqual([0, 0, 0, 0, 0, 0]);
  expect((await counts(false)).filter(Boolean).length).toBeGreaterThan(1);
});

it('finds the planted factors in such rows', async () => {
  for (const seed of range(3)) expect(await factorsIn(rowsOf(2, seed))).toBe(2);
});

it('leaves normal rows as they are, though factors make some of them large', () => {
  const { values } = simulateHeavyRows({ rows: 1000, assets: 20, groups: 4 }, 'normal', Random.fromSeed(1));
  expect(evenRows(values)).toBeNull();
});
