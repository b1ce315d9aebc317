// Stated against true risk, for the books that expose a covariance. The reference is the truth of the simulation.
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf } from '../../harness/simulate.js';
import { buildMatrix, combine, rowView, sliceRows, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, range, sum } from '../../src/numerics/vector.js';
import { expectClose, expectWithin, randomMatrix } from '../support/matrices.js';

const at = ({ cols, data }: Matrix, t: number, j: number) => data[t * cols + j];

/** Unit variances, of which half is the market's. */
function oneFactor(rows: number, assets: number, seed: number) {
  const shocks = randomMatrix(rows, assets + 1, Random.fromSeed(seed));
  return buildMatrix(rows, assets, (t, j) => Math.SQRT1_2 * (at(shocks, t, assets) + at(shocks, t, j)));
}

describe.each(['auto', 'dynamic-factor'])('%s', (name) => {
  const fit = (values: Matrix) => fitLocally({ name }, panelOf(values), 'zero');

  /** The root mean square of true over stated volatility, at every `every`-th row from `from` on. */
  async function bias(values: Matrix, from: number, every: number, ratio: (model, t: number) => number) {
    const { model } = await fit(sliceRows(values, 0, from));
    const ratios = [];
    for (let t = from; t < values.rows; t++) {
      if (t % every === 0) ratios.push(ratio(model, t));
      model.update(rowView(values, t));
    }
    return Math.sqrt(mean(ratios));
  }

  it('states the risk of its own minimum-variance portfolio, with few rows for the assets', async () => {
    const measured = await bias(oneFactor(330, 100, 1), 130, 5, (model) => {
      const { sigma } = model.forecast();
      const weights = sigma.solve(new Float64Array(100).fill(1));
      return (sum(weights) ** 2 + dot(weights, weights)) / 2 / sigma.varianceOf(weights);
    });
    expectWithin(measured, 1.1);
  });

  it.each([
    ['a currency triangle', [1, -1], 0.01],
    ['a basket against its index', new Array(20).fill(0.05), 0.02],
  ])('states the risk of %s, also after one leg has crashed', async (_, legs, noise) => {
    const [base, errors] = [oneFactor(400, 20, 2), Random.fromSeed(3).normals(400)];
    base.data[300 * 20] = -25;
    const values = buildMatrix(400, 21, (t, j) =>
      j < 20 ? at(base, t, j) : sum(legs.map((leg, k) => leg * at(base, t, k))) + noise * errors[t],
    );
    const hedge = Float64Array.from(range(21), (j) => (j < 20 ? (legs[j] ?? 0) : -1));
    expectWithin(await bias(values, 250, 5, (model) => noise ** 2 / model.forecast().sigma.varianceOf(hedge)), 1.15);
    expect((await fit(values)).parameters.ties).toHaveLength(1);
  });

  it('keeps an index tied to its members beside a cross of two of them', async () => {
    const [base, errors] = [oneFactor(300, 20, 13), randomMatrix(300, 2, Random.fromSeed(14))];
    const made = (t: number) => [
      mean(rowView(base, t)) + 0.015 * at(errors, t, 0),
      at(base, t, 0) - at(base, t, 1) + 0.05 * at(errors, t, 1),
    ];
    const values = buildMatrix(300, 22, (t, j) => (j < 20 ? at(base, t, j) : made(t)[j - 20]));
    const hedge = Float64Array.of(...new Array(20).fill(0.05), -1, 0);
    expectWithin(await bias(values, 200, 10, (model) => 0.015 ** 2 / model.forecast().sigma.varianceOf(hedge)), 1.2);
  });

  it('keeps a tie on its own assets when others leave, join and change places', async () => {
    const [base, errors] = [oneFactor(200, 5, 17), Random.fromSeed(18).normals(200)];
    const cross = (t: number) => at(base, t, 2) - at(base, t, 3) + 0.01 * errors[t];
    const { model } = await fit(buildMatrix(200, 6, (t, j) => (j < 5 ? at(base, t, j) : cross(t))));
    const { sigma } = model.withAssets(['A4', 'new', 'A5', 'A6', 'A2', 'A3']).forecast();
    // A6 − A3 + A4 is the planted error alone.
    expectWithin(Math.sqrt(sigma.varianceOf(Float64Array.of(1, 0, 0, 1, 0, -1))) / 0.01, 1.25);
  });

  it('lets noise in the prices of a hedge stay as it is over a month', async () => {
    const [base, noise] = [oneFactor(500, 3, 4), Random.fromSeed(5).normals(501)];
    const cross = (t: number) => at(base, t, 0) - at(base, t, 1) + 0.01 * (noise[t + 1] - noise[t]);
    const { model } = await fit(buildMatrix(500, 4, (t, j) => (j < 3 ? at(base, t, j) : cross(t))));
    const stated = (horizon: number) => model.forecast(horizon, true).sigma.varianceOf(Float64Array.of(1, -1, 0, -1));
    // The truth is 1. Errors that added up would give 21.
    expect(stated(21) / stated(1)).toBeLessThan(4);
  });

  it.each([2, 16])('adds up the rows of %d markets that close at different hours', async (assets) => {
    // The even ones close when 30% of a day's news is out. All share 80% of their variance. So the two halves have a
    // covariance of 0.24 on the same day, and of 0.56 a day apart.
    const own = 0.8 + 0.4 / assets;
    const ratios = [];
    for (const seed of [1, 2, 3]) {
      const shocks = randomMatrix(751, assets + 2, Random.fromSeed(seed));
      const common = (t: number, j: number) =>
        Math.sqrt(0.3) * at(shocks, t + 1, assets) + Math.sqrt(0.7) * at(shocks, t + (j % 2), assets + 1);
      const { model } = await fit(
        buildMatrix(750, assets, (t, j) => Math.sqrt(0.8) * common(t, j) + Math.sqrt(0.2) * at(shocks, t, j)),
      );
      const steps = range(10).map((step) => model.forecast(step + 1).sigma);
      const books = [1, -1].map((sign) => Float64Array.from(range(assets), (j) => (j % 2 ? 1 : sign)));
      ratios.push(
        books.map((w) => model.forecast(10, true).sigma.varianceOf(w) / sum(steps.map((step) => step.varianceOf(w)))),
      );
    }
    expectWithin(mean(ratios.map(([both]) => both)) / (1 + (0.9 * 0.56) / (own + 0.24)), 1.1);
    expect(Math.abs(mean(ratios.map(([, spread]) => spread)) - (1 - (0.9 * 0.56) / (own - 0.24)))).toBeLessThan(0.15);
  });

  it('answers where a tie and a lag meet', async () => {
    const shocks = randomMatrix(301, 3, Random.fromSeed(15));
    const legs = (t: number) => [at(shocks, t, 0), at(shocks, t + 1, 0) + at(shocks, t, 1)];
    const values = buildMatrix(300, 3, (t, j) => legs(t)[j] ?? legs(t)[0] - legs(t)[1] + 0.01 * at(shocks, t, 2));
    const { sigma } = (await fit(values)).model.forecast(10, true);
    expectWithin(Math.sqrt(sigma.varianceOf(Float64Array.of(1, -1, -1)) / 10) / 0.01, 1.4);
  });

  it('finds no tie and no lag where there is none', async () => {
    const { model, parameters } = await fit(oneFactor(400, 15, 8));
    expect(parameters.ties).toEqual([]);
    const steps = range(10).map((step) => model.forecast(step + 1).covariance);
    expectClose(
      model.forecast(10, true).covariance,
      steps.reduce((a, b) => combine(1, a, 1, b)),
      0.005,
    );
  });

  it('expects more risk after falls than after rises, where that is so', async () => {
    // A GJR-GARCH whose variance answers only to falls.
    const shocks = Random.fromSeed(9).normals(1500);
    let variance = 1;
    const returns = shocks.map((z) => {
      const value = z * Math.sqrt(variance);
      variance = 0.04 + (value < 0 ? 0.2 * value ** 2 : 0) + 0.86 * variance;
      return value;
    });
    const { model } = await fit({ rows: 1500, cols: 1, data: returns });
    const after = (move: number) => {
      const next = model.clone();
      next.update(Float64Array.of(move * model.forecast().volatility[0]));
      return next.forecast().volatility[0];
    };
    expect(after(-3) / after(3)).toBeGreaterThan(1.1);
  });

  it('expects the jumps that come round each quarter', async () => {
    const base = oneFactor(500, 30, 10);
    const reports = (t: number, j: number) => (t + 2 * j) % 63 === 0;
    const jumps = randomMatrix(500, 30, Random.fromSeed(11));
    const values = buildMatrix(500, 30, (t, j) => at(base, t, j) + (reports(t, j) ? 5 * at(jumps, t, j) : 0));
    const [due, quiet] = [[], []];
    await bias(values, 400, 1, (model, t) => {
      model.forecast().volatility.forEach((value, j) => (reports(t, j) ? due : quiet).push(value ** 2));
      return 1;
    });
    expect(mean(due) / mean(quiet)).toBeGreaterThan(1.5);
  });
});

