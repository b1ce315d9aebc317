import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { inlineData, panelOf, simulateDcc } from '../../harness/simulate.js';
import { learnDrift } from '../../harness/simulate-bmdc.js';
import { advanceAuxiliary } from '../../src/estimators/bmdc/auxiliary.js';
import { DRIFT_OF, layoutOf, packedAt, writeTail } from '../../src/estimators/bmdc/cloud.js';
import { normalize, resample } from '../../src/estimators/bmdc/particles.js';
import { drawCloud, temperingFor } from '../../src/estimators/bmdc/prior.js';
import { rejuvenator } from '../../src/estimators/bmdc/rejuvenate.js';
import { advanceTempered } from '../../src/estimators/bmdc/tempered.js';
import { forecastMixture } from '../../src/estimators/bmdc/mixture.js';
import { fit as fitInLibrary } from '../../src/index.js';
import { credibleInterval, pathsSchema, type Paths } from '../../src/estimators/bmdc/paths.js';
import type { BekkTruth } from '../../harness/simulate-bekk.js';
import { cholesky } from '../../src/numerics/cholesky.js';
import { studentLogConstant } from '../../src/numerics/distributions.js';
import { buildMatrix, column, diagonal, identity, rowView, sliceRows, type Matrix } from '../../src/numerics/matrix.js';
import { gram } from '../../src/numerics/product.js';
import { Random } from '../../src/numerics/random.js';
import { dot, logSumExp, mean, range, sum } from '../../src/numerics/vector.js';
import { kernels, withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose } from '../support/matrices.js';
import { diagonalTruth, plainLogLikelihood, simulatedPanel } from './support.js';

/** A cloud without drift whose particles are shared equally among the given models. */
function cloudOf(
  models: BekkTruth[],
  particles: number,
  covariance: Matrix,
  method: 'printed' | 'tempered' = 'printed',
) {
  const size = covariance.cols;
  const prior = {
    method,
    particles,
    student: false,
    drift: 0,
    shrinkage: 0.95,
    covariance,
    ...temperingFor(size, particles, 0.95),
  };
  const cloud = drawCloud(prior, Random.fromSeed(1).state);
  const { a, b, c } = layoutOf(size);
  for (const k of range(particles)) {
    const [particle, model] = [rowView(cloud.particles, k), models[Math.floor((k * models.length) / particles)]];
    const factor = cholesky(model.intercept);
    writeTail(particle, size, model.degreesOfFreedom);
    particle.set(diagonal(model.a), a);
    particle.set(diagonal(model.b), b);
    for (const i of range(size)) for (const j of range(i + 1)) particle[c + packedAt(i, j)] = factor.data[i * size + j];
  }
  return { prior, cloud };
}

function filterLogLikelihood({ cloud, prior }: ReturnType<typeof cloudOf>, returns: Matrix) {
  let total = 0;
  const advance = prior.method === 'printed' ? advanceAuxiliary : advanceTempered;
  advance(cloud, prior, null, returns, ({ logDensity }) => (total += logDensity));
  return total;
}

const fit = (options: object, panel) => fitLocally({ name: 'bmdc', particles: 500, ...options }, panel, 'zero');
const slow = diagonalTruth([0.2, 0.2], [0.97, 0.97]);

it.each([
  [2, 'normal'],
  [3, 'student'],
  [4, 'student'],
])('with no drift and known parameters is BEKK (%d assets, %s)', async (size, distribution) => {
  const panel = simulatedPanel(diagonalTruth(Array(size).fill(0.3), Array(size).fill(0.9), 7), 400, 1);
  const bekk = await fitLocally({ name: 'bekk', distribution }, panel, 'zero');
  const { A: a, B: b, C, degreesOfFreedom } = bekk.parameters as Record<string, Matrix> & { degreesOfFreedom?: number };
  const intercept = buildMatrix(size, size, (i, j) => dot(rowView(C, i), rowView(C, j)));
  const [known, tempered] = (['printed', 'tempered'] as const).map((method) =>
    cloudOf([{ a, b, intercept, degreesOfFreedom }], 7, gram(panel.values, 1 / 400), method),
  );
  for (const own of [known, tempered])
    expect(filterLogLikelihood(own, panel.values)).toBeCloseTo(bekk.logLikelihood(), 7);
  const units = new Float64Array(size).fill(1);
  const [, , third] = forecastMixture({ ...known, clouds: [known.cloud], units, last: rowView(panel.values, 399) });
  expectClose(third.covariance, bekk.model.forecast(3).covariance, 1e-9);
});

