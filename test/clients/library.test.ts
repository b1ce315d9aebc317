import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import * as covaria from '../../src/index.js';
import { runJobInPlace } from '../support/jobs.js';

const { backtest, fit, FittedModel, readDataset } = covaria;
const data = inlineData(simulateDcc({ rows: 300, assets: 3, seed: 2 }));

it('exports what its page lists, and no more', () => {
  expect(Object.keys(covaria).sort()).toEqual([
    'CovariaError',
    'FittedModel',
    'backtest',
    'describeDataset',
    'fit',
    'listModels',
    'readDataset',
    'readEvents',
    'readFiles',
  ]);
});

it('imports no part of the service, and no file parser until one is needed', async () => {
  const { metafile } = await build({
    entryPoints: ['src/index.ts'],
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  const reached = new Set(['src/index.ts']);
  for (const path of reached)
    for (const entry of metafile.inputs[path]?.imports ?? [])
      if (entry.kind === 'import-statement') reached.add(entry.path);
  expect(reached).toContain('zod');
  expect(
    [...reached].filter((path) =>
      /redis|bullmq|fastify|piscina|apache-arrow|excel|fflate|iconv|chardet|csv-parse/.test(path),
    ),
  ).toEqual([]);
});

it('gives the fit job’s result, with progress', async () => {
  const seen: number[] = [];
  const options = { model: { name: 'dcc' }, horizon: 3 };
  const { result } = await fit(data, {
    ...options,
    select: { assets: ['A3', 'A1'] },
    onProgress: (fraction) => seen.push(fraction),
  });
  const { modelId: _, ...expected } = await runJobInPlace({
    type: 'fit',
    data: { ...data, assets: ['A3', 'A1'], values: data.values.map(([a, , c]) => [c, a]) },
    ...options,
  });
  expect(result).toEqual({ ...expected, diagnostics: { ...expected.diagnostics, seconds: expect.any(Number) } });
  expect(seen).toEqual(seen.toSorted((a, b) => a - b));
  expect(seen.at(-1)).toBe(1);
});

it('updates, saves and loads a model, which a refused row leaves as it was', async () => {
  const model = await fit(data, { model: { name: 'ewma', halfLife: 20 }, mean: 'zero' });
  const before = model.forecast();
  expect(() =>
    model.observe({
      dates: ['2030-01-01', '2030-01-02'],
      values: [
        [0.1, 0, 0],
        [null, 0, 0],
      ],
    }),
  ).toThrow(covaria.CovariaError);
  expect(model.forecast()).toEqual(before);
  const { forecast } = model.observe({ dates: ['2030-01-01'], values: [[0.1, 0, 0]] });
  // One step of the EWMA recursion.
  const decay = 0.5 ** (1 / 20);
  expect(forecast.covariance[0][0] / (decay * before.covariance[0][0] + (1 - decay) * 0.01)).toBeCloseTo(1, 3);
  const loaded = FittedModel.load(model.save());
  expect(loaded.portfolio({ longOnly: true })).toEqual(model.portfolio({ longOnly: true }));
  expect(loaded.risk({ weights: { A1: 1 } }).volatility).toBeCloseTo(forecast.volatility[0], 12);
});

it('backtests a file, and refuses an unknown option by name', async () => {
  const dataset = await readDataset(readFileSync('examples/simulated-prices.csv'), { kind: 'prices' });
  expect((await backtest(dataset, { models: [{ name: 'sample' }], window: 1200 })).forecasts).toBe(50);
  await expect(fit(dataset, { horizn: 10 } as never)).rejects.toThrow(/horizn/);
});
