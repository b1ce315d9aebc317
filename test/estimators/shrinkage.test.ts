import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc, simulateNormal } from '../../harness/simulate.js';
import { symmetricEigen } from '../../src/numerics/eigen.js';
import {
  buildMatrix,
  column,
  combine,
  diagonalMatrix,
  fromRows,
  multiplyVector,
  rowView,
} from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

const tall = simulateDcc({ rows: 60, assets: 5, seed: 2 });
const wide = simulateDcc({ rows: 15, assets: 25, seed: 2 });

it('divides the sample covariance by n − 1, or by n around a zero mean', async () => {
  const panel = panelOf(
    fromRows([
      [1, 2],
      [2, 0],
      [6, 1],
    ]),
  );
  expectClose((await fitLocally({ name: 'sample' }, panel)).model.forecast().covariance, [7, -0.5, -0.5, 1]);
  expectClose((await fitLocally({ name: 'sample' }, panel, 'zero')).model.forecast().covariance, [
    41 / 3,
    8 / 3,
    8 / 3,
    5 / 3,
  ]);
});

// From scikit-learn 1.2.1 on the same panels: shrinkage_, covariance_[0, 0], covariance_[1, 3] and rows × score.
it.each([
  [
    'ledoit-wolf',
    'sample',
    tall,
    [0.22682700044185172, 0.00021225931250582706, 4.5232145583459286e-5, 872.6459033915359],
  ],
  ['ledoit-wolf', 'zero', tall, [0.22548150630128794, 0.00021315587744050684, 5.060701996153471e-5, 870.6913862281189]],
  [
    'ledoit-wolf',
    'sample',
    wide,
    [0.4228427324965798, 0.0001417621379978266, 5.9287183310722934e-5, 1254.795473982651],
  ],
  ['oas', 'sample', tall, [0.25051121416377997, 0.0002122610150332084, 4.384657236283177e-5, 872.097368727812]],
  ['oas', 'zero', wide, [0.5574993423608745, 0.00015144776170094098, 4.9308542605629715e-5, 1210.353934080454]],
] as const)('%s with a %s mean matches scikit-learn', async (name, rule, panel, expected) => {
  const fitted = await fitLocally({ name }, panel, rule);
  const { data, cols } = fitted.model.forecast().covariance;
  const ours = [fitted.parameters.intensity as number, data[0], data[cols + 3], fitted.logLikelihood()];
  expectClose(
    ours.map((value, k) => value / expected[k]),
    [1, 1, 1, 1],
    1e-11,
  );
});

describe('Ledoit and Wolf’s structured targets match their formulas, entry by entry', () => {
  const random = Random.fromSeed(3);
  const truth = buildMatrix(6, 6, (i, j) => (1 + i) * (1 + j) * 0.8 ** Math.abs(i - j));
  const panel = panelOf(simulateNormal(80, truth, random));
  const x = range(6).map((j) => column(panel.values, j));
  const average = (term: (t: number) => number) => mean(range(80).map(term));
  const s = (i: number, j: number) => dot(x[i], x[j]) / 80;
  const pairs = range(36).map((k) => [Math.floor(k / 6), k % 6]);
  const spread = (i: number, j: number, k: number, l: number) =>
    average((t) => (x[i][t] * x[j][t] - s(i, j)) * (x[k][t] * x[l][t] - s(k, l)));

  async function expectShrinkage(
    target: string,
    f: (i: number, j: number) => number,
    rho: (i: number, j: number) => number,
  ) {
    const off = pairs.filter(([i, j]) => i !== j);
    const intensity =
      sum(off.map(([i, j]) => spread(i, j, i, j) - rho(i, j))) /
      sum(off.map(([i, j]) => (f(i, j) - s(i, j)) ** 2)) /
      80;
    const fitted = await fitLocally({ name: 'ledoit-wolf', target }, panel, 'zero');
    expect(fitted.parameters.intensity).toBeCloseTo(intensity, 10);
    expectClose(
      fitted.model.forecast().covariance,
      pairs.map(([i, j]) => (i === j ? s(i, i) : intensity * f(i, j) + (1 - intensity) * s(i, j))),
    );
  }

  it('constant correlation', () => {
    const r = mean(pairs.filter(([i, j]) => i < j).map(([i, j]) => s(i, j) / Math.sqrt(s(i, i) * s(j, j))));
    const half = (i: number, j: number) => (r / 2) * Math.sqrt(s(j, j) / s(i, i)) * spread(i, i, i, j);
    return expectShrinkage(
      'constant-correlation',
      (i, j) => r * Math.sqrt(s(i, i) * s(j, j)),
      (i, j) => half(i, j) + half(j, i),
    );
  });

  it('single factor, with ρ by the delta method', () => {
    x[6] = Float64Array.from(range(80), (t) => mean(rowView(panel.values, t)));
    const beta = (i: number) => s(i, 6) / s(6, 6);
    const rho = (i: number, j: number) =>
      beta(j) * spread(i, 6, i, j) + beta(i) * spread(j, 6, i, j) - beta(i) * beta(j) * spread(6, 6, i, j);
    return expectShrinkage('single-factor', (i, j) => beta(i) * beta(j) * s(6, 6), rho);
  });
});

// No estimator that keeps the sample eigenvectors can beat vₖ′Σvₖ. The spectrum is the paper's: 1, 3 and 10.
it.each([
  [300, 0.93],
  [50, 0.93],
])('QIS on %d rows of 100 assets gains most of what an oracle would', async (rows, share) => {
  const truth = diagonalMatrix(range(100).map((i) => (i < 20 ? 1 : i < 60 ? 3 : 10)));
  const panel = panelOf(simulateNormal(rows, truth, Random.fromSeed(4)));
  const sample = buildMatrix(100, 100, (i, j) => dot(column(panel.values, i), column(panel.values, j)) / rows);
  const { vectors } = symmetricEigen(sample);
  const loss = (estimate) => sum(combine(1, estimate, -1, truth).data.map((gap) => gap * gap));
  const best = range(100).map((k) => dot(rowView(vectors, k), multiplyVector(truth, rowView(vectors, k))));
  const oracleLoss = dot(truth.data, truth.data) - sum(best.map((value) => value * value));
  const ours = loss((await fitLocally({ name: 'qis' }, panel, 'zero')).model.forecast().covariance);
  expect((loss(sample) - ours) / (loss(sample) - oracleLoss)).toBeGreaterThan(share);
});

it('warns when shrinkage swamps a pegged asset', async () => {
  const pegged = panelOf(buildMatrix(60, 5, (t, j) => tall.values.data[5 * t + j] * (j === 2 ? 0.01 : 1)));
  expect((await fitLocally({ name: 'ledoit-wolf' }, pegged)).warnings).toMatchObject([
    { code: 'variance-inflated', assets: ['A3'] },
  ]);
  expect((await fitLocally({ name: 'ledoit-wolf', target: 'constant-correlation' }, pegged)).warnings).toEqual([]);
});
