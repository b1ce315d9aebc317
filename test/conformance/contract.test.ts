// What every estimator promises. To check one: npx vitest run test/conformance -t "model=dcc "
import { EigenvalueDecomposition, Matrix as Oracle } from 'ml-matrix';
import { beforeAll, describe, expect, it } from 'vitest';
import { z } from 'zod';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, simulateDcc } from '../../harness/simulate.js';
import { createContext, taskContext, type Batch } from '../../src/core/context.js';
import { decode, encode } from '../../src/core/encoding.js';
import { toPlain } from '../../src/core/plain.js';
import { chooseModel, diagnosticsOf, restoreModel } from '../../src/estimators/catalogue.js';
import { fitModel, type Fitted } from '../../src/estimators/contract/fit.js';
import { estimators } from '../../src/estimators/registry.js';
import { findTask } from '../../src/jobs/registry.js';
import { cholesky } from '../../src/numerics/cholesky.js';
import {
  buildMatrix,
  combine,
  multiplyVector,
  rowView,
  scaleBothSides,
  scaled,
  sliceRows,
  submatrix,
  toRows,
} from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, range, sum } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';
import { titled, variants } from './variants.js';

const ROWS = 300;
const all = simulateDcc({ rows: ROWS + 40, assets: 4, seed: 7 }).values;
const panel = panelOf(sliceRows(all, 0, ROWS));
const later = range(40).map((t) => rowView(all, ROWS + t));
const roundTrip = <Value>(value: Value) => decode(encode(value));

/** Runs tasks as workers do: looked up by name, through the stored form, and here in reverse order. */
async function distribute({ task, inputs, shared, stream }: Batch) {
  const outputs: unknown[] = [];
  for (const position of range(inputs.length).reverse())
    outputs[position] = roundTrip(
      await findTask(task).run(roundTrip(inputs[position]), roundTrip(shared), taskContext(stream, position)),
    );
  return outputs;
}

function unbounded(schema: unknown, path: string): string[] {
  if (typeof schema !== 'object' || schema === null) return [];
  const node = schema as Record<string, unknown>;
  const bounded = (...names: string[]) =>
    names.some((name) => Math.abs(node[name] as number) < Number.MAX_SAFE_INTEGER);
  const fixed = 'enum' in node || 'const' in node || 'prefixItems' in node;
  const open =
    ((node.type === 'number' || node.type === 'integer') &&
      !(bounded('minimum', 'exclusiveMinimum') && bounded('maximum', 'exclusiveMaximum'))) ||
    (node.type === 'array' && !bounded('maxItems')) ||
    (node.type === 'string' && !bounded('maxLength'));
  return [
    ...(open && !fixed ? [path] : []),
    ...Object.entries(node).flatMap(([key, child]) => unbounded(child, `${path}.${key}`)),
  ];
}

it.each(estimators.map((estimator) => [estimator.name, estimator] as const))(
  'model=%s has described, bounded, optional options',
  (name, estimator) => {
    const schema = z.toJSONSchema(estimator.options, { io: 'input' });
    expect(schema.required ?? []).toEqual([]);
    expect(schema.additionalProperties).toBe(false);
    expect(unbounded(schema, name)).toEqual([]);
    expect(
      Object.entries(schema.properties ?? {}).filter(([, option]) => !(option as { description?: string }).description),
    ).toEqual([]);
    const { options } = chooseModel({ name });
    const [small, large] = [
      { rows: 500, assets: 5 },
      { rows: 5000, assets: 50 },
    ].map((shape) => estimator.cost(shape, options));
    expect(small.seconds).toBeGreaterThan(0);
    expect(large.seconds).toBeGreaterThan(small.seconds);
    expect(large.bytes).toBeGreaterThan(small.bytes);
  },
);

it('has one form for a diagnostic in all models, as the API’s document gives it only once', () => {
  const forms = new Map<string, unknown>();
  for (const { name, diagnostics = {} } of estimators)
    for (const [field, type] of Object.entries(diagnostics)) {
      const form = z.toJSONSchema(type);
      expect(form, `${field} of ${name}`).toEqual(forms.get(field) ?? form);
      forms.set(field, form);
    }
});

