// Dividends and splits. The reference is a model that was given the true returns, or the right rows.
import { describe, expect, it } from 'vitest';
import { vendorOf } from '../../harness/vendor.js';
import { fit, FittedModel } from '../../src/index.js';
import { range } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';
import { codes, faultOf, lastPricesOf, refusal, reloaded, stateOf, withValue } from './support.js';
import { assets, dates, prices, part, A, B, fitTo, covariance, scaled, csv } from './desk.js';

describe('a month from a vendor who rounds to cents', () => {
  const events = [
    { row: 102, column: 0, yield: 0.01 },
    { row: 105, column: 1, split: 4 },
    { row: 106, column: 1, yield: 0.08 },
    { row: 110, column: 2, split: 0.1 },
    { row: 115, column: 0, split: 2, yield: 0.002 },
  ];
  const vendor = vendorOf({ assets, dates, prices: prices.slice(0, 121) }, events);
  const feeds = {
    'the last rows': (t: number) => ({ ...vendor.adjusted(t - 2, t), adjusted: true }),
    'the whole file': (t: number) => ({ ...vendor.adjusted(0, t), adjusted: true }),
    'raw prices': (t: number) => vendor.raw(t),
  };

  it.each([
    ['the last rows', 'ewma'],
    ['the whole file', 'auto'],
    ['the whole file', 'ccc'],
    ['raw prices', 'auto'],
  ])('as %s ends as the true returns do, in %s', async (feed, name) => {
    const start = () => fit(vendor.adjusted(0, 99), { model: { name } });
    const [model, truth] = [await start(), await start()];
    for (const t of range(121).slice(100)) {
      const update = model.observe({ ...feeds[feed](t), onSuspect: 'refuse' });
      expect([update.applied, codes(update), update.values.used]).toEqual([1, [], 3]);
      if (feed !== 'raw prices' && t === 105)
        expect(update.restated).toEqual([{ asset: B, factor: expect.closeTo(0.25, 3) }]);
      expect(model.observe(feeds[feed](t))).toMatchObject({ applied: 0, version: update.version });
      truth.observe({ dates: [dates[t]], values: [prices[t].map((price, j) => Math.log(price / prices[t - 1][j]))] });
    }
    // Half a cent on a price of 12 is 4% of a day's move. A dividend of 1% that was missed would add 5% to a variance.
    model.forecast().volatility.forEach((own, j) => expect(own / truth.forecast().volatility[j]).toBeCloseTo(1, 2));
    expect([...stateOf(model).lastPrices]).toEqual(vendor.raw(120).values[0]);
    expect(stateOf(model, 'replayed')).toEqual(stateOf(model));
  });
});

