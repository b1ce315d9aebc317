// Slips, endings and renames. The reference is a model that was given the right rows.
import { describe, expect, it } from 'vitest';
import { fit, FittedModel } from '../../src/index.js';
import { range } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';
import { codes, faultOf, market, refusal, reloaded, stateOf, withValue } from './support.js';
import { assets, dates, prices, part, A, B, C, fitTo, covariance, scaled, csv } from './desk.js';

describe('a slip', () => {
  it('of the year is suspect, and its row can be taken out as the right one comes', async () => {
    const [model, clean] = [await fitTo(100), await fitTo(100)];
    const slip = { ...part(100, 101), dates: [dates[100].replace('2015', '2016')] };
    expect(faultOf(() => model.observe({ ...slip, onSuspect: 'refuse' }))).toMatchObject(
      refusal('suspect-row', /far ahead/),
    );
    model.observe(slip);
    expect(codes(model.forecast())).toEqual(['suspect-rows']);
    expect(faultOf(() => model.observe(part(100, 102)))).toMatchObject(refusal('earlier-row', /remove/));
    const mend = { ...part(100, 102), remove: slip.dates };
    expect(model.observe(mend)).toMatchObject({ applied: 2, removed: slip.dates, version: 3 });
    expect(model.observe(mend)).toMatchObject({ applied: 0, version: 3, warnings: [{ code: 'nothing-to-change' }] });
    clean.observe(part(100, 102));
    expect(stateOf(model, 'replayed')).toEqual(stateOf(clean));
  });

  it('in a fitted row of auto can be taken out, and stays out', async () => {
    const model = await fitTo(60, 'auto');
    model.observe({ remove: [dates[40]] });
    model.observe({ ...part(30, 31, withValue(prices, 30, 0, 1.001 * prices[30][0])), revise: true });
    const table = withValue(prices, 30, 0, 1.001 * prices[30][0]).slice(0, 60);
    const clean = await fit({
      assets,
      kind: 'prices',
      dates: dates.slice(0, 60).toSpliced(40, 1),
      values: table.toSpliced(40, 1),
    });
    expect(covariance(model)).toEqual(covariance(clean));
    expect(faultOf(() => model.observe(part(40, 41)))).toMatchObject(refusal('earlier-row'));
  });

  it('that leaves a row nearly blank is counted, and warned of unless that is usual', async () => {
    const wide = market(130, 10);
    const blank = (every: number) =>
      wide.prices.map((row, t) => row.map((price, j) => (j > 3 && t % every === 0 && t > 0 ? null : price)));
    const send = async (table) =>
      (await wide.fitTo(120, 'auto', table)).observe({ ...wide.part(120, 121, table), missing: 'allow' });
    const update = await send(blank(120));
    expect([update.values, codes(update)]).toEqual([{ used: 4, lacked: 6, ignored: 0 }, ['thin-row']]);
    expect(codes(await send(blank(20)))).toEqual([]);
  });

  it('of a correction’s date is refused on a Sunday, and a dry run shows old beside new', async () => {
    const model = await fitTo(100);
    model.observe(part(100, 110));
    const monday = dates.findIndex((date, t) => t > 101 && new Date(date).getUTCDay() === 1);
    const sunday = new Date(Date.parse(dates[monday]) - 864e5).toJSON().slice(0, 10);
    const row = { ...part(monday, monday + 1, withValue(prices, monday, 1, 99)), revise: true };
    expect(faultOf(() => model.observe({ ...row, dates: [sunday] }))).toMatchObject(refusal('earlier-row', /Sunday/));
    expect(model.observe({ ...row, dryRun: true })).toMatchObject({
      version: 2,
      corrections: [{ date: dates[monday], asset: B, was: prices[monday][1], now: 99 }],
    });
    model.observe(part(111, 112));
    expect(model.observe({ ...part(110, 111), revise: true })).toMatchObject({
      inserted: [dates[110]],
      warnings: [{ code: 'rows-inserted' }],
    });
  });

  it.each(['T21:00:00Z', ''])('of a price at noon is replaced by the close, stamped "%s"', async (stamp) => {
    const [model, clean] = [await fitTo(100), await fitTo(100)];
    const noon = {
      ...part(99, 100),
      dates: [`${dates[100]}T17:10:00Z`],
      values: [prices[99].map((price) => 1.001 * price)],
    };
    const close = { ...part(100, 101), dates: [dates[100] + stamp] };
    model.observe(noon);
    expect(model.observe(close)).toMatchObject({ applied: 1, version: 3, corrections: { length: 3 } });
    expect(model.observe(close)).toMatchObject({ repeated: 1, version: 3 });
    clean.observe(close);
    expect(stateOf(model, 'replayed')).toEqual(stateOf(clean));
  });

  it('of a day is mended by two daily files at once', async () => {
    const file = (t: number, table = prices) =>
      csv([
        ['Date', ...assets],
        [dates[t], ...table[t]],
      ]);
    const [model, clean] = [await fitTo(100), await fitTo(100)];
    expect(await model.observeFiles([file(101), file(100)], { kind: 'prices' })).toEqual(clean.observe(part(100, 102)));
    await expect(model.observeFiles([file(102), file(102, scaled(340, 2))], { kind: 'prices' })).rejects.toMatchObject(
      refusal('duplicate-date'),
    );
  });

  it('of daily returns into a weekly model, and of a future’s rolls, is named by later answers', async () => {
    const { returns } = market(340, 3);
    const weeks = range(60).map((k) => 5 * k + 4);
    const data = {
      assets,
      kind: 'returns' as const,
      dates: weeks.map((t) => dates[t]),
      values: weeks.map((t) => returns[t]),
    };
    const weekly = await fit(data, { model: { name: 'ewma' } });
    weekly.observe({ dates: dates.slice(300, 310), values: returns.slice(300, 310) });
    expect(weekly.forecast().warnings[0].message).toContain('more often');
    const rolled = prices.map((row, t) => row.with(0, row[0] * 1.07 ** Math.floor(t / 21)));
    expect((await fitTo(340, 'ewma', rolled)).suspects().suspects).toMatchObject([
      { code: 'recurring-jumps', asset: A },
    ]);
  });
});

