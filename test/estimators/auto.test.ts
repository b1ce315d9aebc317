// The references are the truth of simulated panels.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { backtestLocally } from '../../harness/backtest.js';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc, simulateNormal } from '../../harness/simulate.js';
import { buildMatrix, multiplyVector, rowView, sliceRows, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, range, sum } from '../../src/numerics/vector.js';
import { expectWithin } from '../support/matrices.js';

const fit = (values: Matrix) => fitLocally({ name: 'auto' }, panelOf(values), 'zero');
const risk = (covariance: Matrix, weights: number[]) =>
  dot(Float64Array.from(weights), multiplyVector(covariance, Float64Array.from(weights)));
/** A market and three sectors. */
const sectors = (size: number) => buildMatrix(size, size, (i, j) => (i === j ? 1 : i % 3 === j % 3 ? 0.55 : 0.35));
const edited = ({ rows, cols, data }: Matrix, edit: (t: number, j: number, at: (j: number) => number) => number) =>
  buildMatrix(rows, cols, (t, j) => edit(t, j, (k) => data[t * cols + k]));

/** The mean forecast variance of each portfolio over the second half of the rows. */
async function meanRisks(values: Matrix, portfolios: number[][]) {
  const half = values.rows / 2;
  const { model } = await fit(sliceRows(values, 0, half));
  const risks = range(half).map((t) => {
    model.update(rowView(values, half + t));
    return portfolios.map((weights) => risk(model.forecast().covariance, weights));
  });
  return portfolios.map((_, k) => mean(risks.map((day) => day[k])));
}

describe('learning', () => {
  it('trusts the slow member on a constant covariance, and the fast ones on a restless one', async () => {
    const weightsOn = async (values: Matrix) => (await fit(values)).parameters.members.map(({ weight }) => weight);
    const calm = await weightsOn(simulateNormal(1500, sectors(10), Random.fromSeed(1)));
    const restless = await weightsOn(simulateDcc({ rows: 1500, assets: 10, alpha: 0.15, beta: 0.83 }).values);
    expect(calm[2]).toBeGreaterThan(0.5);
    expect(restless[0]).toBeGreaterThan(0.5);
  });

  it('ends its thinned weight path at the weights that it reports, and learns on from new rows', async () => {
    const panel = simulateDcc({ rows: 703, assets: 3 });
    const { model, parameters } = await fitLocally({ name: 'auto' }, panel);
    const { rows, dates, weights } = parameters.weightPath;
    expect(weights.length).toBeLessThanOrEqual(250);
    expect([rows.at(-1), dates.at(-1)]).toEqual([703, panel.dates!.at(-1)]);
    expect(weights.at(-1)).toEqual(parameters.members.map(({ weight }) => weight));
    model.update(rowView(panel.values, 0));
    expect(model.estimator.current!(model.snapshot.state).members.map(({ weight }) => weight)).not.toEqual(
      weights.at(-1),
    );
  });

  it('beats the moving averages on fat-tailed DCC returns, with a value at risk that holds', async () => {
    const panel = simulateDcc({ rows: 3000, assets: 8, degreesOfFreedom: 5 });
    const models = ['auto', 'ewma', 'iewma'].map((name) => ({ name }));
    const { result } = await backtestLocally({ models, window: 500, refitEvery: 2500, mean: 'zero' }, panel);
    const [auto, ...others] = result.models;
    for (const other of others) expect(auto.gaussianLogScore).toBeGreaterThan(other.gaussianLogScore!);
    expect(auto.valueAtRisk!.kupiec.pValue).toBeGreaterThan(0.05);
  });

  it('tells fat tails from thin ones', async () => {
    const tails = async (degreesOfFreedom?: number) =>
      (await fit(simulateDcc({ rows: 2000, assets: 3, degreesOfFreedom }).values)).parameters.degreesOfFreedom;
    expect(await tails(4)).toBeLessThan(5.5);
    expect(await tails()).toBeGreaterThan(12);
  });
});