it('weighs two known models by Bayes’s rule', () => {
  const models = [slow, diagonalTruth([0.25, 0.25], [0.95, 0.95])];
  const { values } = simulatedPanel(slow, 150, 2);
  const logs = models.map((model) => plainLogLikelihood(model, identity(2), values));
  const pair = cloudOf(models, 4000, identity(2));
  expect(filterLogLikelihood(pair, values)).toBeCloseTo(logSumExp(logs) - Math.log(2), 1);
  const share = mean(column(pair.cloud.particles, layoutOf(2).a).map((a) => Number(a < 0.22)));
  expect(share).toBeCloseTo(Math.exp(logs[0] - logSumExp(logs)), 1);
});

it('weighs a drifting step as numerical integration does', () => {
  // One asset with a = b = 0 beside C, whose step has deviation 0.2: the posterior of c is a one-dimensional integral.
  const { cloud, prior } = cloudOf([diagonalTruth([0], [0])], 20000, identity(1));
  for (const k of range(20000)) rowView(cloud.particles, k)[DRIFT_OF.c] = 0.2;
  const grid = range(2000).map((k) => 0.2 + k / 1000);
  const posterior = grid.map((c) => Math.exp(-0.5 * ((c - 1) / 0.2) ** 2 - 0.5 * (2.5 / c) ** 2) / c);
  let estimate = 0;
  advanceAuxiliary(
    cloud,
    prior,
    Float64Array.of(0),
    { rows: 1, cols: 1, data: Float64Array.of(2.5) },
    ({ particles, weights }) => {
      estimate = dot(weights, column(particles, layoutOf(1).c));
    },
  );
  expect(estimate).toBeCloseTo(sum(posterior.map((mass, k) => mass * grid[k])) / sum(posterior), 2);
});

it('keeps the mean and covariance of the drift sizes and ν through its kernel', () => {
  const { cloud, prior } = cloudOf([diagonalTruth([0], [0], 8)], 20000, identity(1));
  const random = Random.fromSeed(3);
  for (const k of range(20000)) {
    const [x, y] = random.normals(2);
    rowView(cloud.particles, k).set([1 + 0.1 * x, 2 + 0.1 * x + 0.1 * y, 3 + 0.2 * random.normal(), 2 + 0.2 * y]);
  }
  const moments = () =>
    gram(
      buildMatrix(20000, 4, (k, i) => rowView(cloud.particles, k)[i] - [1, 2, 3, 2][i]),
      1 / 20000,
    );
  const before = moments();
  // The first row has the same density under every particle, so nothing is selected.
  advanceAuxiliary(cloud, { ...prior, shrinkage: 0.7 }, null, { rows: 1, cols: 1, data: Float64Array.of(0) });
  expectClose(moments(), before, 0.04);
});

it('takes in a surprising row by parts as numerical integration does at once', () => {
  // One asset with a = b = 0, whose deviation c has the prior N(1, 0.15²). The row leaves few effective particles.
  const { cloud, prior } = cloudOf([diagonalTruth([0], [0])], 20000, identity(1), 'tempered');
  const { c } = layoutOf(1);
  Random.fromSeed(9)
    .normals(20000)
    .forEach((z, k) => (rowView(cloud.particles, k)[c] = 1 + 0.15 * z));
  const grid = range(2000).map((k) => 0.2 + k / 1000);
  const posterior = grid.map((x) => Math.exp(-0.5 * ((x - 1) / 0.15) ** 2 - 0.5 * (5 / x) ** 2) / x);
  advanceTempered(cloud, prior, Float64Array.of(0), { rows: 1, cols: 1, data: Float64Array.of(5) }, (step) => {
    expect(step.effectiveSize).toBeLessThan(0.15 * 20000);
    const exact = sum(posterior.map((mass, k) => mass * grid[k])) / sum(posterior);
    expect(Math.abs(dot(step.weights, column(step.particles, c)) - exact)).toBeLessThan(0.02);
  });
  expect.assertions(2);
});

