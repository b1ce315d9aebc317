import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc } from '../../harness/simulate.js';
import { localContext } from '../../src/core/context.js';
import { predictStates, smoothStates, stationaryCovariance, steadyFilter } from '../../src/estimators/msv/kalman.js';
import type { Repair } from '../../src/estimators/msv/repairs.js';
import { describeSparsity } from '../../src/estimators/msv/results.js';
import { fitSparseVar } from '../../src/estimators/msv/sparse-var.js';
import { fullTransition, spectralRadius } from '../../src/estimators/msv/transition.js';
import type { MsvState } from '../../src/estimators/msv/filter.js';
import { cholesky, solveCholesky } from '../../src/numerics/cholesky.js';
import { congruence } from '../../src/numerics/congruence.js';
import {
  buildMatrix,
  combine,
  diagonal,
  diagonalMatrix,
  fromRows,
  multiplyVector,
  rowView,
  scaleBothSides,
  scaled,
  transpose,
  zeros,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { multiply } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { addScaledInPlace, range, sum } from '../../src/numerics/vector.js';
import { expectClose, randomCovariance, randomMatrix } from '../support/matrices.js';

const fit = (values: Matrix, options: object = {}) =>
  fitLocally({ name: 'sparse-msv', ...options }, panelOf(values), 'zero');

/** αₜ₊₁ = Φαₜ + ηₜ, with each row made from αₜ. */
function simulate(
  rows: number,
  phi: Matrix,
  shocks: Matrix,
  observe: (state: Float64Array, random: Random) => Float64Array,
) {
  const random = Random.fromSeed(1);
  const root = cholesky(shocks);
  let state: Float64Array = new Float64Array(phi.cols);
  return fromRows(
    range(rows).map(() => {
      state = multiplyVector(phi, state);
      addScaledInPlace(state, 1, multiplyVector(root, random.normals(phi.cols)));
      return observe(state, random);
    }),
  );
}

describe('the Kalman smoother', () => {
  it('equals the paper’s dense VαVx⁻¹x, and the filter its forecast', () => {
    const property = fc.property(
      fc.nat(),
      fc.integer({ min: 1, max: 3 }),
      fc.constantFrom(1, 2, 7, 60),
      fc.constantFrom(0, 0.6, 0.98),
      (seed, size, rows, radius) => {
        const random = Random.fromSeed(seed);
        const raw = randomMatrix(size, size, random);
        const phi = scaled(raw, radius / spectralRadius(raw));
        const model = { phi, shocks: randomCovariance(size, random), noise: randomCovariance(size, random) };
        const series = randomMatrix(rows, size, random);
        const blocks = [stationaryCovariance(model)];
        expectClose(combine(1, congruence(phi, blocks[0]), 1, model.shocks), blocks[0], 1e-9);
        for (let lag = 1; lag < rows; lag++) blocks.push(multiply(phi, blocks[lag - 1]));
        const entry = (a: number, b: number): number =>
          a < b
            ? entry(b, a)
            : blocks[Math.floor(a / size) - Math.floor(b / size)].data[(a % size) * size + (b % size)];
        const states = buildMatrix(rows * size, rows * size, entry);
        const noise = buildMatrix(rows * size, rows * size, (a, b) =>
          Math.floor(a / size) === Math.floor(b / size) ? model.noise.data[(a % size) * size + (b % size)] : 0,
        );
        const dense = multiplyVector(states, solveCholesky(cholesky(combine(1, states, 1, noise)), series.data));
        const filter = steadyFilter(model);
        expectClose(smoothStates(model, filter, series), dense, 1e-7);
        // The steady filter differs only in its start, which 60 rows forget.
        if (rows === 60)
          expectClose(rowView(predictStates(filter, series), rows), multiplyVector(phi, dense.slice(-size)), 1e-5);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('steps 1 and 2', () => {
  const psi = fromRows([
    [0.5, 0, 0.3, 0],
    [0, 0.4, 0, 0],
    [0, 0, 0.6, 0],
    [0, -0.35, 0, 0],
  ]);
  const series = simulate(3000, psi, diagonalMatrix([1, 1, 1, 1]), (state) => state);
  const truth = buildMatrix(4, 12, (i, j) => (j < 4 ? psi.data[4 * i + j] : 0));

  it.each(['none', 'lasso', 'adaptive-lasso', 'scad', 'mcp'] as const)(
    'recovers a sparse VAR with the penalty %s',
    async (penalty) => {
      const { coefficients, converged } = await fitSparseVar(
        series,
        { lags: 3, penalty, folds: 5, adaptivePower: 1 },
        localContext(),
      );
      expect(converged).toBe(true);
      // Four standard errors of 0.02, as a share of 0.6.
      expectClose(coefficients, truth, 0.13);
      const wrong = coefficients.data.filter((value, k) => value !== 0 && truth.data[k] === 0).length;
      if (penalty === 'none') expect(wrong).toBe(43);
      else expect(wrong).toBeLessThan(penalty === 'lasso' ? 22 : 8);
    },
  );

  it('lists coefficients by lag, row and column', () => {
    expect(
      describeSparsity(
        fromRows([
          [0.1, 0, 0.3, 0],
          [0, 0, -0.2, 0],
        ]),
      ),
    ).toEqual({
      sparsity: 5 / 8,
      pattern: fromRows([
        [2, 0],
        [1, 0],
      ]),
      coefficients: { lag: [2, 2, 1], row: [0, 1, 0], column: [0, 0, 0], value: [0.3, -0.2, 0.1] },
    });
  });

  it('recovers a full Φ from noisy states by the printed regression', async () => {
    const phi = fromRows([
      [0.8, 0.15],
      [-0.1, 0.7],
    ]);
    const noisy = simulate(20_000, phi, diagonalMatrix([1, 1]), (state, random) =>
      state.map((value) => value + random.normal()),
    );
    const { fitted } = await fitSparseVar(
      noisy,
      { lags: 8, penalty: 'none', folds: 5, adaptivePower: 1 },
      localContext(),
    );
    const repairs: Repair[] = [];
    expectClose(fullTransition(noisy, fitted, repairs), phi, 0.05);
    expect(repairs).toEqual([]);
  });
});

describe('sparse-msv', () => {
  const persistence = [0.98, 0.95, 0.85];
  const shocks = fromRows([
    [0.04, 0.03, 0],
    [0.03, 0.09, 0],
    [0, 0, 0.25],
  ]);
  const gamma = fromRows([
    [1, 0.5, -0.3],
    [0.5, 1, 0],
    [-0.3, 0, 1],
  ]);
  const root = cholesky(gamma);
  const returns = (rows: number) =>
    simulate(rows, diagonalMatrix(persistence), shocks, (state, random) =>
      multiplyVector(root, random.normals(3)).map((value, i) => value * Math.exp(state[i] / 2)),
    );

  it('recovers Φ, Ση, the noise’s π²/2 and Γ from a simulated MSV', async () => {
    const { parameters } = await fit(returns(40_000), { offset: 1e-9 });
    const { phi, shockCovariance, noiseCovariance, correlation } = parameters as Record<string, Matrix>;
    expectClose(diagonal(phi), persistence, 0.025);
    expectClose(scaleBothSides(shockCovariance, Float64Array.of(5, 10 / 3, 2)), [1, 0.5, 0, 0.5, 1, 0, 0, 0, 1], 0.25);
    expectClose(
      diagonal(noiseCovariance),
      [1, 1, 1].map(() => Math.PI ** 2 / 2),
      0.05,
    );
    // Γ is that of returns over predicted volatilities, which the unpredictable part of each volatility dilutes.
    expectClose(correlation, gamma, 0.08);
  });

  it('forecasts the mean of its own future one-step forecasts', async () => {
    const { model } = await fit(returns(1500));
    const { phi, revision, base, state } = model.snapshot.state as MsvState;
    const random = Random.fromSeed(2);
    const total = zeros(3);
    for (let path = 0; path < 10_000; path++) {
      let ahead = state;
      for (let step = 1; step < 15; step++)
        addScaledInPlace(
          (ahead = multiplyVector(phi, ahead)),
          1,
          multiplyVector(transpose(revision), random.normals(3)),
        );
      addScaledInPlace(
        total.data,
        1e-4,
        scaleBothSides(
          base,
          ahead.map((value) => Math.exp(value / 2)),
        ).data,
      );
    }
    expectClose(model.forecast(15).covariance, scaleBothSides(total, model.snapshot.scales), 0.025);
  });

  it('reports the repairs that the printed steps need on returns with zeros', async () => {
    const { values } = simulateDcc({ rows: 400, assets: 8 });
    const stale = { ...values, data: values.data.map((value, k) => (k % 8 === 2 && k % 5 === 0 ? 0 : value)) };
    const { parameters, warnings, model } = await fit(stale, { transition: 'full', noise: 'printed', lambda: 0.25 });
    const repairs = parameters.repairs as Repair[];
    expect(repairs[0]).toMatchObject({ code: 'zero-returns', assets: ['A3'] });
    expect(repairs.map(({ code }) => code)).toEqual(
      expect.arrayContaining(['transition-stabilised', 'noise-share-replaced', 'shock-covariance-clipped']),
    );
    expect(warnings.map(({ code }) => code)).toContain('transition-stabilised');
    expect(parameters.spectralRadius).toBeCloseTo(0.998, 9);
    expect(Number.isFinite(sum(model.forecast(50).volatility))).toBe(true);
  });

  it('says when step 1 kept nothing', async () => {
    const { parameters } = await fit(returns(500), { lambda: 100 });
    expect(parameters.sparsity).toBe(1);
    expect(parameters.repairs).toContainEqual(
      expect.objectContaining({ code: 'empty-equations', assets: ['A1', 'A2', 'A3'] }),
    );
  });

  it('refuses a SCAD with a ≤ 2, and least squares without the rows for it', async () => {
    await expect(fit(returns(200), { penalty: 'scad', concavity: 2 })).rejects.toThrow(/above 2/);
    await expect(fit(returns(150), { penalty: 'none', lags: 40 })).rejects.toMatchObject({ code: 'too-few-rows' });
  });
});
