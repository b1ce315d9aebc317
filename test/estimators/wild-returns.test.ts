// Skew, spikes, breaks, trackers, accruals and units in `auto`. The reference is what was planted in a simulation.
import { expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf } from '../../harness/simulate.js';
import { linearTail } from '../../src/analysis/tail.js';
import type { Forecast } from '../../src/estimators/contract/model.js';
import { fit as fitInLibrary } from '../../src/index.js';
import { buildMatrix, rowView, scaleBothSides, scaled, toRows, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';
import { expectClose, expectWithin } from '../support/matrices.js';

const fit = async (values: Matrix, name = 'auto') => (await fitLocally({ name }, panelOf(values))).model;

/** Each row is edited in place. Unit variances, of which 0.36 is the market's. */
function market(rows: number, assets: number, edit: (row: Float64Array, t: number, random: Random) => void = () => {}) {
  const random = Random.fromSeed(1);
  const common = random.normals(rows);
  const values = buildMatrix(rows, assets, (t) => 0.6 * common[t] + 0.8 * random.normal());
  for (const t of range(rows)) edit(rowView(values, t), t, random);
  return values;
}

/** A book's value at risk over that of the opposite book, without the mean. */
function asymmetry(forecast: Forecast, ...book: number[]): number {
  const [long, short] = [1, -1].map((sign) => {
    const weights = Float64Array.from(book, (weight) => sign * weight);
    const parts = forecast.distribution().project(weights);
    return linearTail(parts, forecast, weights, 0.99).valueAtRisk.value + parts[0].mean;
  });
  return long / short;
}

/** A market whose wild days are falls. */
const skewed = market(2000, 3, (row, _, random) => {
  const scale = Math.sqrt(4 / random.chiSquare(6));
  row.forEach((value, j) => (row[j] = scale * (value - 0.7) + 0.66));
});

it('learns a planted skew, which a neutral book lacks, and finds none where there is none', async () => {
  const forecast = (await fit(skewed)).forecast();
  // Ten million such rows, simulated with NumPy, give 1.36.
  expectWithin(asymmetry(forecast, 1, 1, 1) / 1.36, 1.12);
  expectWithin(asymmetry(forecast, 1, -1, 0), 1.1);
  expectWithin(asymmetry((await fit(market(1000, 3))).forecast(), 1, 1, 1), 1.06);
});

it('gives the skew to a book of weights, of positions and of holdings', async () => {
  const assets = ['A', 'B', 'C'];
  // Such small log returns leave money linear in them.
  const model = await fitInLibrary(
    { kind: 'returns', returns: 'log', assets, values: toRows(scaled(skewed, 1e-3)) },
    { mean: 'zero' },
  );
  const amounts = (amount: number) => Object.fromEntries(assets.map((asset) => [asset, amount]));
  const books = [
    (amount: number) => ({ weights: amounts(amount) }),
    (amount: number) => ({ positions: amounts(amount) }),
    (amount: number) => ({ holdings: assets.map((asset) => ({ asset, amount })) }),
  ];
  for (const book of books) {
    const [long, short] = [1, -1].map((amount) => model.risk(book(amount)));
    expectWithin(long.valueAtRisk / short.valueAtRisk / 1.36, 1.12);
    expectWithin(long.volatility / short.volatility, 1.001);
  }
});

it('skews a sum of rows where falls raise the variance, though each row is symmetric', async () => {
  let variance = 1;
  const model = await fit(
    market(2000, 1, (row) => {
      row[0] *= Math.sqrt(variance);
      variance = 0.04 + (row[0] < 0 ? 0.2 * row[0] ** 2 : 0) + 0.86 * variance;
    }),
  );
  expectWithin(asymmetry(model.forecast(), 1), 1.08);
  // Half a million sums of ten rows, simulated with NumPy, give 1.38.
  expectWithin(asymmetry(model.forecast(10, true), 1) / 1.38, 1.2);
});

it.each(['auto', 'dynamic-factor'])('%s follows a peg that breaks, and spares the other assets', async (name) => {
  const pegged = await fit(
    market(300, 4, (row) => void (row[0] /= 50)),
    name,
  );
  const after = (moves: number[], confirmed?: number[]) => {
    const model = pegged.clone();
    for (const move of moves) model.update(Float64Array.of(move, 0.5, -0.5, 1), undefined, { confirmed });
    return model.forecast().volatility;
  };
  for (const confirmed of [[], [0]]) expectWithin(after([-25], confirmed)[1] / after([0.01])[1], 1.12);
  expect(after([-25], [0])[0]).toBeGreaterThan(2);
  expectWithin(after([-25, 2.5, -2.5])[0] / 2.5, 1.5);
  // A bad price comes back, and teaches no more than two moves at the clip do.
  expectWithin(after([-25, 25, 0.02])[0] / after([-0.2, 0.4, 0.02])[0], 1.5);
});

it.each([70, 200])('states the hedge of a tracker that is %d rows old', async (age) => {
  const values = market(
    500,
    5,
    (row, t, random) => void (row[4] = t < 500 - age ? NaN : row[0] + 0.03 * random.normal()),
  );
  expectWithin(Math.sqrt((await fit(values)).forecast().sigma.varianceOf(Float64Array.of(1, 0, 0, 0, -1))) / 0.03, 1.4);
});

it('gives a fund that accrues between monthly marks the risk of its marks', async () => {
  const values = market(
    1050,
    3,
    (row, t) => void (row[2] = (t % 5 ? 0.02 : 0.06) + (t % 21 ? 0 : 3 * Math.sign(row[2]))),
  );
  expectWithin((await fit(values)).forecast(252, true).volatility[2] / (3 * Math.sqrt(12)), 1.25);
});

it('starts an added asset from its peer, without tying it', async () => {
  const model = await fit(market(200, 6, (row) => void (row[1] *= 2.5)));
  const { volatility, sigma } = model.withAssets([...model.assets, 'new'], [-1, -1, -1, -1, -1, -1, 1]).forecast();
  expectWithin(volatility[6] / volatility[1], 1.1);
  expectWithin(Math.sqrt(sigma.varianceOf(Float64Array.of(0, 1, 0, 0, 0, 0, -1))) / (2.5 * 0.8 * Math.SQRT2), 1.3);
});

it.each(['auto', 'dynamic-factor'])('%s answers alike whatever each series’ unit', async (name) => {
  const covarianceIn = async (units: number[], differences?: string[]) => {
    const values = market(150, 5, (row) => row.forEach((value, j) => (row[j] = value * units[j])));
    const { model } = await fitLocally({ name }, { ...panelOf(values), differences });
    return scaleBothSides(
      model.forecast(5, true).covariance,
      Float64Array.from(units, (unit) => 1 / unit),
    );
  };
  expectClose(await covarianceIn([1, 1e-9, 1, 100, 1]), await covarianceIn([1, 1, 1, 1, 1]), 1e-6);
  expectClose(
    await covarianceIn([1, 1, 1, 37, 0.2], ['A4', 'A5']),
    await covarianceIn([1, 1, 1, 1, 1], ['A4', 'A5']),
    1e-6,
  );

  const grown = (await fit(market(150, 4), name)).withAssets(['A1', 'A2', 'A3', 'A4', 'tiny']);
  const later = market(100, 5, (row) => void (row[4] *= 1e-9));
  for (const t of range(100)) grown.update(rowView(later, t));
  expectWithin(grown.forecast().volatility[4] / 1e-9, 1.4);
});
