import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { reportChains } from '../../src/estimators/shared/chains.js';
import { diagnoseChains } from '../../src/numerics/chain-diagnostics.js';
import { diagonalMatrix } from '../../src/numerics/matrix.js';
import { adaptRandomWalk, proposeStep, startRandomWalk } from '../../src/numerics/random-walk.js';
import { Random } from '../../src/numerics/random.js';
import { generalisedInverseGaussian, positiveNormal } from '../../src/numerics/variates.js';
import { mean, range } from '../../src/numerics/vector.js';
import { kernels, withWorkspace } from '../../src/numerics/workspace.js';

function autoregression(length: number, phi: number, random: Random) {
  let x = random.normal();
  return random.normals(length).map((noise) => (x = phi * x + Math.sqrt(1 - phi * phi) * noise));
}

describe('chain diagnostics', () => {
  it('gives the R-hat of a case worked out in full', () => {
    // Halves (1,2), (3,4), (2,4), (6,8): W = 5/4, and their means 1.5, 3.5, 3, 7 have variance 65/12.
    const { rHat } = diagnoseChains([Float64Array.of(1, 2, 3, 4), Float64Array.of(2, 4, 6, 8)]);
    expect(rHat).toBeCloseTo(Math.sqrt((5 / 8 + 65 / 12) / (5 / 4)), 12);
  });

  it.each([0, 0.5, 0.9])('finds n(1 − φ)/(1 + φ) effective draws in an AR(1) with φ = %d', (phi) => {
    const random = Random.fromSeed(1);
    const { rHat, effectiveSampleSize } = diagnoseChains(range(4).map(() => autoregression(10_000, phi, random)));
    expect(Math.abs(effectiveSampleSize / ((40_000 * (1 - phi)) / (1 + phi)) - 1)).toBeLessThan(0.12);
    expect(rHat).toBeLessThan(1.01);
  });

  it('sees chains that disagree, one that drifts, and ones that are stuck', () => {
    const random = Random.fromSeed(2);
    expect(diagnoseChains([random.normals(500), random.normals(500).map((x) => x + 2)]).rHat).toBeGreaterThan(1.4);
    expect(diagnoseChains([random.normals(500).map((x, t) => x + t / 150)]).rHat).toBeGreaterThan(1.2);
    expect(diagnoseChains([new Float64Array(10), new Float64Array(10).fill(1)]).rHat).toBe(Infinity);
    expect(diagnoseChains([new Float64Array(10).fill(0.1)])).toEqual({ rHat: 1, effectiveSampleSize: 10 });
  });

  it('does not depend on the quantity’s origin or unit', () => {
    const check = (seed: number, shift: number, power: number) => {
      const random = Random.fromSeed(seed);
      const chains = range(2).map(() => autoregression(41, 0.6, random));
      const [a, b] = [chains, chains.map((chain) => chain.map((x) => (x + shift) * 10 ** power))].map(diagnoseChains);
      expect(b.rHat).toBeCloseTo(a.rHat, 8);
      expect(b.effectiveSampleSize).toBeCloseTo(a.effectiveSampleSize, 6);
    };
    const inputs = [fc.nat(), fc.integer({ min: -100, max: 100 }), fc.integer({ min: -9, max: 9 })] as const;
    fc.assert(fc.property(...inputs, check), { seed: 1, numRuns: 30 });
  });

  it('reports intervals, and warns of the quantity that has not settled', () => {
    const random = Random.fromSeed(3);
    const chains = range(2).map((c) => range(1000).map(() => Float64Array.of(random.normal(), c + random.normal())));
    const quantities = ['A', 'B'].map((asset) => ({ name: 'x', assets: [asset] }));
    const report = reportChains(quantities, chains, { iterations: 2000, burnIn: 1000, chains: 2, credibleLevel: 0.9 });
    expect(Math.abs(report.parameters.posterior[0].upper - 1.645)).toBeLessThan(0.12);
    expect(report.parameters.traces.iterations.slice(0, 2)).toEqual([1001, 1006]);
    expect(report.parameters.traces.series[1].chains[1][1]).toBe(chains[1][5][1]);
    expect(report.diagnostics.converged).toBe(false);
    expect(report.warnings).toMatchObject([{ code: 'not-converged', assets: ['B'] }]);
  });
});