it.each([1, 1.1])(
  'moves every particle at a resampling, but only scales the spread of a, C and H by %d',
  (inflation) => {
    const prior = {
      method: 'tempered',
      particles: 20000,
      student: false,
      drift: 0.005,
      shrinkage: 0.8,
      covariance: identity(1),
      ...temperingFor(1, 20000, 0.95),
      ownNews: 0.5,
      ownReversion: 0.5,
      inflation,
    } as const;
    const { particles, driftScores } = drawCloud(prior, Random.fromSeed(1).state);
    const { a, c, h } = layoutOf(1);
    for (const k of range(20000)) rowView(particles, k)[h] = 1 + rowView(particles, k)[c];
    const moments = (own: Matrix, scale: number) =>
      gram(
        buildMatrix(20000, 4, (k, i) => (i === 3 ? 0.1 : (rowView(own, k)[[a, c, h][i]] - centre[i]) / scale)),
        100 / 20000,
      );
    const centre = [a, c, h].map((slot) => mean(column(particles, slot)));
    const [before, first] = [moments(particles, 1), column(particles, c)];
    const data = withWorkspace((space) => {
      const [weights, moved] = [space.zeros(20000).fill(1 / 20000), space.zeros(particles.data.length)];
      rejuvenator(
        space,
        prior,
        space.copy(driftScores),
        Random.fromSeed(2),
      )(space.copy(particles.data), weights, moved);
      return moved.slice();
    });
    const out = { ...particles, data };
    expectClose(moments(out, inflation), before, 0.04);
    expect(column(out, c).filter((value, k) => value === first[k])).toHaveLength(0);
  },
);

it('gives the drift sizes a prior whose root mean square is the option', () => {
  // By the midpoint rule over the normal density.
  const scores = range(1600).map((k) => (k + 0.5) / 100 - 8);
  const square = sum(
    scores.map((z) => (kernels.bmdcDriftSize(z, 1e-4) ** 2 * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI) / 100),
  );
  expect(Math.sqrt(square) / 1e-4).toBeCloseTo(1, 1);
});

const unlike = { a: [0.15, 0.35], b: [0.975, 0.9] };

it('reports far less drift than its option where there is none, with bands that cover it and each asset’s own a', async () => {
  const truth = { ...unlike, drift: { a: 0, b: 0, c: 0 } };
  const { drift, aCovered } = await learnDrift(truth, 1500, { drift: 0.02, particles: 1500 }, 1);
  for (const own of Object.values(drift)) expect([own.mean < 0.004, own.covers]).toEqual([true, true]);
  expect(aCovered).toBeGreaterThan(0.85);
});

const driftingC = { ...unlike, drift: { a: 0, b: 0, c: 0.01 } };

it('reports the true drift where that is ten times its option, if its steps are independent as the truth’s are', async () => {
  const logRatios: number[] = [];
  for (const seed of [1, 2, 3, 4, 5, 6]) {
    const { drift, warnings } = await learnDrift(
      driftingC,
      1500,
      { drift: 0.001, particles: 1500, sharedDrift: 0 },
      seed,
    );
    logRatios.push(Math.log(drift.c.mean / driftingC.drift.c));
    expect(drift.c.covers).toBe(true);
    expect(warnings).toContain('unreliable-bands');
  }
  // The data fix it to about a factor of two: on these samples, plain bootstrap filters on a grid of drift sizes, which
  // were told the true a, b and first C, gave posterior means of 0.0093 to 0.020.
  expect(Math.abs(mean(logRatios))).toBeLessThan(Math.log(2));
});

it('names the drift that its rows do not determine, where the band misses the truth', async () => {
  // With the default's shared steps, the band of C's drift ends below the truth in these two of those samples.
  for (const seed of [1, 4]) {
    const { drift } = await learnDrift(driftingC, 1500, { drift: 0.001, particles: 1500 }, seed);
    expect(drift.c).toMatchObject({ covers: false, doubted: true });
  }
});

