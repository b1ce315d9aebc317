// The factor form. The reference is the same question put to its dense matrix.
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { conditionOn } from '../../src/analysis/conditional.js';
import { riskParityWeights } from '../../src/analysis/portfolio/risk-parity.js';
import { jsonPieces, toPlain } from '../../src/core/plain.js';
import { Forecast } from '../../src/estimators/contract/model.js';
import { fit } from '../../src/index.js';
import { assessConditioning } from '../../src/analysis/conditioning.js';
import { findJobType, jobRequestSchema } from '../../src/jobs/registry.js';
import { DenseCovariance, FactorCovariance } from '../../src/numerics/covariance.js';
import { symmetricEigenvalues } from '../../src/numerics/eigen.js';
import { buildMatrix, fromRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, range } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';

function randomFactors(size, random) {
  const loadings = buildMatrix(size, 1 + random.integer(4), (_, k) => 0.01 * (Number(k === 0) + 0.6 * random.normal()));
  return new FactorCovariance({ loadings, specific: random.normals(size).map((z) => 1e-4 * Math.exp(2 * z)) });
}

afterEach(() => void vi.restoreAllMocks());

describe('on factors', () => {
  it('the quick condition number is a lower bound, and twins are still named', () => {
    const sigma = randomFactors(120, Random.fromSeed(2));
    const names = range(120).map(String);
    const assess = (form) => assessConditioning(new Forecast(1, new Float64Array(120), form), names);
    const values = symmetricEigenvalues(sigma.dense());
    const share = (assess(sigma).conditionNumber * values[0]) / values[119];
    expect(share).toBeLessThanOrEqual(1);
    expect(share).toBeGreaterThan(0.1);
    const specific = sigma.factors.specific.map((_, j) => (j < 2 ? 1e-12 : 1e-4));
    const twins = new FactorCovariance({ loadings: buildMatrix(120, 1, () => 0.01), specific });
    expect(assess(twins).warnings).toMatchObject([{ code: 'ill-conditioned', assets: ['0', '1'] }]);
  });

  it('risk parity and conditional forecasts are those of the matrix', () => {
    const sigma = randomFactors(20, Random.fromSeed(1));
    const dense = new DenseCovariance(sigma.dense());
    expectClose(riskParityWeights(sigma), riskParityWeights(dense), 1e-9);
    const row = Float64Array.from(range(20), (j) => (j % 3 ? NaN : 0.01 * j));
    const [ours, plain] = [sigma, dense].map((form) => conditionOn({ mean: row.map(() => 0.001), sigma: form }, row));
    expectClose(ours.mean, plain.mean);
    expectClose(ours.sigma.dense().data, plain.sigma.dense().data);
  });
});

describe('the forms of an answer', () => {
  const random = Random.fromSeed(1);
  const truth = randomFactors(120, random);
  const assets = range(120).map((j) => `A${j}`);
  const data = { kind: 'returns', returns: 'log', assets, values: range(60).map(() => [...truth.draw(random)]) };
  let model;
  beforeAll(async () => void (model = await fit(data, { model: { name: 'dynamic-factor' }, form: 'factor' })));

  it('hold the same covariance, whole or in part, scaled or not', () => {
    const query = { horizon: 5, cumulative: true, periodsPerYear: 250 };
    const { covariance, volatility, mean } = model.forecast(query);
    const { loadings, specificVariance, ...rest } = model.forecast({ ...query, form: 'factor' });
    const factors = { loadings: fromRows(loadings), specific: Float64Array.from(specificVariance) };
    expectClose(new FactorCovariance(factors).dense().data, covariance.flat());
    expect(rest).toEqual(model.forecast({ ...query, form: 'volatility' }));
    expect(rest).toEqual({ ...query, assets: model.status.assets, mean, volatility });
    const part = model.forecast({ ...query, assets: ['A7', 'A2'] });
    expectClose(part.covariance.flat(), [covariance[7][7], covariance[7][2], covariance[2][7], covariance[2][2]]);
    expect(Object.keys(model.result.forecast)).toEqual([
      'assets',
      'horizon',
      'mean',
      'loadings',
      'specificVariance',
      'volatility',
    ]);
  });

  it('never need the matrix of a model of factors', () => {
    const dense = vi.spyOn(FactorCovariance.prototype, 'dense');
    const held = Object.fromEntries(assets.map((name) => [name, 1]));
    model.observe({
      values: [data.values[0].map((value, j) => (j ? value : null))],
      missing: 'impute',
      form: 'volatility',
    });
    model.risk({ positions: held, benchmark: { A0: 1 }, scenarios: [{ label: 'fall', given: { A0: -0.1 } }] });
    model.risk({ weights: held, method: 'historical' });
    model.portfolio({ objective: 'risk-parity' });
    const { weights, expectedReturn } = model.portfolio({ longOnly: true, maxWeight: 0.02 });
    model.portfolio({ objective: 'target-return', targetReturn: expectedReturn + 1e-4, longOnly: true });
    expect(
      dot(
        weights,
        weights.map(() => 1),
      ),
    ).toBeCloseTo(1, 10);
    expect(dense).not.toHaveBeenCalled();
  });

  it('are refused before any work if too large or not held', async () => {
    const plan = (fields, width) => () =>
      findJobType('fit').plan(jobRequestSchema.parse({ type: 'fit', data: { datasetId: 'x' }, ...fields }), {
        rows: 300,
        assets: width,
      });
    expect(plan({}, 5000)).not.toThrow();
    expect(plan({}, 5001)).toThrow(/too large to send.*form/);
    expect(plan({ form: 'factor' }, 10_000)).not.toThrow();
    expect(plan({ form: 'factor', model: { name: 'ewma' } }, 10)).toThrow(/holds a matrix/);
    const dense = await fit(data, { model: { name: 'ledoit-wolf' } });
    expect(() => dense.observe({ values: [data.values[0]], form: 'factor' })).toThrow(/holds a matrix/);
    expect(dense.risk({ weights: { A0: 1 } }).version).toBe(1);
  });

  it('serve as many assets as a dataset may hold', async () => {
    const draws = Random.fromSeed(3);
    const values = range(15).map(() => {
      const market = draws.normal();
      return range(10_000).map(() => 0.01 * (market + draws.normal()));
    });
    const widest = await fit({ ...data, assets: range(10_000).map(String), values }, { form: 'volatility' });
    expect(() => widest.observe({ values: [values[0]] })).toThrow(/too large to send/);
    expect(widest.forecast({ assets: ['1', '2'] }).covariance[0][1]).toBeGreaterThan(0);
  });

  it('are written in pieces as they would be whole', () => {
    const value = {
      a: {
        m: fromRows([
          [1, NaN],
          [3, 4],
        ]),
        v: Float64Array.of(1),
        none: undefined,
      },
      '"': [{ b: null }],
      c: 'x',
    };
    expect([...jsonPieces(value)].join('')).toBe(JSON.stringify(toPlain(value)));
  });
});