describe('a real move', () => {
  const crash = scaled(340, 0.6, scaled(101, 1 / 0.6));

  it('stops warning once it is confirmed, until it is revised to another', async () => {
    const model = await fitTo(100);
    model.observe(part(100, 102, crash));
    expect(model.suspects().suspects).toMatchObject([{ code: 'spike', asset: A, date: dates[101], confirmed: false }]);
    const confirm = [{ date: dates[101], asset: A }];
    expect(model.observe({ confirm, dryRun: true })).toMatchObject({ confirmed: confirm, warnings: [] });
    expect(codes(model.forecast())).toEqual(['suspect-rows']);
    expect([model.observe({ confirm }).version, model.observe({ confirm }).version]).toEqual([3, 3]);
    expect([codes(model.forecast()), stateOf(model, 'replayed')]).toEqual([[], stateOf(model)]);
    model.observe({ ...part(101, 102, scaled(340, 0.03)), revise: true });
    expect(codes(model.forecast())).toEqual(['suspect-rows']);
  });

  it('is learnt alike whether it is confirmed as it comes or later', async () => {
    const [model, late] = [await fitTo(100, 'auto'), await fitTo(100, 'auto')];
    const confirm = [{ date: dates[101], asset: A }];
    expect(codes(model.observe({ ...part(100, 104, crash), confirm, onSuspect: 'refuse' }))).toEqual([]);
    late.observe(part(100, 104, crash));
    expect(covariance(late)).not.toEqual(covariance(model));
    late.observe({ confirm });
    expect(stateOf(late, 'replayed')).toEqual(stateOf(model));
  });
});

describe('an asset that has stopped', () => {
  it.each([
    ['has had no value for 30 rows', () => null],
    ['has been stuck', (t: number) => prices[99][0] + (t % 2 ? 0 : 0.01)],
  ])('is named with its age when it %s, and not bought', async (words, price) => {
    const model = await fitTo(100, 'auto');
    model.observe({
      ...part(
        100,
        130,
        prices.map((row, t) => row.with(0, price(t)!)),
      ),
      missing: 'allow',
    });
    expect(model.risk({ weights: { [A]: 1 } }).warnings).toContainEqual(
      expect.objectContaining({ code: 'stopped-trading', assets: [A], message: expect.stringContaining(words) }),
    );
    expect(codes(model.risk({ weights: { [B]: 1 } }))).toEqual([]);
    expect(model.suspects().stopped).toMatchObject([{ asset: A, since: dates[price(0) ? 100 : 99] }]);
    await model.refit();
    expect(model.portfolio({ longOnly: true }).weights[0]).toBe(0);
  });

  it('is not one that is priced once a month', async () => {
    const monthly = prices.map((row, t) => row.with(0, t % 21 ? null! : row[0]));
    expect((await fitTo(270, 'auto', monthly)).suspects().stopped).toEqual([]);
  });
});

