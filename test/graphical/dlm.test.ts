import fc from 'fast-check';
import { determinant, inverse, Matrix as Oracle } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { cycle, namePairs, simulateGraph, type Pairs } from '../../harness/graphs.js';
import { panelOf, simulateDcc } from '../../harness/simulate.js';
import { localContext } from '../../src/core/context.js';
import type { Panel } from '../../src/core/panel.js';
import { toPlain } from '../../src/core/plain.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { fitModel } from '../../src/estimators/contract/fit.js';
import { logGamma } from '../../src/numerics/distributions.js';
import { buildMatrix, rowView, sliceRows, submatrix, toRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, logSumExp, mean, range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';
import { graphOf, pairsOf, plainEvidence, remembered, standardise } from './plain.js';

/** The thesis's model, unless `calibrate` is asked for. */
async function fit(panel: Panel, options: object = {}) {
  const fitted = await fitLocally({ name: 'graphical-dlm', calibrate: false, ...options }, panel);
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  return { ...fitted, found: toPlain(fitted.parameters) as any };
}

/** Theorem 5.1 with eq. 5.11, written out: the ordinary matrix DLM of `y` on the rows of `design`. */
function plainDlm(y: Oracle, design: Oracle, stateDiscount: number, varianceDiscount: number) {
  const p = y.columns;
  let [m, c, s, b] = [Oracle.zeros(design.columns, p), Oracle.eye(design.columns), Oracle.eye(p), 3];
  let logLikelihood = 0;
  const history = range(y.rows).map((t) => {
    const f = design.getRowVector(t).transpose();
    const r = Oracle.div(c, stateDiscount);
    const q = f.transpose().mmul(r).mmul(f).get(0, 0) + 1;
    const e = y.getRowVector(t).sub(f.transpose().mmul(m));
    const [nu, spread] = [varianceDiscount * b, Oracle.mul(s, varianceDiscount * q)];
    const form = e.mmul(inverse(spread)).mmul(e.transpose()).get(0, 0);
    logLikelihood +=
      logGamma((nu + p) / 2) -
      logGamma(nu / 2) -
      (p * Math.log(Math.PI) + Math.log(determinant(spread)) + (nu + p) * Math.log1p(form)) / 2;
    const a = r.mmul(f).div(q);
    [m, c] = [Oracle.add(m, a.mmul(e)), Oracle.sub(r, a.mmul(a.transpose()).mul(q))];
    [s, b] = [Oracle.mul(s, varianceDiscount).add(e.transpose().mmul(e).div(q)), nu + 1];
    return { m, c, r, s, b };
  });
  return { logLikelihood, history, ...history[y.rows - 1] };
}

const standardised = (panel: Panel) => {
  const x = standardise(panel.values);
  return { x, ones: Oracle.ones(x.rows, 1), panel: panelOf(buildMatrix(x.rows, x.columns, (t, j) => x.get(t, j))) };
};
const discounts = { stateDiscount: 0.97, varianceDiscount: 0.95 };
const { x, ones, panel } = standardised(simulateDcc({ rows: 90, assets: 4, seed: 2 }));

describe('the filter', () => {
  it('equals the static evidence and mean with no discounting and a known mean', async () => {
    const graph = namePairs([
      [0, 1],
      [1, 2],
      [0, 2],
      [2, 3],
    ]);
    const prior = { degreesOfFreedom: 5, scale: 0.3 };
    const fixed = await fitLocally({ name: 'graphical', graph, prior, draws: 20 }, panel);
    const dynamic = await fit(panel, { graph, prior, level: false, varianceDiscount: 1 });
    expect(dynamic.found.logPosterior).toBeCloseTo(fixed.parameters.logPosterior as number, 9);
    expectClose(dynamic.model.forecast().covariance, fixed.model.forecast().covariance);
  });

  it('is the ordinary matrix DLM on the full graph, for any length and discounts', async () => {
    const discount = fc.integer({ min: 80, max: 100 }).map((percent) => percent / 100);
    const property = fc.asyncProperty(
      fc.integer({ min: 6, max: 40 }),
      discount,
      discount,
      async (rows, stateDiscount, varianceDiscount) => {
        const own = standardised(simulateDcc({ rows, assets: 3, seed: rows }));
        const { logLikelihood, m, c, s, b } = plainDlm(own.x, own.ones, stateDiscount, varianceDiscount);
        const fitted = await fit(own.panel, { graph: 'full', stateDiscount, varianceDiscount });
        expectClose([fitted.logLikelihood()], [logLikelihood]);
        fitted.model.forecast().mean.forEach((value, j) => expect(value).toBeCloseTo(m.get(0, j), 10));
        const multiple = ((1 + c.get(0, 0) / stateDiscount) * varianceDiscount) / (varianceDiscount * b - 2);
        expectClose(fitted.model.forecast().covariance, Oracle.mul(s, multiple).to1DArray());
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('is that of the regressors times that of the others given them', async () => {
    const design = ones.clone().addColumn(x.getColumn(2)).addColumn(x.getColumn(0));
    const own = plainDlm(x.subMatrixColumn([2, 0]), ones, 0.97, 0.95);
    const others = plainDlm(x.subMatrixColumn([1, 3]), design, 0.97, 0.95);
    const { found, logLikelihood } = await fit(panel, { graph: 'full', regressors: ['A3', 'A1'], ...discounts });
    expectClose([logLikelihood()], [own.logLikelihood + others.logLikelihood]);
    expect(found.responses).toEqual(['A2', 'A4']);
    expectClose([found.levels, ...found.slopes].flat(), others.m.to1DArray());
  });

  it('forecasts the moments of its own simulated paths', async () => {
    const { model } = await fit(panel, {
      graph: [['A2', 'A3']],
      regressors: ['A1'],
      stateDiscount: 0.9,
      varianceDiscount: 0.98,
    });
    const random = Random.fromSeed(1);
    const predictive = model.predictive();
    const covarianceOf = (rows: Float64Array[], centre: Float64Array) =>
      buildMatrix(4, 4, (i, j) => mean(rows.map((row) => (row[i] - centre[i]) * (row[j] - centre[j]))));
    const next = model.forecast();
    expectClose(
      covarianceOf(
        range(20_000).map(() => predictive.sample(random)),
        next.mean,
      ),
      next.covariance,
      0.03,
    );
    const totals = range(2500).map(() => {
      const path = model.clone();
      const total = new Float64Array(4);
      for (let round = 0; round < 4; round++) {
        const row = path.predictive().sample(random);
        path.update(row);
        row.forEach((value, j) => (total[j] += value));
      }
      return total;
    });
    // 2,500 paths know a variance to 3%. Leaving out the covariance between rows would miss by 25%.
    const whole = model.forecast(4, true);
    expectClose(covarianceOf(totals, whole.mean), whole.covariance, 0.09);
  });
});

describe('the search and the mixture', () => {
  const pairs = pairsOf(4);
  const scoreAll = (data: Oracle) => {
    const ofSet = remembered(
      (set) => plainDlm(data.subMatrixColumn(set), Oracle.ones(data.rows, 1), 0.97, 0.95).logLikelihood,
    );
    return (edges: Pairs) => plainEvidence(4, (i, j) => graphOf(4, edges).has(i, j), ofSet) + 6 * Math.log(0.5);
  };
  const score = scoreAll(x);
  const all = range(64)
    .map((mask) => pairs.filter((_, k) => mask & (1 << k)))
    .filter((edges) => score(edges) > -Infinity)
    .sort((a, b) => score(b) - score(a));

  it.each(['shotgun', 'gibbs'])('%s ranks graphs as eq. 5.20 does, by enumeration', async (search) => {
    const { found } = await fit(panel, { ...discounts, search, iterations: 200 });
    expect(found.topGraphs.map(({ edges }) => edges)).toEqual(all.slice(0, 10).map(namePairs));
    expectClose(
      found.topGraphs.map(({ logPosterior }) => logPosterior),
      all.slice(0, 10).map(score),
    );
  });

  it('updates the graphs’ probabilities by Bayes’s rule as rows arrive', async () => {
    const { model, found } = await fit(panel, { ...discounts, iterations: 200, mixture: 4 });
    const later = simulateGraph(4, [[0, 3]], 30, 1).values;
    for (const t of range(30)) model.update(rowView(later, t));
    const scores = all.slice(0, 4).map(scoreAll(new Oracle([...x.to2DArray(), ...toRows(later)])));
    const weights = model.estimator.current!(model.snapshot.state).mixtureWeights as number[];
    expectClose(
      weights,
      scores.map((value) => Math.exp(value - logSumExp(scores))),
      1e-8,
    );
    expect(Math.max(...weights.map((weight, k) => Math.abs(weight - found.mixtureWeights[k])))).toBeGreaterThan(0.1);
  });

  it('finds a planted graph under changing volatility, and discounts only what changes', async () => {
    const path = cycle(6).slice(0, 5);
    const still = simulateGraph(6, path, 600, 1);
    const moving = buildMatrix(600, 6, (t, j) => Math.exp(Math.sin(t / 40)) * still.values.data[6 * t + j]);
    const drifting = buildMatrix(600, 6, (t, j) => still.values.data[6 * t + j] + Math.sin(t / 50 + j));
    const [first, second, third] = await Promise.all(
      [still, panelOf(moving), panelOf(drifting)].map((own) => fit(own, { iterations: 150, chains: 2 })),
    );
    expect(second.found.edges).toEqual(namePairs(path));
    expect(first.found.varianceDiscount).toBeGreaterThan(0.99);
    expect(second.found.varianceDiscount).toBeLessThan(0.97);
    expect(first.found.stateDiscount).toBeGreaterThan(0.995);
    expect(third.found.stateDiscount).toBeLessThan(0.96);
  });
});

describe('tuning for the covariance', () => {
  it('scores the forecasts that the fitted model makes row by row', async () => {
    // Unequal scales, which the minimum-variance portfolio must see.
    const own = simulateDcc({ rows: 120, assets: 5, seed: 3 });
    const values = buildMatrix(120, 5, (t, j) => (1 + j) * own.values.data[5 * t + j]);
    const graph = namePairs([
      [1, 2],
      [2, 3],
      [1, 3],
      [3, 4],
    ]);
    const { model, found, diagnostics } = await fit(panelOf(values), { graph, stateDiscount: 0.97 });
    const replay = model.rewind();
    const days = range(120)
      .map((t) => {
        const next = replay.forecast();
        const precision = inverse(new Oracle(toRows(next.covariance)));
        const error = Oracle.columnVector([...rowView(values, t)].map((value, j) => value - next.mean[j]));
        replay.update(rowView(values, t));
        const form = error.transpose().mmul(precision).mmul(error).get(0, 0);
        const logDensity = (Math.log(determinant(precision)) - 5 * Math.log(2 * Math.PI) - form) / 2;
        return { logDensity, square: precision.mmul(error).sum() ** 2 / precision.sum() };
      })
      .slice(50);
    const unit = sum(model.snapshot.scales.map(Math.log));
    expectClose(
      [found.discountTrials[0].covarianceScore],
      [unit + sum(days.map(({ logDensity }, k) => (k + 0.5) * logDensity)) / sum(days.map((_, k) => k + 0.5))],
    );
    expectClose([diagnostics.minVarianceBias as number], [Math.sqrt(mean(days.map(({ square }) => square)))]);
  });

  it('keeps a long memory for a constant covariance with heavy tails, where the density gives it up', async () => {
    const random = Random.fromSeed(1);
    const normal = simulateGraph(6, cycle(6).slice(0, 5), 1000, 1).values;
    const widths = range(1000).map(() => Math.sqrt(5 / random.chiSquare(5)));
    const heavy = panelOf(buildMatrix(1000, 6, (t, j) => widths[t] * normal.data[6 * t + j]));
    const graph = namePairs(cycle(6).slice(0, 5));
    expect((await fit(heavy, { graph })).found.varianceDiscount).toBeGreaterThan(0.99);
    expect((await fit(heavy, { graph, tuning: 'density' })).found.varianceDiscount).toBeLessThan(0.985);
  });
});

describe('the calibration', () => {
  /** The first of ten assets is the market, and the others hold a third of it. */
  const withMarket = (rows: number) => {
    const { data } = simulateGraph(10, [], rows, 2).values;
    return buildMatrix(rows, 10, (t, j) => (j === 0 ? 3 : 1) * data[10 * t] + (j === 0 ? 0 : data[10 * t + j]));
  };
  const market = panelOf(withMarket(600));

  it.each([
    [{ graph: 'empty', calibrate: false }, true],
    [{ graph: 'empty' }, false],
    [{ graph: 'full', calibrate: false }, false],
    [{ graph: 'empty', regressors: ['A1'], calibrate: false }, false],
  ])('warns of understated risk, once, just if %j leaves the market out', async (options, understated) => {
    const choice = chooseModel({ name: 'graphical-dlm', ...options });
    const { warnings } = await fitModel(choice, market, 'sample', localContext());
    const own = warnings.filter(({ message }) => message.includes('minimum-variance'));
    expect(own.map(({ code }) => code)).toEqual(understated ? ['understated-risk'] : []);
  });

  // With weights of 1/9 and ½ the stated variance is their sum, 4.61, and the true one (3/9 + 9/2)² + 9/4 = 25.6.
  it.each([
    ['empty', 2.36],
    ['full', 1],
  ])('states the later risk of the %s graph’s portfolio, which is %d times the graph’s own', async (graph, bias) => {
    const values = withMarket(1600);
    const biasOf = async (calibrate: boolean) => {
      const { model } = await fit(panelOf(sliceRows(values, 0, 600)), { graph, calibrate });
      const squares = range(1000).map((t) => {
        const row = rowView(values, 600 + t);
        const direction = model.forecast().sigma.solve(new Float64Array(10).fill(1));
        model.update(row);
        return dot(direction, row) ** 2 / sum(direction);
      });
      return Math.sqrt(mean(squares));
    };
    // 1,000 rows know a volatility to 2.2%.
    expect(Math.abs((await biasOf(false)) / bias - 1)).toBeLessThan(0.07);
    expect(Math.abs((await biasOf(true)) - 1)).toBeLessThan(0.07);
  });

  it('adds one number to every covariance, and draws and scores rows accordingly', async () => {
    const options = {
      graph: [['A2', 'A3']],
      level: false,
      varianceDiscount: 1,
      prior: { degreesOfFreedom: 1e6, scale: 1e6 },
    };
    const [plain, own] = [await fit(market, options), await fit(market, { ...options, calibrate: true })];
    const before = new Oracle(toRows(plain.model.forecast().covariance));
    const after = Oracle.add(before, (own.found.varianceMultiple - 1) / inverse(before).sum());
    expect(own.found.varianceMultiple).toBeGreaterThan(3);
    const { covariance, mean: centre } = own.model.forecast();
    expectClose(covariance, after.to1DArray());
    // With a million degrees of freedom the hyper-t is normal.
    const predictive = own.model.predictive();
    const row = rowView(market.values, 0);
    const error = Oracle.columnVector([...row].map((value, j) => value - centre[j]));
    const form = error.transpose().mmul(inverse(after)).mmul(error).get(0, 0);
    expect(predictive.logDensity(row)).toBeCloseTo(
      -(Math.log(determinant(Oracle.mul(after, 2 * Math.PI))) + form) / 2,
      3,
    );
    const random = Random.fromSeed(1);
    const squares = range(4000).map(() => (sum(predictive.sample(random)) - sum(centre)) ** 2);
    expect(Math.abs(mean(squares) / after.sum() - 1)).toBeLessThan(0.07);
  });

  it('ends a fit where its own updates would, with regressors and a mixture of graphs', async () => {
    // Without the market's own column, no tree fits.
    const own = panelOf(submatrix(withMarket(150), range(150), range(10).slice(1)));
    const options = {
      regressors: ['A2'],
      maxCliqueSize: 2,
      prior: { edgeProbability: 1e-9 },
      iterations: 60,
      chains: 2,
    };
    const { model, found, logLikelihood } = await fit(own, { ...options, ...discounts, calibrate: true });
    const replay = model.rewind();
    const densities = range(150).map((t) => {
      const density = replay.predictive().logDensity(rowView(own.values, t));
      replay.update(rowView(own.values, t));
      return density;
    });
    expect(found.varianceMultiple).toBeGreaterThan(1.1);
    expectClose([logLikelihood()], [sum(densities)]);
    expectClose(replay.forecast().covariance, model.forecast().covariance);
  });
});

it('smooths as the backward recursions of §5.3 and §5.4 do', async () => {
  const design = ones.clone().addColumn(x.getColumn(0));
  const { history } = plainDlm(x.subMatrixColumn([1, 2, 3]), design, 0.97, 0.95);
  const filtered = history.map(({ m, c, s, b }) => ({
    m,
    c,
    precision: inverse(s).mul(b + 2),
    inverseVariance: b / s.get(1, 1),
  }));
  const smoothed = [...filtered];
  for (let t = 88; t >= 0; t--) {
    const [now, next, { r }] = [filtered[t], smoothed[t + 1], history[t + 1]];
    const gain = now.c.mmul(inverse(r));
    smoothed[t] = {
      m: gain.mmul(Oracle.sub(next.m, now.m)).add(now.m),
      c: gain.mmul(Oracle.sub(next.c, r)).mmul(gain.transpose()).add(now.c),
      precision: Oracle.mul(now.precision, 0.05).add(Oracle.mul(next.precision, 0.95)),
      inverseVariance: 0.05 * now.inverseVariance + 0.95 * next.inverseVariance,
    };
  }
  const found = (await fit(panel, { graph: 'full', regressors: ['A1'], ...discounts, smoothing: 6 })).found.smoothed;
  expect(found.rows).toEqual([15, 30, 45, 60, 75, 90]);
  found.rows.forEach((row: number, k: number) => {
    const { m, c, precision, inverseVariance } = smoothed[row - 1];
    expectClose([found.levels[k], found.slopes[k][0]].flat(), m.to1DArray());
    expectClose(
      [found.volatility[k][1], found.levelDeviations[k][1]],
      [1, c.get(0, 0)].map((value) => Math.sqrt(value / inverseVariance)),
    );
    expectClose(
      [found.partialCorrelations[k][1]],
      [-precision.get(0, 2) / Math.sqrt(precision.get(0, 0) * precision.get(2, 2))],
    );
  });
  expect(found.dates[1]).toBe(panel.dates![29]);
});

it.each([
  [{ graph: namePairs(cycle(4)) }, 'invalid-graph'],
  [{ regressors: ['market'] }, 'unknown-asset'],
  [{ regressors: ['A1'], graph: [['A1', 'A2']] }, 'unknown-asset'],
  [{ regressors: ['A1', 'A2', 'A3', 'A4'] }, 'too-few-assets'],
])('refuses %j', async (options, code) => {
  await expect(fit(panel, options)).rejects.toMatchObject({ code });
});

it('refuses a clique that discounting has made singular', async () => {
  const wide = simulateGraph(200, [], 400, 1);
  await expect(fit(wide, { graph: 'full', stateDiscount: 1, varianceDiscount: 0.8 })).rejects.toMatchObject({
    code: 'singular-clique',
  });
});