describe('adjusted prices', () => {
  it.each([0, 95])('are asked for when rows from %i on look restated', async (from) => {
    for (const name of ['ewma', 'auto'])
      for (const revise of [false, true]) {
        const model = await fitTo(100, name);
        const fault = faultOf(() => model.observe({ ...part(from, 101, scaled(101, 0.99)), revise }));
        expect(fault).toMatchObject({ ...refusal('contradicting-row', /"adjusted": true/), details: { assets: [A] } });
      }
  });

  it('are not asked for by rows that mend a jump', async () => {
    const model = await fitTo(100);
    model.observe(part(100, 103, scaled(340, 100)));
    expect(model.observe({ ...part(100, 103), revise: true }).revised).toBe(3);
  });

  it('are implied by an adjusted close, and warn if they share no date with the model', async () => {
    const table = scaled(102, 0.5);
    const file = (from: number, to: number) =>
      csv([
        ['Date', 'Ticker', 'Close', 'Adj Close'],
        ...range(to)
          .slice(from)
          .flatMap((t) => assets.map((asset, j) => [dates[t], asset, prices[t][j], table[t][j]])),
      ]);
    const model = await fitTo(100);
    expect((await model.observeFiles([file(97, 101)], { kind: 'prices' })).restated).toEqual([
      { asset: A, factor: expect.closeTo(0.5, 12) },
    ]);
    expect(codes(await model.observeFiles([file(101, 102)], { kind: 'prices' }))).toEqual(['prices-not-linked']);
  });

  it.each([
    ['a wrong price', withValue(prices, 103, 0, 1.02 * prices[103][0]), 103],
    ['a dividend that came late', scaled(340, 0.98, scaled(103, 1 / 0.98)), 103],
    ['a missing price', withValue(prices, 103, 0, null), 103],
  ])('put right %s, in another scale', async (_, table, t) => {
    const [model, clean] = [await fitTo(100, 'auto'), await fitTo(100, 'auto')];
    model.observe({ ...part(100, 106, table), missing: 'allow' });
    const restated = { ...part(0, 108, scaled(340, 0.25)), adjusted: true };
    expect(faultOf(() => model.observe(restated))).toMatchObject(refusal('contradicting-row', new RegExp(dates[t])));
    expect(model.observe({ ...restated, revise: true })).toMatchObject({ revised: 1, applied: 2 });
    clean.observe(part(100, 108));
    expectClose(covariance(model), covariance(clean), 1e-9);
    expect(model.observe(restated)).toMatchObject({ repeated: 108, version: 3 });
  });

  it('find a return that differs far back, and leave the scale alone if they end early', async () => {
    const model = await fitTo(100);
    const wrong = { ...part(0, 101, scaled(40, 1.01)), adjusted: true };
    expect(faultOf(() => model.observe({ ...wrong, revise: true }))).toMatchObject(refusal('out-of-reach', /refit/));
    expect(model.observe({ ...part(50, 90, scaled(340, 0.5)), adjusted: true }).version).toBe(1);
  });

  it('may have more decimals where they are low, and a wrong one is still found', async () => {
    const risen = prices.map((row, t) => row.with(0, (row[0] / 100) * Math.min(5, 0.5 * 1.05 ** t)));
    const vendor = vendorOf({ assets, dates, prices: risen }, [{ row: 100, column: 0, yield: 0.03 }]);
    const model = await fit(vendor.adjusted(0, 99), { model: { name: 'ewma' } });
    const file = { ...vendor.adjusted(0, 100), adjusted: true };
    const values = withValue(file.values, 90, 0, file.values[90][0]! + 0.05);
    expect(faultOf(() => model.observe({ ...file, values }))).toMatchObject(
      refusal('contradicting-row', new RegExp(dates[90])),
    );
    expect(model.observe(file)).toMatchObject({ repeated: 100, applied: 1 });
  });

  it('serve a model that was saved without its rows', async () => {
    const model = FittedModel.load((await fitTo(100)).save());
    const update = model.observe({ ...part(97, 101, scaled(340, 0.5)), adjusted: true });
    expect(codes(update)).toEqual(['rows-not-compared']);
    expectClose(
      update.forecast.covariance.flat(),
      (await fitTo(100)).observe(part(100, 101)).forecast.covariance.flat(),
      1e-12,
    );
  });
});

describe('an action', () => {
  const split = { date: dates[103], asset: A, split: 4 };
  const raw = scaled(340, 0.25, scaled(103, 4));

  it('waits for its date, may come late, and may be taken back', async () => {
    const [early, late, clean] = [await fitTo(100), await fitTo(100), await fitTo(100)];
    expect(early.observe({ actions: [split] })).toMatchObject({ version: 2, actions: [split] });
    expect(early.observe({ actions: [split] }).version).toBe(2);
    expect(stateOf(early).lastPrices[0]).toBe(prices[99][0]);
    early.observe(part(100, 106, raw));
    expect(codes(late.observe(part(100, 106, raw)))).toContain('likely-split');
    const spoilt = covariance(late);
    expect(faultOf(() => late.observe({ actions: [split] }))).toMatchObject(refusal('earlier-row', /revise/));
    late.observe({ actions: [split], revise: true });
    expect(late.observe({ actions: [split], revise: true }).version).toBe(3);
    clean.observe(part(100, 106));
    for (const model of [early, late]) expectClose(covariance(model), covariance(clean), 1e-12);
    expect(late.suspects().suspects).toEqual([]);
    late.observe({ actions: [{ ...split, split: 1 }], revise: true });
    expect(covariance(reloaded(late))).toEqual(spoilt);
  });

  it('leaves the last prices of each version and date as they stood', async () => {
    const model = await fitTo(100);
    model.observe(part(100, 103, raw));
    model.observe({ ...part(103, 105, raw), actions: [split] });
    for (const [past, t] of [
      [{ version: 2 }, 102],
      [{ asOf: dates[103] }, 103],
      [{ asOf: dates[50] }, 50],
    ] as const)
      expectClose(lastPricesOf(model, past), raw[t], 1e-12);
  });

  it.each([
    [{ actions: [{ date: dates[101], asset: A, dividend: 1e4 }] }, 'impossible-value'],
    [{ actions: [{ date: dates[101], asset: 'Z', split: 2 }] }, 'unknown-asset'],
    [{ actions: [split, { ...split, split: 2 }] }, 'invalid-request'],
    [{ actions: [split], ...part(99, 101), adjusted: true }, 'invalid-request'],
    [{ actions: [{ ...split, date: dates[50] }], revise: true }, 'out-of-reach'],
    [{}, 'invalid-request'],
  ])('refuses %j', async (request, code) => {
    const model = await fitTo(100);
    expect(faultOf(() => model.observe(request))).toMatchObject({ code });
  });
});