describe('names and histories', () => {
  const historical = (model: FittedModel, name: string, more = {}) =>
    model.risk({ weights: { [name]: 1, [B]: 1 }, method: 'historical', level: 0.9, ...more }).valueAtRisk;

  it.each(['auto', 'ccc'])('of %s are kept by a rename', async (name) => {
    const [model, same] = [await fitTo(100, name), await fitTo(100, name)];
    const wrong = withValue(prices, 101, 0, prices[101][0] / 10);
    for (const some of [model, same]) some.observe(part(100, 103, wrong));
    const rename = { rename: { [A]: 'NEW' } };
    expect(model.changeUniverse({ ...rename, dryRun: true })).toMatchObject({ version: 2, assets: ['NEW', B, C] });
    expect([model.changeUniverse(rename).version, model.changeUniverse(rename).version]).toEqual([3, 3]);
    expect(model.forecast().warnings[0].assets).toEqual(['NEW']);
    model.observe({ ...part(0, 105), assets: ['NEW', B, C], revise: true });
    same.observe({ ...part(0, 105), revise: true });
    for (const past of [{}, { asOf: dates[101] }])
      expect(historical(model, 'NEW', past)).toBe(historical(same, A, past));
    expect(historical(model, A, { version: 2 })).toBe(historical(same, A, { version: 2 }));
    expect((await model.refit()).forecast.covariance).toEqual((await same.refit()).forecast.covariance);
  });

  it('come back with a retired asset, whose column is passed over meanwhile', async () => {
    const model = await fitTo(100, 'auto');
    model.changeUniverse({ retire: [C] });
    const whole = { ...part(0, 103, withValue(prices, 98, 0, 1.001 * prices[98][0])), assets, revise: true };
    expect(model.observe(whole)).toMatchObject({
      revised: 1,
      applied: 3,
      ignoredAssets: [C],
      values: { ignored: 103 },
    });
    model.changeUniverse({ add: [C] });
    const holed = whole.values.map((row, t) => (t < 100 ? row : row.with(2, null)));
    const clean = await fit({ assets, ...part(0, 103, holed) });
    expectClose(covariance(reloaded(model)), covariance(clean), 1e-12);
    expect(stateOf(model, 'replayed')).toEqual(stateOf(model));
  });

  it('are not mixed when one asset takes the name of another', async () => {
    const model = await fitTo(100, 'auto');
    model.changeUniverse({ retire: [A] });
    model.changeUniverse({ rename: { [C]: A } });
    const clean = await fit({ assets, ...part(0, 100) }, { select: { assets: [B, C] } });
    expect((await model.refit()).forecast.covariance).toEqual(clean.forecast().covariance);
  });

  it('of an added asset are asked for as data, under the same id and journal', async () => {
    const model = await fit({ assets, ...part(0, 100) }, { select: { assets: [A, B] } });
    const before = model.risk({ weights: { [A]: 1 }, method: 'historical', level: 0.9 });
    const update = model.observe({ ...part(0, 103), assets, extraAssets: 'add' });
    expect(update).toMatchObject({
      added: [C],
      values: { used: 9, ignored: 100 },
      warnings: [{ code: 'history-not-used', assets: [C] }],
    });
    expect(stateOf(model).snapshot.observations[2]).toBe(3);
    expect(model.path({ offset: 98, limit: 2 }).values!.map((row) => row[2])).toEqual([null, expect.any(Number)]);

    // The data are in another scale and order, and end before the model does.
    const data = {
      ...part(
        0,
        101,
        scaled(340, 0.5).map((row) => row.toReversed()),
      ),
      assets: assets.toReversed(),
    };
    await model.refit({ data, dryRun: true });
    expect(model.status.version).toBe(2);
    await model.refit({ data });
    const clean = await fitTo(101, 'auto');
    clean.observe(part(101, 105));
    model.observe(part(103, 105));
    expectClose(covariance(model), covariance(clean), 1e-9);
    expect(stateOf(model, 'replayed')).toEqual(stateOf(model));
    expect(model.journal().items.map(({ type }) => type)).toEqual(['rows', 'refit', 'rows', 'fit']);
    expect(reloaded(model).risk({ weights: { [A]: 1 }, method: 'historical', level: 0.9, version: 1 })).toEqual(before);
    for (const [some, factor] of [
      [model, 0.5],
      [clean, 1],
    ] as const)
      some.observe({
        ...part(
          90,
          91,
          withValue(prices, 90, 1, 99).map((row) => row.with(0, factor * row[0]!)),
        ),
        revise: true,
      });
    expectClose(covariance(model), covariance(clean), 1e-9);
  });

  it('of a new listing may start from a peer’s', async () => {
    const calm = prices.map((row) => row.with(0, row[0] ** 0.25));
    const model = await fitTo(200, 'auto', calm);
    model.changeUniverse({ like: { NEW: A }, add: ['PLAIN'] });
    const [peer, , , plain, own] = model.forecast().volatility;
    expect(Math.abs(Math.log(own / peer))).toBeLessThan(0.3);
    expect(plain / peer).toBeGreaterThan(2);
  });
});
