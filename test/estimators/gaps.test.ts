// The filter on ragged panels. The references are the truth of the simulation, and the same panel without its gaps.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc, simulateNormal } from '../../harness/simulate.js';
import { spansAt, type Panel } from '../../src/core/panel.js';
import { buildMatrix, rowView, sliceRows, toCorrelation, type Matrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import { expectClose, expectWithin } from '../support/matrices.js';

const equicorrelated = (size: number, rho: number) => buildMatrix(size, size, (i, j) => (i === j ? 1 : rho));
const at = ({ cols, data }: Matrix, t: number, j: number) => data[t * cols + j];

/** What prices would give if the asset had none on the rows where it is `closed`. */
function withClosures(values: Matrix, closed: (t: number, j: number) => boolean): Panel {
  const spans = new Uint16Array(values.data.length).fill(1);
  const gapped = buildMatrix(values.rows, values.cols, (t, j) => {
    if (closed(t, j)) return NaN;
    let [total, span] = [at(values, t, j), 1];
    for (; t - span >= 0 && closed(t - span, j); span++) total += at(values, t - span, j);
    spans[t * values.cols + j] = span;
    return total;
  });
  return { ...panelOf(gapped), spans };
}

it('states the risk of newcomers that have neither the market nor the fat tails of their elders', async () => {
  const random = Random.fromSeed(1);
  const market = random.normals(175);
  const values = buildMatrix(175, 60, (t, j) => {
    if (j < 40) return market[t] + random.normal() / Math.sqrt(random.chiSquare(3));
    return t < 150 ? NaN : random.normal();
  });
  const { model } = await fitLocally({ name: 'dynamic-factor' }, panelOf(values), 'zero');
  expectWithin(mean(model.forecast().volatility.subarray(40)), 1.25);
});

describe.each(['auto', 'dynamic-factor'])('%s', (name) => {
  const fit = (panel: Panel) => fitLocally({ name }, panel, 'zero');

  /** Shows each forecast from row `from` on, with its row. */
  async function follow(panel: Panel, from: number, look: (forecast, t: number) => void) {
    const { model } = await fit({ ...panel, dates: null, values: sliceRows(panel.values, 0, from) });
    for (let t = from; t < panel.values.rows; t++) {
      look(model.forecast(), t);
      model.update(rowView(panel.values, t), spansAt(panel, t));
    }
  }

  it('lets an asset with 15 prices cost the others nothing, and says that it is young', async () => {
    const { values } = simulateDcc({ rows: 200, assets: 8 });
    const late = buildMatrix(200, 8, (t, j) => (j < 7 ? at(values, t, j) : t < 186 ? NaN : 5 * at(values, t, j)));
    const more = await fitLocally({ name }, panelOf(late));
    const base = await fitLocally({ name }, panelOf(buildMatrix(200, 7, (t, j) => at(values, t, j))));
    // Only the unit in which the first row is guessed differs.
    expectClose(more.model.forecast().subset(range(7)).covariance, base.model.forecast().covariance, 0.01);
    expect(more.warnings).toMatchObject([{ code: 'short-history', assets: ['A8'] }]);
    expect(base.warnings).toEqual([]);
  });

  it('states the risk of young assets from their 20th return, however unlike their peers', async () => {
    const sizes = [0.3, 1, 3];
    const normal = simulateNormal(270, equicorrelated(24, 0.4), Random.fromSeed(1));
    const values = buildMatrix(270, 24, (t, j) =>
      j >= 12 && t < 150 ? NaN : (j < 12 ? 1 : sizes[j % 3]) * at(normal, t, j),
    );
    const ratios = sizes.map(() => []);
    await follow(panelOf(values), 170, ({ volatility }) => {
      for (let j = 12; j < 24; j++) ratios[j % 3].push((sizes[j % 3] / volatility[j]) ** 2);
    });
    for (const own of ratios) expectWithin(Math.sqrt(mean(own)), 1.15);
  });

  it('learns that a newcomer moves against its peers', async () => {
    const normal = simulateNormal(560, equicorrelated(6, 0.6), Random.fromSeed(2));
    const values = buildMatrix(560, 6, (t, j) => (j < 5 ? at(normal, t, j) : t < 500 ? NaN : -at(normal, t, j)));
    const correlation = toCorrelation((await fit(panelOf(values))).model.forecast().covariance);
    expect(mean(rowView(correlation, 5).subarray(0, 5))).toBeLessThan(-0.3);
  });

  it('keeps variances and correlations through holidays', async () => {
    const normal = simulateNormal(700, equicorrelated(4, 0.8), Random.fromSeed(3));
    const summary = async (panel: Panel) => {
      const [variances, correlations] = [[], []];
      await follow(panel, 300, ({ volatility, covariance }) => {
        variances.push(volatility[0] ** 2);
        correlations.push(toCorrelation(covariance).data[3]);
      });
      return [mean(variances), mean(correlations)];
    };
    // Zeros in their place would take a quarter off the correlation.
    const [gapped, whole] = [
      await summary(withClosures(normal, (t, j) => j < 2 && t % 4 === 1)),
      await summary(panelOf(normal)),
    ];
    expectWithin(gapped[0] / whole[0], 1.15);
    expect(Math.abs(gapped[1] - whole[1])).toBeLessThan(0.04);
  });

  it('counts the move over a long halt, spread over its days', async () => {
    const normal = simulateNormal(341, equicorrelated(3, 0.5), Random.fromSeed(4));
    const volatilityAfter = async (move: number) => {
      const values = buildMatrix(341, 3, (t, j) => (j > 0 || t < 305 ? at(normal, t, j) : move / 36));
      return (await fit(withClosures(values, (t, j) => j === 0 && t >= 305 && t < 340))).model.forecast().volatility[0];
    };
    // Over 36 days a move of 6 is an ordinary one, and one of 30 is five times that.
    expectWithin(await volatilityAfter(6), 1.3);
    expect(await volatilityAfter(30)).toBeGreaterThan(2);
  });

  it('gives a fund that is priced once a month its true risk over a year', async () => {
    const normal = simulateNormal(1260, equicorrelated(5, 0.3), Random.fromSeed(5));
    const moves = Random.fromSeed(6)
      .normals(1260)
      .map((z, t) => (t % 21 === 20 ? 3 * z : 0));
    const { model } = await fitLocally(
      { name },
      panelOf(buildMatrix(1260, 5, (t, j) => (j < 4 ? at(normal, t, j) : moves[t]))),
    );
    expectWithin(model.forecast(252, true).volatility[4] / (3 * Math.sqrt(12)), 1.25);
  });

  it('forecasts a positive definite matrix whatever is missing', async () => {
    const shapes = [
      fc.integer({ min: 2, max: 70 }),
      fc.integer({ min: 1, max: 14 }),
      fc.constantFrom(0.05, 0.5, 0.95),
      fc.nat(),
    ] as const;
    await fc.assert(
      fc.asyncProperty(...shapes, async (rows, assets, share, seed) => {
        const random = Random.fromSeed(seed);
        const { values } = simulateDcc({ rows, assets, seed });
        const lives = range(assets).map(() => [random.uniform() * rows - 10, random.uniform() * 2 * rows]);
        const holes = buildMatrix(rows, assets, (t, j) =>
          Number(random.uniform() < share || t < lives[j][0] || t > lives[j][1]),
        );
        const { model, logLikelihood } = await fit(withClosures(values, (t, j) => at(holes, t, j) > 0));
        expect(Number.isFinite(logLikelihood())).toBe(true);
        // The exit gate refuses any other.
        expect(Number.isFinite(model.forecast(5, true).sigma.logDeterminant())).toBe(true);
      }),
      { numRuns: 30 },
    );
  });
});