/** Kolmogorov's √n·D between draws and a density of log x that is summed on a grid. Above 1.95 once in 1,000. */
function kolmogorov(draw: () => number, logDensity: (x: number) => number) {
  const logs = Float64Array.from(range(10_000), () => Math.log(draw())).sort();
  const reach = logs[9999] - logs[0];
  const grid = range(20_000).map((i) => logs[0] + reach * ((3 * i) / 20_000 - 1));
  const heights = grid.map((u) => logDensity(Math.exp(u)) + u);
  const top = Math.max(...heights);
  const total = heights.reduce((sum, height) => sum + Math.exp(height - top), 0);
  let [mass, below, distance] = [0, 0, 0];
  grid.forEach((u, i) => {
    mass += Math.exp(heights[i] - top) / total;
    while (logs[below] <= u) below++;
    distance = Math.max(distance, Math.abs(mass - below / logs.length));
  });
  return 100 * distance;
}

it.each([
  [-1229.5, 55, 1],
  [-0.5, 2, 3],
  [0, 1e-4, 1e-3],
  [4, 1e-6, 2],
])('draws the generalised inverse Gaussian of order %d, χ %d and ψ %d', (order, chi, psi) => {
  const random = Random.fromSeed(4);
  const logDensity = (x: number) => (order - 1) * Math.log(x) - (chi / x + psi * x) / 2;
  expect(kolmogorov(() => generalisedInverseGaussian(random, order, chi, psi), logDensity)).toBeLessThan(1.95);
});

it.each([3, 0, -1, -80])('draws a positive normal of mean %d', (centre) => {
  const random = Random.fromSeed(5);
  const logDensity = (x: number) => -((x - centre) ** 2) / 8;
  expect(kolmogorov(() => positiveNormal(random, centre, 2), logDensity)).toBeLessThan(1.95);
});

it('fills memory with independent normals and uniforms', () => {
  const [normals, uniforms] = [kernels.fillNormals, kernels.fillUniforms].map((fill) =>
    withWorkspace((space) => {
      const values = space.zeros(400_000);
      fill(values.byteOffset, values.length, -7, -1);
      return values.slice();
    }),
  );
  let next = 0;
  // exp(x) is log-normal.
  const logNormal = (x: number) => -(Math.log(x) ** 2) / 2 - Math.log(x);
  expect(kolmogorov(() => Math.exp(normals[next++]), logNormal)).toBeLessThan(1.95);
  expect(
    kolmogorov(
      () => -Math.log(uniforms[next++]),
      (x) => -x,
    ),
  ).toBeLessThan(1.95);
  // Within four standard errors: √(2/n), √(96/n) and √(1/n).
  expect(Math.abs(mean(normals.map((x) => x * x)) - 1)).toBeLessThan(0.009);
  expect(Math.abs(mean(normals.map((x) => x ** 4)) - 3)).toBeLessThan(0.062);
  expect(Math.abs(mean(normals.subarray(1).map((x, i) => x * normals[i])))).toBeLessThan(0.0064);
});

it('tunes a random walk to a narrow ridge', () => {
  const random = Random.fromSeed(6);
  const logDensity = ([x, y]: Float64Array) => -(x * x + ((y - x) / 0.05) ** 2) / 2;
  const walk = startRandomWalk(diagonalMatrix([1e-3, 1e-3]));
  let point: Float64Array = new Float64Array(2);
  const steps = range(12_000)
    .map((i) => {
      const candidate = proposeStep(walk, point, random);
      const accepted = Math.log(random.uniform()) < logDensity(candidate) - logDensity(point);
      if (accepted) point = candidate;
      if (i < 4000) adaptRandomWalk(walk, point, accepted, 0.3);
      return { accepted: Number(accepted), x: point[0] };
    })
    .slice(4000);
  expect(Math.abs(mean(steps.map(({ accepted }) => accepted)) - 0.3)).toBeLessThan(0.07);
  expect(diagnoseChains([Float64Array.from(steps, ({ x }) => x)]).effectiveSampleSize).toBeGreaterThan(500);
});