it('covers the a of unlike assets even with a small drift option', async () => {
  const truth = { ...unlike, drift: { a: 0, b: 0, c: 0 } };
  const covered: number[] = [];
  for (const seed of range(10))
    covered.push((await learnDrift(truth, 500, { drift: 0.001, particles: 1000 }, seed)).aCovered);
  expect(mean(covered)).toBeGreaterThan(0.9);
});

it('says when its bands rest on too few particles, or on the printed filter', async () => {
  const panel = simulatedPanel(slow, 100, 1);
  const messages = async (options: object) =>
    (await fit({ drift: 0, ...options }, panel)).warnings.map(({ code, message }) => `${code}: ${message}`);
  expect(await messages({})).toEqual([]);
  expect(await messages({ particles: 400 })).toEqual([
    expect.stringMatching(/^unreliable-bands.*particles to at least 467/),
  ]);
  expect(await messages({ method: 'printed' })).toEqual([expect.stringMatching(/^unreliable-bands.*printed/)]);
});

it('has not converged at the cap of its drift, and says so in later answers', async () => {
  const capped: boolean[] = [];
  for (const seed of range(8)) {
    // From row 50 on, the volatility swings by a factor of 400, which drives some runs to the cap of 0.03.
    const data = Random.fromSeed(seed)
      .normals(600)
      .map((z, k) => 1e-3 * z * Math.exp(3 * Math.sin(Math.max(0, k / 2 - 50) / 15)));
    const rows = inlineData(panelOf({ rows: 300, cols: 2, data }));
    const model = await fitInLibrary(rows, { model: { name: 'bmdc', particles: 500 }, mean: 'zero' });
    const sizes = Object.values((model.result.parameters.paths as Paths).drift).map((band) => band.mean);
    expect(Math.max(...sizes.flat())).toBeLessThanOrEqual(0.03);
    const atCap = sizes.some((path) => path.at(-1)! > 0.015);
    expect(model.result.diagnostics.converged).toBe(!atCap);
    for (const { warnings = [] } of [model.result, model.forecast(), model.portfolio()])
      expect(warnings.some(({ code }) => code === 'drift-at-cap')).toBe(atCap);
    capped.push(atCap);
  }
  expect(new Set(capped).size).toBe(2);
});

it('follows a rise of all volatilities better with steps that the assets share', async () => {
  const { values } = simulateDcc({ rows: 300, assets: 8, alpha: 0, beta: 0, a: 0, b: 0 });
  const panel = panelOf({ ...values, data: values.data.map((value, k) => value * Math.exp(k / 8 / 150)) });
  const score = async (sharedDrift?: number) =>
    (await fit({ particles: 300, filters: 1, sharedDrift }, panel)).logLikelihood();
  expect(await score()).toBeGreaterThan((await score(0)) + 10);
});

it('starts a band at zero where the draws pile up there', () => {
  // Quantiles of the densities 2(1 − x) on [0, 1], and 1 on [1, 2].
  const levels = range(1001).map((k) => k / 1000);
  expectClose(
    credibleInterval(
      Float32Array.from(levels, (p) => 1 - Math.sqrt(1 - p)),
      0.96,
    ),
    [0, 0.8],
    1e-6,
  );
  expectClose(
    credibleInterval(
      Float32Array.from(levels, (p) => 1 + p),
      0.96,
    ),
    [1.02, 1.98],
    1e-6,
  );
});

it('turns log weights into weights as Math.exp does', () => {
  const values = [-Infinity, -800, ...range(301).map((k) => 3 - (k / 12) ** 2)];
  withWorkspace((space) => {
    const weights = space.zeros(values.length);
    const total = normalize(space.copy(values), weights);
    expect(total).toBeCloseTo(logSumExp(values), 13);
    expect([weights[0], weights[1]]).toEqual([0, 0]);
    for (let k = 2; k < values.length; k++) expect(weights[k] / Math.exp(values[k] - total)).toBeCloseTo(1, 11);
  });
});

