// Inputs that break other tools, through the whole fit job. A refusal must name its cause; an answer must be sound.
import { describe, expect, it } from 'vitest';
import { inlineData, panelOf, simulateDcc } from '../../harness/simulate.js';
import { CovariaError } from '../../src/core/errors.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { takesGaps } from '../../src/estimators/contract/estimator.js';
import { buildMatrix } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { runJobInPlace } from '../support/jobs.js';
import { mainVariants, titled } from './variants.js';

const ROWS = 300;
const base = simulateDcc({ rows: ROWS, assets: 4, seed: 11 });
const at = (t: number, j: number) => base.values.data[4 * t + j];
const edited = (edit: (t: number, j: number) => number | undefined) =>
  inlineData(panelOf(buildMatrix(ROWS, 4, (t, j) => edit(t, j) ?? at(t, j))));
const noise = Random.fromSeed(5).normals(ROWS);

describe.each(titled(mainVariants))('%s', (_, { model, wide }) => {
  const { estimator, options } = chooseModel(model);
  const fit = (data: object, chosen = model) => runJobInPlace({ type: 'fit', data, model: chosen });
  const fitOrRefusal = (data: object) =>
    fit(data).catch((error) => (error instanceof CovariaError ? error : Promise.reject(error)));
  const warning = (result, code: string) => result.warnings.find((entry) => entry.code === code);

  it('warns of a 50-sigma spike by asset and date', async () => {
    const result = await fit(edited((t, j) => (t === 150 && j === 1 ? 0.8 : undefined)));
    expect(warning(result, 'spike')).toMatchObject({
      assets: ['A2'],
      message: expect.stringContaining(base.dates![150]),
    });
    expect(result.forecast.volatility[0]).toBeLessThan(0.06);
  });

  it('warns of stale prices and still forecasts', async () => {
    const result = await fit(edited((t, j) => (j === 2 && ((t >= 100 && t < 150) || noise[t] < 0.35) ? 0 : undefined)));
    expect(warning(result, 'stale-prices').assets).toEqual(['A3']);
    expect(result.forecast.volatility[2]).toBeGreaterThan(1e-4);
    expect(result.forecast.volatility[2]).toBeLessThan(0.1);
  });

  it.each([
    ['a near twin', (t: number) => at(t, 0) + 1e-6 * noise[t], ['A1', 'A4']],
    ['a correlation of 1 − 1e-14', (t: number) => at(t, 0) + 2e-9 * noise[t], ['A1', 'A4']],
    ['a twin', (t: number) => at(t, 0), ['A1', 'A4']],
    ['an average of two others', (t: number) => (at(t, 0) + at(t, 1)) / 2, ['A1', 'A2', 'A4']],
  ])('names the dependent assets given %s', async (_, last, assets) => {
    const outcome = await fitOrRefusal(edited((t, j) => (j === 3 ? last(t) : undefined)));
    if (outcome instanceof CovariaError) expect(outcome.details.assets).toEqual(expect.arrayContaining(assets));
    else expect(warning(outcome, 'dependent-assets').assets).toEqual(assets);
  });

  it('leaves out the rows before a late listing, and says so, unless it takes gaps and may use them', async () => {
    const data = edited(() => undefined);
    const values = data.values.map((row, t) => row.map((value, j) => (j === 0 && t < 100 ? null : value)));
    const gaps = takesGaps(estimator);
    if (gaps) expect(await fit({ ...data, values })).toMatchObject({ rows: 300, observations: [200, 300, 300, 300] });
    const result = await fit({ ...data, values, gaps: gaps ? 'drop-rows' : 'auto' });
    const rest = await fit({ ...data, from: base.dates![100] });
    expect(result.rows).toBe(200);
    expect(warning(result, 'rows-left-out').assets).toEqual(['A1']);
    expect(result.forecast).toEqual(rest.forecast);
  });

  it.each([0, 0.0001])('refuses an asset that is always %d', async (level) => {
    await expect(fit(edited((_, j) => (j === 1 ? level : undefined)))).rejects.toMatchObject({
      code: 'constant-asset',
      details: { assets: ['A2'] },
    });
  });

  it('fits more assets than rows, or refuses and names models that do', async () => {
    const chosen = { ...model, ...wide };
    const outcome = fit(inlineData(simulateDcc({ rows: 24, assets: 30 })), chosen);
    if (estimator.needs(30, chooseModel(chosen).options).rows > 24)
      await expect(outcome).rejects.toThrow(/needs at least \d+ rows.*ledoit-wolf/);
    else expect((await outcome).diagnostics.conditionNumber).toBeLessThan(1e8);
  });

  it('fits one asset, or says that it needs two', async () => {
    const outcome = fit({ ...edited(() => undefined), assets: ['A1'], values: base.dates!.map((_, t) => [at(t, 0)]) });
    if ((estimator.needs(1, options).assets ?? 1) > 1)
      await expect(outcome).rejects.toMatchObject({ code: 'too-few-assets' });
    else expect(Math.abs(Math.log((await outcome).forecast.volatility[0] / 0.015))).toBeLessThan(1);
  });

  it('treats any text as an asset’s name', async () => {
    const assets = ['B', '10', '2', '__proto__'];
    expect((await fit({ ...edited(() => undefined), assets })).assets).toEqual(assets);
  });
});
