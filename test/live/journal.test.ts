// The reference is always another model, which was given the right rows in the first place.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fit, FittedModel } from '../../src/index.js';
import { range } from '../../src/numerics/vector.js';
import { codes, faultOf, market, refusal, reloaded, stateOf, withValue } from './support.js';

const { assets, dates, prices, returns, part, fitTo } = market(1000, 3);
const book = { weights: { [assets[0]]: 1, [assets[1]]: -0.5 } };
const wrong = (t: number, table = prices) => withValue(table, t, 0, prices[t][0] / 10) as number[][];

const historical = (model: FittedModel) => ({ ...model.risk({ ...book, method: 'historical' }), version: 0 });

describe('a revision', () => {
  it.each(['auto', 'ewma'])(
    'leaves %s equal to the bit to one that never saw the wrong value, 250 rows back',
    async (name) => {
      const saved = (await fitTo(300, name)).save({ history: true });
      const plans = fc.tuple(
        fc.integer({ min: 1, max: 600 }),
        fc.array(fc.nat(249), { minLength: 1, maxLength: 3 }),
        fc.constantFrom(1, 7, 300),
      );
      fc.assert(
        fc.property(plans, ([count, ages, step]) => {
          const end = 300 + count;
          const places = ages.map((age) => end - 1 - (age % count));
          const table = places.reduce((some, t) => wrong(t, some), prices);
          const [model, clean] = [FittedModel.load(saved), FittedModel.load(saved)];
          for (let t = 300; t < end; t += step) model.observe(part(t, Math.min(end, t + step), table));
          for (const t of places) model.observe({ ...part(t, t + 1), revise: true });
          clean.observe(part(300, end));
          expect(stateOf(model)).toEqual(stateOf(clean));
          expect(model.forecast({ version: model.status.version - 1 }).covariance).not.toEqual(
            clean.forecast().covariance,
          );
          expect(historical(reloaded(model))).toEqual(historical(clean));
        }),
        { numRuns: 5 },
      );
    },
  );

  it.each([50, 299])('reaches fitted row %i of auto, beside a gap', async (t) => {
    const [right, table] = [prices, wrong(t)].map((some) => withValue(some, t - 1, 0, null));
    const [model, clean] = [await fitTo(300, 'auto', table), await fitTo(300, 'auto', right)];
    const before = model.observe(part(300, 320)).forecast;
    const one = { kind: 'prices' as const, assets: [assets[0]], dates: [dates[t]], values: [[prices[t][0]]] };
    expect(faultOf(() => model.observe({ ...one, missing: 'allow' }))).toMatchObject(
      refusal('contradicting-row', /revise/),
    );
    expect(model.observe({ ...one, revise: true })).toMatchObject({ revised: 1, applied: 0, version: 3 });
    expect(model.observe({ ...one, revise: true })).toMatchObject({ revised: 0, repeated: 1, version: 3 });
    clean.observe(part(300, 320));
    expect(stateOf(model)).toEqual(stateOf(clean));
    expect(historical(model)).toEqual(historical(clean));
    expect(model.forecast({ version: 2 })).toMatchObject(before);
    expect(model.journal().items[0].corrections).toEqual([
      { date: dates[t], asset: assets[0], was: table[t][0], now: prices[t][0] },
    ]);
  });

  it('reaches the fitted returns of auto too', async () => {
    const rows = (table) => ({ assets, ...part(0, 100, table), kind: 'returns' as const });
    const model = await fit(rows(withValue(returns, 60, 1, 0.9)));
    model.observe({ ...rows(returns), revise: true });
    expect(stateOf(model)).toEqual(stateOf(await fit(rows(returns))));
  });

  it.each([
    ['auto', 'allow'],
    ['ewma', 'impute'],
  ] as const)('of a row with a hole keeps the rule under which %s took it: %s', async (name, missing) => {
    const holed = withValue(prices, 62, 1, null) as number[][];
    const [model, clean] = [await fitTo(60, name), await fitTo(60, name)];
    model.observe({ ...part(60, 65, wrong(62, holed)), missing });
    model.observe({ ...part(62, 63), assets: [assets[0]], values: [[prices[62][0]]], revise: true });
    clean.observe({ ...part(60, 65, holed), missing });
    expect([model.status.rows, stateOf(model)]).toEqual([64, stateOf(clean)]);
  });

  it('keeps the keys of the updates that it replays', async () => {
    const model = await fitTo(300);
    model.observe(part(300, 302, wrong(300)), 'monday');
    model.observe({ ...part(300, 301), revise: true });
    expect(model.observe(part(300, 302, wrong(300)), 'monday')).toMatchObject({ repeated: 2, version: 3 });
  });

  it('inserts a day that was missed, in the same call as new rows', async () => {
    const [model, clean] = [await fitTo(300), await fitTo(300)];
    model.observe(part(300, 305));
    model.observe(part(306, 310));
    expect(model.observe({ ...part(300, 312), revise: true })).toMatchObject({ revised: 1, applied: 2, repeated: 9 });
    clean.observe(part(300, 312));
    expect(stateOf(model)).toEqual(stateOf(clean));
  });

  it.each([
    ['auto', 40],
    ['ewma', 299],
  ])('says to refit %s beyond its reach', async (name, t) => {
    const model = await fitTo(300, name, wrong(t));
    expect(faultOf(() => model.observe({ ...part(t, t + 1), revise: true }))).toMatchObject(
      refusal('out-of-reach', /refit/),
    );
  });
});