describe('risk', () => {
  it('of a sector bet is not shrunk away on a wide panel', async () => {
    const truth = sectors(45);
    const portfolios = [range(45).map(() => 1), range(45).map((i) => (i % 3) - 1)];
    const risks = await meanRisks(simulateNormal(400, truth, Random.fromSeed(2)), portfolios);
    portfolios.forEach((weights, k) => expectWithin(risks[k] / risk(truth, weights), 1.25));
  });

  it('of a peg, and of the spread between two near twins, is kept', async () => {
    const values = edited(simulateNormal(1000, sectors(5), Random.fromSeed(3)), (_, j, at) =>
      j === 0 ? at(0) / 100 : j === 1 ? at(2) + at(1) / 50 : at(j),
    );
    const [peg, spread] = await meanRisks(values, [
      [100, 0, 0, 0, 0],
      [0, 50, -50, 0, 0],
    ]);
    expectWithin(peg, 1.25);
    expectWithin(spread, 1.25);
  });

  it.each([
    ['a twin', (at: (j: number) => number) => at(0)],
    ['their average', (at: (j: number) => number) => (at(0) + at(1)) / 2],
  ])('of a spread between two assets is not lowered by %s beside them', async (_, third) => {
    const values = edited(simulateNormal(1000, sectors(3), Random.fromSeed(4)), (_, j, at) =>
      j < 2 ? at(j) : third(at),
    );
    expectWithin((await meanRisks(values, [[1, -1, 0]]))[0] / 1.3, 1.25);
  });

  it('is back to normal a month after an unadjusted split', async () => {
    const { values } = simulateDcc({ rows: 500, assets: 6 });
    const split = await fit(edited(values, (t, j, at) => (t === 478 && j === 0 ? Math.log(0.5) : at(j))));
    const clean = (await fit(values)).model.forecast().volatility;
    split.model.forecast().volatility.forEach((value, j) => expectWithin(value / clean[j], 1.25));
  });

  it('survives 6,000 stale rows of every asset, and recovers within two months', async () => {
    const values = simulateNormal(340, sectors(3), Random.fromSeed(5));
    const { model } = await fit(sliceRows(values, 0, 300));
    for (let t = 0; t < 6000; t++) model.update(new Float64Array(3));
    for (let t = 300; t < 340; t++) model.update(rowView(values, t));
    for (const volatility of model.forecast().volatility) expectWithin(volatility, 2);
  });

  it('falls back towards the long run after a storm, and rises after a lull', async () => {
    for (const factor of [3, 0.3]) {
      const values = edited(
        simulateNormal(800, sectors(6), Random.fromSeed(6)),
        (t, j, at) => (t >= 785 ? factor : 1) * at(j),
      );
      const { model } = await fit(values);
      const gaps = [1, 10, 250].map((horizon) => Math.log(mean(model.forecast(horizon).volatility)) / Math.log(factor));
      expect(gaps[0]).toBeGreaterThan(gaps[1]);
      expect(gaps[1]).toBeGreaterThan(gaps[2]);
      expect(gaps[2]).toBeGreaterThan(-0.1);
    }
  });
});

it('answers for any shape, with weights that sum to one', async () => {
  const shapes = [fc.integer({ min: 2, max: 70 }), fc.integer({ min: 1, max: 40 }), fc.nat()] as const;
  await fc.assert(
    fc.asyncProperty(...shapes, async (rows, assets, seed) => {
      const { model, logLikelihood, parameters } = await fitLocally(
        { name: 'auto' },
        simulateDcc({ rows, assets, seed }),
      );
      expect(Number.isFinite(logLikelihood())).toBe(true);
      expect(Math.max(...model.forecast(20).volatility)).toBeLessThan(0.2);
      expect(sum(parameters.members.map(({ weight }) => weight))).toBeCloseTo(1, 12);
    }),
    { numRuns: 25 },
  );
});