it('has the Student-t constant of the gamma function', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 600 }), fc.double({ min: 2.1, max: 200, noNaN: true }), (size, nu) => {
      expect(kernels.bmdcLogConstant(size, nu)).toBeCloseTo(studentLogConstant(size, nu), 9);
    }),
    { seed: 1 },
  );
});

it('resamples each particle in proportion to its weight, to within one copy', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(9), { maxLength: 30 }), fc.integer({ min: 1, max: 99 }), (counts, offset) => {
      const weights = Float64Array.from([1, ...counts], (count) => count / (1 + sum(counts)));
      const picks = new Int32Array(50);
      resample(weights, offset / 100, picks);
      weights.forEach((weight, k) =>
        expect(Math.abs(picks.filter((pick) => pick === k).length - 50 * weight)).toBeLessThan(1.001),
      );
    }),
    { seed: 2 },
  );
});

it.each(['tempered', 'printed'])(
  'gives the same forecast whether rows come one by one or at once (%s)',
  async (method) => {
    const panel = simulatedPanel(slow, 200, 4);
    const options = { method, distribution: 'student', filters: 2, particles: 101 };
    const { model } = await fit(options, panelOf(sliceRows(panel.values, 0, 50)));
    for (let t = 50; t < 200; t++) model.update(rowView(panel.values, t));
    expectClose(model.forecast().covariance, (await fit(options, panel)).model.forecast().covariance, 1e-9);
  },
);

it.each([
  ['slow', diagonalTruth([0.15, 0.15], [0.98, 0.98])],
  ['fast', diagonalTruth([0.5, 0.5], [0.7, 0.7], 5)],
])('learns %s dynamics', async (_, truth) => {
  const { parameters } = await fit({ distribution: 'student', filters: 2 }, simulatedPanel(truth, 1500, 5));
  const paths = pathsSchema.parse(parameters.paths);
  for (const name of ['a', 'b'] as const)
    for (const band of paths[name]) {
      expect(Math.abs(band.mean.at(-1)! - truth[name].data[0])).toBeLessThan(0.15);
      band.mean.forEach((value, k) => expect([band.lower[k] < value, value < band.upper[k]]).toEqual([true, true]));
    }
  expect((parameters.degreesOfFreedom as number) < 9).toBe(truth.degreesOfFreedom === 5);
});

it('follows a break better with drift than without', async () => {
  const noise = Random.fromSeed(6).normals(1600);
  const panel = panelOf(buildMatrix(800, 2, (t, j) => (t < 300 ? 1 : 3) * noise[2 * t + j]));
  const [drifting, fixed] = await Promise.all([0.005, 0].map((drift) => fit({ drift }, panel)));
  expect(drifting.logLikelihood()).toBeGreaterThan(fixed.logLikelihood() + 5);
});

it('warns by date when a spike collapses it, and recovers', async () => {
  const panel = panelOf({ rows: 600, cols: 2, data: Random.fromSeed(7).normals(1200).with(301, 50) });
  const { warnings, model } = await fit({ distribution: 'normal' }, panel);
  expect(warnings.slice(0, 1)).toMatchObject([
    { code: 'particle-collapse', message: expect.stringContaining(panel.dates![150]) },
  ]);
  expectClose(model.forecast().volatility, [1, 1], 0.35);
});

it('with Student-t shocks beats the constant covariance, given a 50-sigma spike', async () => {
  const panel = panelOf({ rows: 300, cols: 2, data: Random.fromSeed(7).normals(600).with(301, 50) });
  const constant = await fitLocally({ name: 'sample' }, panel, 'zero');
  expect((await fit({ distribution: 'student' }, panel)).logLikelihood()).toBeGreaterThan(constant.logLikelihood());
});

it('starts from a longer window when an asset stands still at first', async () => {
  const noise = Random.fromSeed(8).normals(800);
  const { model } = await fit({}, panelOf(buildMatrix(400, 2, (t, j) => (j === 1 && t < 60 ? 0 : noise[2 * t + j]))));
  expectClose(model.forecast().volatility, [1, 1], 0.35);
});
