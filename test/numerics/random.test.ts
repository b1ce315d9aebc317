import { expect, it } from 'vitest';
import { chiSquareCdf, ellipticalLogDensity, normalCdf, studentCdf } from '../../src/numerics/distributions.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, range } from '../../src/numerics/vector.js';

it('follows xoshiro128**', () => {
  // From the definition: rotl(5·s₁, 7)·9, where s₁ runs 2, 0, 1029 from the state (1, 2, 3, 4).
  const random = new Random(Int32Array.of(1, 2, 3, 4));
  expect(range(3).map(() => random.bits())).toEqual([11520, 0, 5927040]);
});

it('splits into streams that repeat by label, differ between labels, and leave the parent alone', () => {
  const parent = Random.fromSeed(1);
  const [a, again, b] = [parent.split('a', 1), parent.split('a', 1), parent.split('a', 2)].map((stream) =>
    stream.normals(10_000),
  );
  expect(a).toEqual(again);
  expect(Math.abs(dot(a, b)) / 100).toBeLessThan(4);
  expect(parent.uniform()).toBe(Random.fromSeed(1).uniform());
  expect(Random.fromSeed(2).uniform()).not.toBe(Random.fromSeed(1).uniform());
});

it.each<[string, (random: Random) => number, (x: number) => number]>([
  ['uniform', (random) => random.uniform(), (x) => x],
  ['normal', (random) => random.normal(), normalCdf],
  ['χ²(0.6)', (random) => random.chiSquare(0.6), (x) => chiSquareCdf(x, 0.6)],
  ['χ²(7)', (random) => random.chiSquare(7), (x) => chiSquareCdf(x, 7)],
  ['beta(2, 3)', (random) => random.beta(2, 3), (x) => 6 * x ** 2 - 8 * x ** 3 + 3 * x ** 4],
])('draws %s values that pass a Kolmogorov–Smirnov test at one in a thousand', (_, draw, cdf) => {
  const random = Random.fromSeed(4);
  const sorted = Float64Array.from({ length: 40_000 }, () => draw(random)).sort();
  const distance = sorted.reduce((most, x, k) => Math.max(most, Math.abs(cdf(x) - (k + 0.5) / sorted.length)), 0);
  expect(distance * Math.sqrt(sorted.length)).toBeLessThan(1.95);
});

it('draws the normal’s far tail at its true rate', () => {
  const draws = Random.fromSeed(5).normals(2e6);
  for (const edge of [3, 3.5, 4]) {
    const expected = 2 * normalCdf(-edge) * draws.length;
    expect(Math.abs(draws.filter((x) => Math.abs(x) > edge).length - expected)).toBeLessThan(4 * Math.sqrt(expected));
  }
});

it('draws categories and permutations evenly', () => {
  const random = Random.fromSeed(6);
  const share = (event: () => boolean) => mean(range(20_000).map(() => Number(event())));
  expect(Math.abs(share(() => random.categorical([1, 0, 3]) === 2) - 0.75)).toBeLessThan(0.012);
  expect(Math.abs(share(() => random.permutation(3).join('') === '201') - 1 / 6)).toBeLessThan(0.012);
});

it('has densities that are the slopes of the library’s distribution functions', () => {
  const slope = (cdf: (x: number) => number, x: number) => (cdf(x + 1e-5) - cdf(x - 1e-5)) / 2e-5;
  expect(Math.exp(ellipticalLogDensity(1, Math.log(4), 1.3 ** 2 / 4))).toBeCloseTo(
    slope((x) => normalCdf(x / 2), 1.3),
    8,
  );
  expect(Math.exp(ellipticalLogDensity(1, Math.log(5 / 3), 1.3 ** 2 / (5 / 3), 5))).toBeCloseTo(
    slope((x) => studentCdf(x, 5), 1.3),
    8,
  );
});