describe('the past', () => {
  it('as of a bar’s own time takes that bar in', async () => {
    const times = range(50).map((t) => new Date(Date.UTC(2024, 0, 2, 10, 5 * t)).toJSON());
    const bars = (from: number, to: number) => ({ ...part(from, to), dates: times.slice(from, to) });
    const model = await fit({ assets, ...bars(0, 40) }, { model: { name: 'ewma' } });
    const then = model.observe(bars(40, 45)).forecast;
    model.observe(bars(45, 50));
    expect(model.forecast({ asOf: times[44] })).toMatchObject({ asOf: times[44], covariance: then.covariance });
  });

  it('is answered by version as it was then, and by date as now revised', async () => {
    const [model, clean] = [await fitTo(300), await fitTo(300)];
    const answers = range(40).map((k) => (model.observe(part(300 + 5 * k, 305 + 5 * k, wrong(322))), model.risk(book)));
    model.observe({ ...part(322, 323), revise: true });
    await model.refit();
    model.changeUniverse({ retire: [assets[2]] });
    const later = reloaded(model);
    for (const answer of answers) expect(later.risk({ ...book, version: answer.version })).toEqual(answer);
    expect(codes(later.forecast({ asOf: dates[330] }))).toEqual(['in-sample']);

    const unrefitted = await fitTo(300);
    unrefitted.observe(part(300, 500, wrong(322)));
    unrefitted.observe({ ...part(322, 323), revise: true });
    clean.observe(part(300, 331));
    expect(unrefitted.risk({ ...book, asOf: dates[330] })).toEqual({ ...clean.risk(book), version: 3 });
    expect(faultOf(() => clean.forecast({ version: 3 }))).toMatchObject(refusal('version-not-found'));
    expect(faultOf(() => clean.forecast({ asOf: '1990-01-01' }))).toMatchObject(refusal('out-of-reach'));
    expect(later.journal({ limit: 3 })).toMatchObject({
      items: [{ type: 'universe' }, { type: 'refit' }, { type: 'revision' }],
      next: '42',
    });
  });
});

describe('a refit', () => {
  it.each(['auto', 'dcc'])('of %s equals a fit to the same rows, or to a window of them', async (name) => {
    const model = await fitTo(300, name);
    model.observe(part(300, 400));
    await model.refit();
    // A refit keeps the model's score, and so may warn of it.
    expect(model.forecast()).toMatchObject((await fitTo(400, name)).forecast());
    await model.refit({ window: 200 });
    const window = await fit({ assets, ...part(199, 400) }, { model: { name } });
    expect(reloaded(model).observe(part(400, 402)).forecast).toEqual(window.observe(part(400, 402)).forecast);
  });

  it.each(['auto', 'ewma'])('of %s stands when a row that came while it ran is revised', async (name) => {
    const [model, clean] = [await fitTo(100, name), await fitTo(100, name)];
    for (const [some, table] of [
      [model, wrong(500)],
      [clean, prices],
    ] as const) {
      some.observe(part(100, 110));
      const refitting = some.refit();
      some.observe(part(110, 400));
      some.observe(part(400, 690, table));
      await refitting;
      some.observe(part(690, 695));
    }
    expect(codes(model.observe({ ...part(500, 501), revise: true }))).not.toContain('refit-undone');
    expect(stateOf(model)).toEqual(stateOf(clean));
  });

  it('of auto is made again for a revised row, and that of another model is undone', async () => {
    for (const name of ['auto', 'dcc']) {
      const [model, clean] = [await fitTo(300, name, prices), await fitTo(300, name)];
      for (const [some, table] of [
        [model, wrong(350)],
        [clean, prices],
      ] as const) {
        some.observe(part(300, 400, table));
        if (name === 'auto' || some === model) await some.refit();
        some.observe(part(400, 410));
      }
      expect(codes(model.observe({ ...part(350, 351), revise: true }))).toEqual(
        name === 'auto' ? [] : ['refit-undone'],
      );
      model.observe(part(410, 411));
      clean.observe(part(410, 411));
      expect(stateOf(model)).toEqual(stateOf(clean));
      model.observe(part(411, 412));
      expect(model.forecast({ version: model.status.version - 1 })).toMatchObject(clean.forecast());
    }
  });
});

describe('a change of assets', () => {
  it('lets a listing learn, leaves the others all but alone, and is replayed by a revision', async () => {
    const two = assets.slice(0, 2);
    const run = async (table) => {
      const model = await fit({ assets, ...part(0, 300) }, { select: { assets: two } });
      model.observe({ ...part(300, 310, table), assets, extraAssets: 'ignore' });
      const { volatility } = model.risk(book);
      expect(codes(model.changeUniverse({ add: [assets[2]] }))).toEqual(['short-history', 'no-last-price']);
      expect(model.risk(book).volatility / volatility).toBeCloseTo(1, 2);
      model.observe(part(310, 600));
      return model;
    };
    const [model, clean] = [await run(wrong(305)), await run(prices)];
    const ratio = clean.forecast().volatility[2] / (await fitTo(600)).forecast().volatility[2];
    expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
    model.observe({ ...part(305, 306), revise: true });
    expect(stateOf(model)).toEqual(stateOf(clean));
    const retire = { retire: [assets[0]] };
    expect(model.changeUniverse(retire)).toMatchObject({ assets: assets.slice(1), version: 6 });
    expect(model.changeUniverse(retire)).toMatchObject({ retired: [], version: 6 });
    expect((await model.refit()).observations).toEqual([599, 289]);
  });

  it('needs a refit for a model of complete rows', async () => {
    const model = await fitTo(100, 'dcc');
    expect(faultOf(() => model.changeUniverse({ add: ['NEW'] }))).toMatchObject(refusal('refit-needed'));
  });
});
