import { beforeAll, describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf } from '../../harness/simulate.js';
import { toPlain } from '../../src/core/plain.js';
import type { BekkState } from '../../src/estimators/bekk/filter.js';
import { bekkLikelihood } from '../../src/estimators/bekk/likelihood.js';
import { sparseBekkParameters } from '../../src/estimators/bekk/sparse-bekk.js';
import { buildMatrix, sliceRows, type Matrix } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { range, sum } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { diagonalTruth, simulatedPanel } from './support.js';

// The only spillover: shocks of A2 raise the variance of A1.
const truth = diagonalTruth([0.4, 0.45, 0.4], [0.6, 0.6, 0.7]);
truth.a.data[1] = 0.35;
const panel = simulatedPanel(truth, 2000, 1);

async function fit(options: object, data = panel) {
  const fitted = await fitLocally({ name: 'sparse-bekk', ...options }, data, 'zero');
  return { ...fitted, ...sparseBekkParameters.parse(toPlain(fitted.parameters)) };
}

/** Slopes are −λ·sign at penalised entries in use, within ±λ at zeros, and zero on the diagonals. */
function expectOptimal({ model, lambda }: Awaited<ReturnType<typeof fit>>, { rows, cols, data }: Matrix) {
  const { state, scales } = model.snapshot as { state: BekkState; scales: Float64Array };
  const returns = buildMatrix(rows, cols, (t, j) => data[cols * t + j] / scales[j]);
  const { slopes } = withWorkspace((space) => bekkLikelihood(space, returns, state.first)(state));
  for (const part of ['a', 'b'] as const)
    state[part].data.forEach((value, k) => {
      const slope = slopes[part].data[k] / rows;
      if (value === 0) expect(Math.abs(slope)).toBeLessThan(1.01 * lambda);
      else expect(Math.abs(slope + (k % (cols + 1) === 0 ? 0 : Math.sign(value) * lambda))).toBeLessThan(0.01 * lambda);
    });
}

describe('a tuned lasso', () => {
  let tuned: Awaited<ReturnType<typeof fit>>;
  beforeAll(async () => {
    tuned = await fit({ selection: 'lasso' });
  });

  it('finds the true spillover and its direction, with exact zeros elsewhere', () => {
    expect(tuned.diagnostics.converged).toBe(true);
    expect(tuned.networks.A[0]).toMatchObject({ from: 'A2', to: 'A1' });
    expect(tuned.A[0][1]).toBeGreaterThan(0.2);
    expect([...tuned.A, ...tuned.B].flat().filter((value) => value === 0).length).toBeGreaterThanOrEqual(9);
  });

  it('takes the λ of the lowest score, from a path that starts empty and fills', () => {
    const { lambdas, scores } = tuned.tuning!;
    expect(tuned.lambda).toBe(lambdas[scores.indexOf(Math.min(...scores))]);
    expect(tuned.path.nonZeros.A[0] + tuned.path.nonZeros.B[0]).toBe(0);
    expect(tuned.path.nonZeros.A[1]).toBe(1);
    expect(tuned.path.logLikelihoods).toEqual(tuned.path.logLikelihoods.toSorted((x, y) => x - y));
  });

  it('scores the first λ as the diagonal model fitted to the earlier rows would', async () => {
    const { model } = await fitLocally({ name: 'bekk' }, panelOf(sliceRows(panel.values, 0, 1600)), 'zero');
    let heldOut = 400 * sum(tuned.model.snapshot.scales.map(Math.log));
    for (let t = 1600; t < 2000; t++) {
      const row = sliceRows(panel.values, t, t + 1).data;
      heldOut += model.predictive().logDensity(row);
      model.update(row);
    }
    expect(tuned.tuning!.scores[0]).toBeCloseTo((-2 * heldOut + 12 * Math.log(400)) / 400, 3);
  });

  it('gives the same answer when its λ is given', async () => {
    expect((await fit({ lambda: tuned.lambda })).A).toEqual(tuned.A);
  });

  it('meets the lasso’s optimality conditions', () => expectOptimal(tuned, panel.values));
});