it('recovers planted factors on a wide panel, without a matrix', async () => {
  const [rows, assets, random] = [300, 400, Random.fromSeed(12)];
  const [factors, own] = [randomMatrix(rows, 5, random), randomMatrix(rows, assets, random)];
  const values = buildMatrix(
    rows,
    assets,
    (t, j) => 0.6 * at(factors, t, 4) + 0.4 * at(factors, t, j % 4) + 0.7 * at(own, t, j),
  );
  const { sigma } = (await fitLocally({ name: 'auto' }, panelOf(values))).model.forecast();
  expect(sigma.factors!.loadings.cols).toBeLessThan(50);
  // One sector against another has the variance 2 × 0.4² + 2 × 0.7²/100, nearly all of it from the factors.
  const spreads = [0, 1, 2, 3].map((k) =>
    Float64Array.from(range(assets), (j) => (j % 4 === k ? 0.01 : j % 4 === (k + 1) % 4 ? -0.01 : 0)),
  );
  expectWithin(Math.sqrt(mean(spreads.map((weights) => sigma.varianceOf(weights))) / 0.3298), 1.15);
  expectWithin(mean(sigma.factors!.specific) / 0.49, 1.1);
});

it('states the market’s risk where the assets far outnumber the rows', async () => {
  const values = oneFactor(100, 1200, 16);
  const { model } = await fitLocally({ name: 'auto' }, panelOf(sliceRows(values, 0, 60)), 'zero');
  const stated = range(40).map((t) => {
    model.update(rowView(values, 60 + t));
    return model.forecast().sigma.varianceOf(new Float64Array(1200).fill(1 / 1200));
  });
  // 100 rows know the market's volatility to 7%.
  expectWithin(Math.sqrt(mean(stated) / 0.5), 1.2);
});