describe.each(titled(variants))('%s', (_, { model: request, tolerance = 1e-5, learnsFromPortfolio }) => {
  const choice = chooseModel(request);
  const { estimator, options } = choice;
  let fitted: Fitted;
  beforeAll(async () => {
    const input = structuredClone(panel);
    fitted = await fitLocally(request, input);
    expect(input).toEqual(panel);
  });

  it('forecasts a positive definite covariance of the right size at any horizon', () => {
    const own = range(4).map((j) => mean(range(ROWS).map((t) => all.data[4 * t + j] ** 2)));
    for (const horizon of [1, 2, 60]) {
      const { covariance, volatility } = fitted.model.forecast(horizon);
      expect(Math.min(...new EigenvalueDecomposition(new Oracle(toRows(covariance))).realEigenvalues)).toBeGreaterThan(
        0,
      );
      for (const j of range(4)) expect(Math.abs(Math.log(volatility[j] ** 2 / own[j]))).toBeLessThan(Math.log(4));
    }
  });

  it('cumulates its steps', () => {
    const steps = [1, 2, 3].map((horizon) => fitted.model.forecast(horizon));
    const total = fitted.model.forecast(3, true);
    expectClose(
      total.mean,
      range(4).map((j) => sum(steps.map((step) => step.mean[j]))),
    );
    const [, second] = estimator.forecast(fitted.model.snapshot.state);
    const added = steps.map((step) => step.covariance).reduce((a, b) => combine(1, a, 1, b));
    // One that forecasts the sum itself averages its inputs over the steps, which agrees to first order.
    if (estimator.forecastAt) expectClose(total.covariance, added, 2e-3);
    else if (second.covarianceWithEarlier) expect(total.covariance.data[0]).toBeGreaterThanOrEqual(added.data[0]);
    else expectClose(total.covariance, added);
  });

  it('reports parameters, diagnostics and options in the forms that it declares', () => {
    expect(estimator.parameters.safeParse(toPlain(fitted.parameters)).error).toBeUndefined();
    expect(diagnosticsOf(estimator).safeParse(toPlain(fitted.diagnostics)).error).toBeUndefined();
    expect(chooseModel(toPlain(fitted.options) as typeof request).estimator).toBe(estimator);
    expect(toPlain(roundTrip(fitted.diagnostics))).toEqual(toPlain(fitted.diagnostics));
  });

  it.each([100, 1e-4])('scales with the square of returns × %d', async (factor) => {
    const other = await fitLocally(request, panelOf(scaled(panel.values, factor)));
    expectClose(
      other.model.forecast(3).covariance,
      scaled(fitted.model.forecast(3).covariance, factor ** 2),
      tolerance,
    );
    expectClose([other.logLikelihood() + 4 * ROWS * Math.log(factor)], [fitted.logLikelihood()], tolerance);
  });

  const followsUnits = estimator.scaling === 'per-asset' && !learnsFromPortfolio;
  it.runIf(followsUnits)('follows one asset that is 100 times quieter', async () => {
    const scales = Float64Array.of(1, 0.01, 1, 1);
    const other = await fitLocally(request, panelOf(buildMatrix(ROWS, 4, (t, j) => scales[j] * all.data[4 * t + j])));
    expectClose(
      scaleBothSides(
        other.model.forecast().covariance,
        scales.map((scale) => 1 / scale),
      ),
      fitted.model.forecast().covariance,
      tolerance,
    );
  });

  it.runIf(estimator.orderEquivariant(options))('follows the order of the assets', async () => {
    const order = [2, 0, 3, 1];
    const other = await fitLocally(request, {
      ...panel,
      assets: order.map((j) => panel.assets[j]),
      values: submatrix(panel.values, range(ROWS), order),
    });
    expectClose(
      other.model.forecast().covariance,
      submatrix(fitted.model.forecast().covariance, order, order),
      tolerance,
    );
  });

  it('reaches its fitted state and likelihood by updating row by row', () => {
    const before = encode(fitted.model.snapshot);
    const replay = fitted.model.rewind();
    let total = 0;
    for (const t of range(ROWS)) {
      total += replay.predictive().logDensity(rowView(all, t));
      replay.update(rowView(all, t));
    }
    expectClose(replay.forecast(2).covariance, fitted.model.forecast(2).covariance, 1e-8);
    expectClose([total], [fitted.logLikelihood()], 1e-8);
    expect(Buffer.compare(encode(fitted.model.snapshot), before)).toBe(0);
  });

  it('goes on to the bit from a stored state, which does not grow', () => {
    const direct = fitted.model.clone();
    let stored = encode(fitted.model.snapshot);
    const sizes = later.map((row) => {
      const restored = restoreModel(decode(stored));
      expect(restored.predictive().logDensity(row)).toBe(direct.predictive().logDensity(row));
      direct.forecast(3);
      direct.update(row);
      restored.update(row);
      return (stored = encode(restored.snapshot)).length;
    });
    expect(restoreModel(decode(stored)).forecast(5).covariance).toEqual(direct.forecast(5).covariance);
    expect(sizes[39]).toBeLessThan(sizes[0] + 100);
    expect(direct.forecast().covariance.data[0] !== fitted.model.forecast().covariance.data[0]).toBe(estimator.dynamic);
  });

  it('gives the same bits for the same seed, wherever its tasks run', async () => {
    const again = await fitModel(choice, panel, 'sample', createContext(Random.fromSeed(1), { distribute }));
    expect(again.model.forecast().covariance).toEqual(fitted.model.forecast().covariance);
    expect(JSON.stringify(toPlain(again.parameters))).toBe(JSON.stringify(toPlain(fitted.parameters)));
  });

  it('has a predictive distribution whose draws, density and projection agree with its forecast', () => {
    const predictive = fitted.model.predictive();
    const { covariance, mean: centre } = fitted.model.forecast();
    const factor = cholesky(covariance);
    const weights = Float64Array.of(0.5, -0.2, 0.3, 0.4);
    const variance = dot(weights, multiplyVector(covariance, weights));
    const parts = predictive.project(weights);
    expect(sum(parts.map(({ weight }) => weight))).toBeCloseTo(1, 9);
    expectClose(
      [sum(parts.map((part) => part.weight * (part.deviation ** 2 + (part.mean - dot(weights, centre)) ** 2)))],
      [variance],
      0.05,
    );
    // 4,000 draws know a variance to 2%, or 4% with fat tails.
    const random = Random.fromSeed(3);
    expectClose(
      [mean(range(4000).map(() => (dot(weights, predictive.sample(random)) - dot(weights, centre)) ** 2))],
      [variance],
      0.15,
    );
    // The density integrates to one, by importance sampling from a wider normal (standard error about 3%).
    const logVolume = sum(range(4).map((j) => Math.log(1.3 * factor.data[5 * j])));
    const ratios = range(1000).map(() => {
      const z = random.normals(4);
      const row = multiplyVector(factor, z).map((value, j) => centre[j] + 1.3 * value);
      return Math.exp(predictive.logDensity(row) + 2 * Math.log(2 * Math.PI) + logVolume + dot(z, z) / 2);
    });
    expectClose([mean(ratios)], [1], 0.12);
  });
});