it('keeps a lasso empty whose tuning chose no spillover, though all the rows would admit one at that λ', async () => {
  const none = simulatedPanel(diagonalTruth([0.22, 0.22, 0.22], [0.96, 0.96, 0.96]), 600, 1);
  const { tuning, networks, lambda } = await fit({ lambdaCount: 3 }, none);
  expect(tuning!.scores[0]).toBe(Math.min(...tuning!.scores));
  expect(networks).toEqual({ A: [], B: [] });
  expect(lambda).toBeGreaterThan(tuning!.lambdas[0]);
  const carried = await fit({ lambda: tuning!.lambdas[0] }, none);
  expect(carried.networks).not.toEqual(networks);
});

it('penalises in the data’s unit when asked: the slope by an entry in use is λ times the ratio of the scales', async () => {
  const pair = panelOf(buildMatrix(600, 2, (t, j) => (1 + 2 * j) * panel.values.data[3 * t + j]));
  const { model } = await fit({ lambda: 0.05, penaltyUnit: 'data' }, pair);
  const { state, scales } = model.snapshot as { state: BekkState; scales: Float64Array };
  const returns = buildMatrix(600, 2, (t, j) => pair.values.data[2 * t + j] / scales[j]);
  const { slopes } = withWorkspace((space) => bekkLikelihood(space, returns, state.first)(state));
  expect(-slopes.a.data[1] / 600 / (scales[0] / scales[1])).toBeCloseTo(0.05 * Math.sign(state.a.data[1]), 3);
});

it('meets them too on a panel wide enough for a working set', async () => {
  const wide = simulatedPanel(diagonalTruth(Array(12).fill(0.2), Array(12).fill(0.96)), 600, 3);
  const fitted = await fit({ lambda: 0.36 }, wide);
  expect(fitted.networks.B.length).toBeGreaterThan(0);
  expect(fitted.networks.B.length).toBeLessThan(24);
  expectOptimal(fitted, wide.values);
});

it.each([
  [1e6, 'diagonal'],
  [0, 'full'],
])('at λ = %d is the %s model', async (lambda, form) => {
  const plain = await fitLocally({ name: 'bekk', form }, panel, 'zero');
  expect((await fit({ lambda })).logLikelihood()).toBeCloseTo(plain.logLikelihood(), 2);
});

it('makes C sparse too when asked', async () => {
  const independent = {
    ...diagonalTruth([0.6, 0.6, 0.6], [0.2, 0.2, 0.2]),
    intercept: buildMatrix(3, 3, (i, j) => (i === j ? 0.5 : i + j === 1 ? 0.3 : 0)),
  };
  const { C } = await fit({ lambda: 0.06, penalizeIntercept: true }, simulatedPanel(independent, 2000, 2));
  expect(C[1][0]).toBeGreaterThan(0.1);
  expect([C[2][0], C[2][1]]).toEqual([0, 0]);
});

it('gives the spillover index of two assets in closed form, 100ρ²H₂₂/(H₁₁ + H₂₂)', async () => {
  const pair = panelOf(buildMatrix(300, 2, (t, j) => (1 + 2 * j) * panel.values.data[3 * t + j]));
  const { spilloverIndex, model } = await fit({ lambda: 0.02 }, pair);
  const replay = model.rewind();
  expect(replay.forecast().covariance.data[1]).toBeCloseTo(gram(pair.values, 1 / 300).data[1], 10);
  for (const t of range(300)) {
    const [first, cross, , second] = replay.forecast().covariance.data;
    expect(spilloverIndex.values[t]).toBeCloseTo((100 * cross ** 2) / first / (first + second), 8);
    replay.update(sliceRows(pair.values, t, t + 1).data);
  }
});

it('is no worse than the constant covariance, given a 50-sigma spike', async () => {
  const data = panelOf({ rows: 300, cols: 3, data: Random.fromSeed(4).normals(900).with(451, 50) });
  const constant = await fitLocally({ name: 'sample' }, data, 'zero');
  expect((await fit({ lambdaCount: 4 }, data)).logLikelihood()).toBeGreaterThan(constant.logLikelihood() - 1e-6);
});
