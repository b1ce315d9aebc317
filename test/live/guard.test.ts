// Each fault is planted in simulated prices, and clean rows must draw no word.
import { describe, expect, it } from 'vitest';
import { decode } from '../../src/core/encoding.js';
import { fit, readDataset } from '../../src/index.js';
import { range } from '../../src/numerics/vector.js';
import { expectClose } from '../support/matrices.js';
import { codes, faultOf, market, refusal, withValue } from './support.js';

const { assets, dates, prices, returns, part, fitTo } = market(900);
const [first, second] = assets;
const book = { weights: { [first]: 1 } };
const csv = (lines: unknown[][]) => [{ bytes: Buffer.from(lines.map((line) => line.join(',')).join('\n')) }];

describe('a bad price', () => {
  const bad = withValue(prices, 300, 0, prices[300][0] / 10);

  it('is named by every answer that it weighs on, until it is revised or long past', async () => {
    const [model, left] = [await fitTo(300), await fitTo(300)];
    expect(codes(model.observe(part(300, 301, bad)))).toEqual(['spike', 'likely-split']);
    model.observe(part(301, 310));
    for (const { warnings } of [model.forecast(), model.risk(book), model.portfolio()])
      expect(warnings).toContainEqual({
        code: 'suspect-rows',
        message: expect.stringContaining(dates[300]),
        assets: [first],
        advice: ['revise', 'confirm'].map((option) => expect.objectContaining({ option })),
      });
    expect(codes(model.risk({ weights: { [second]: 1 }, mean: 'zero' }))).toEqual([]);
    model.observe({ ...part(300, 301), revise: true });
    expect(codes(model.risk(book))).toEqual([]);

    left.observe(part(300, 540, bad));
    expect(codes(left.risk(book))).toEqual(['suspect-rows']);
    left.observe(part(540, 560));
    expect(codes(left.risk(book))).toEqual([]);
  });

  it('is named too if it was among the last rows fitted', async () => {
    expect(codes((await fitTo(305, 'ewma', bad)).risk(book))).toContain('suspect-rows');
  });

  it('is kept out by onSuspect and by dryRun', async () => {
    const model = await fitTo(300);
    const before = model.save({ history: true });
    const fault = faultOf(() => model.observe({ ...part(300, 303, bad), onSuspect: 'refuse' }));
    expect(fault).toMatchObject({ ...refusal('suspect-row', new RegExp(dates[300])), details: { assets: [first] } });
    const preview = model.observe({ ...part(300, 303, bad), dryRun: true });
    expect(model.save({ history: true })).toEqual(before);
    expect(preview).toEqual({ ...model.observe(part(300, 303, bad)), version: 1, dryRun: true });
  });
});

describe('the checks', () => {
  it.each([1, 2, 3])('find nothing in 600 clean rows of seed %i', async (seed) => {
    const clean = market(900, 5, seed);
    expect(codes((await clean.fitTo(300)).observe({ ...clean.part(300, 900), onSuspect: 'refuse' }))).toEqual([]);
  });

  it('find a frozen quote, a file sent under a new date, and one asset repeating another', async () => {
    const frozen = prices.map((row, t) => (t >= 300 ? row.with(0, prices[299][0]) : row));
    const model = await fitTo(300);
    expect(codes(model.observe(part(300, 319, frozen)))).toEqual([]);
    expect(codes(model.observe(part(319, 350, frozen)))).toEqual(['stale-prices']);
    expect(model.portfolio().warnings[0].message).toContain(`from ${dates[319]} to ${dates[349]}`);
    expect(codes((await fitTo(300)).observe(part(300, 301, prices.with(300, prices[299]))))).toEqual(['stale-prices']);
    const twins = { dates: dates.slice(300, 305), values: returns.slice(300, 305).map((row) => row.with(1, row[0])) };
    expect((await fitTo(300)).observe(twins).warnings).toMatchObject([
      { code: 'identical-assets', assets: [first, second] },
    ]);
  });

  it('follow each asset through the retirement of another', async () => {
    const table = prices.map((row, t) =>
      t >= 300 ? row.with(1, prices[299][1]).with(2, t < 315 ? null : row[2]) : row,
    );
    const model = await fitTo(300);
    model.observe({ ...part(300, 315, table), missing: 'allow' });
    model.changeUniverse({ retire: [first] });
    expect([...decode<{ live }>(model.save()).live.priceAges]).toEqual([0, 15, 0]);
    const { warnings } = model.observe({ ...part(315, 320, table), assets, extraAssets: 'ignore' });
    expect(warnings).toContainEqual(expect.objectContaining({ code: 'stale-prices', assets: [second] }));
  });

  it('find a split that is under 25 deviations of a volatile stock', async () => {
    const wild = prices.map((row) => row.map((price) => price ** 3.5));
    const model = await fitTo(300, 'auto', wild);
    expect(codes(model.observe(part(300, 301, withValue(wild, 300, 0, wild[299][0] / 2))))).toEqual(['likely-split']);
  });

  it.each([
    [100, 1],
    [1, 100],
  ])('find returns in another unit: fitted × %i, sent × %i', async (fitted, sent) => {
    const times = (factor: number) => returns.map((row) => row.map((value) => factor * value));
    const model = await fit({ assets, ...part(0, 300, times(fitted)), kind: 'returns' });
    expect(codes(model.observe({ ...part(300, 301, times(sent)), kind: 'returns' }))).toContain('wrong-unit');
    expect(codes(model.forecast())).toEqual(['suspect-rows']);
  });
});

describe('the dates', () => {
  it('keep five-minute rows out of a daily model, whose next day spans them', async () => {
    const [model, daily] = [await fitTo(300), await fitTo(300)];
    const bars = range(20).map((k) => new Date(Date.parse(dates[300]) + 14.5 * 36e5 + k * 3e5).toJSON());
    const values = range(20).map((k) => prices[300].map((price) => price * (1 + k * 1e-4)));
    const update = model.observe({ kind: 'prices', dates: bars, values });
    expect([update.applied, update.skipped, codes(update)]).toEqual([1, 19, ['wrong-frequency']]);
    expect(model.observe(part(301, 302)).forecast).toEqual(daily.observe(part(300, 302)).forecast);
  });

  it('make a price after missed days a move over that many', async () => {
    const late = part(303, 304);
    const move = prices[303].map((price, j) => Math.log(price / prices[299][j]));
    const [ewma, byHand] = [await fitTo(300, 'ewma'), await fitTo(300, 'ewma')];
    const { mean } = ewma.forecast();
    const update = ewma.observe(late);
    expect(update.warnings).toMatchObject([{ code: 'date-gap', message: expect.stringContaining('over 4 periods') }]);
    const oneDay = move.map((value, j) => mean[j] + (value - 4 * mean[j]) / 2);
    expectClose(
      update.forecast.covariance.flat(),
      byHand.observe({ values: [oneDay] }).forecast.covariance.flat(),
      1e-12,
    );
    const [auto, naive] = [await fitTo(300), await fitTo(300)];
    const shock = [prices[299].map((price) => 1.04 * price)];
    const spanned = auto.observe({ ...late, values: shock }).forecast.volatility[0];
    expect(spanned).toBeLessThan(0.95 * naive.observe({ ...part(300, 301), values: shock }).forecast.volatility[0]);
  });

  it('count a skipped row among the days of the next move', async () => {
    const [model, missed] = [await fitTo(300), await fitTo(300)];
    model.observe({ ...part(300, 301, withValue(prices, 300, 0, null)), missing: 'skip' });
    expect(model.observe(part(301, 302)).forecast).toEqual(missed.observe(part(301, 302)).forecast);
  });

  it('make no trading day of a Saturday on which only some assets move', async () => {
    const friday = dates.findIndex((date, t) => t >= 300 && new Date(date).getUTCDay() === 5);
    const saturday = new Date(Date.parse(dates[friday]) + 864e5).toJSON().slice(0, 10);
    const values = [prices[friday].with(0, 1.01 * prices[friday][0])];
    const update = (await fitTo(friday + 1)).observe({ kind: 'prices', dates: [saturday], values });
    expect([update.applied, codes(update)]).toEqual([0, ['no-trading-day']]);
  });

  it('take a closure like last year’s for a holiday, and the same in another season for missed days', async () => {
    const open = range(600).filter((t) => ![100, 101, 361, 362, 480, 481].includes(t));
    const rows = (from: number, to: number) => {
      const own = open.filter((t) => t >= from && t < to);
      return { kind: 'prices' as const, dates: own.map((t) => dates[t]), values: own.map((t) => prices[t]) };
    };
    const model = await fit({ assets, ...rows(0, 300) });
    expect(codes(model.observe(rows(300, 470)))).toEqual([]);
    expect(codes(model.observe(rows(470, 490)))).toEqual(['date-gap']);
  });

  it('may be stamped at midnight east of Greenwich', async () => {
    const stamp = (t: number) => `${dates[t]}T00:00:00+01:00`;
    const [{ bytes }] = csv([['Date', ...assets], ...range(100).map((t) => [stamp(t), ...prices[t]])]);
    const model = await fit(await readDataset(bytes, { kind: 'prices' }));
    const update = model.observe({ ...part(99, 101), dates: [stamp(99), stamp(100)] });
    expect(update).toMatchObject({ applied: 1, repeated: 1, asOf: dates[100], warnings: [] });
  });
});

describe('a file', () => {
  it('of one row, or of all the rows so far, is the same update as its JSON', async () => {
    const [whole, single, json] = [await fitTo(300), await fitTo(300), await fitTo(300)];
    const file = (from: number) =>
      csv([
        ['Date', ...assets],
        ...range(301)
          .slice(from)
          .map((t) => [dates[t], ...prices[t]]),
      ]);
    const expected = json.observe(part(300, 301));
    expect(await single.observeFiles(file(300), { kind: 'prices' })).toEqual(expected);
    expect(await whole.observeFiles(file(0), { kind: 'prices' })).toEqual({ ...expected, repeated: 300 });
  });

  it('with a column more is refused, has it ignored, or adds it', async () => {
    const model = await fitTo(300);
    const file = (to: number) =>
      csv([['Date', 'NEW', ...assets], ...range(to).map((t) => [dates[t], t < 301 ? '' : t, ...prices[t]])]);
    await expect(model.observeFiles(file(303), { kind: 'prices' })).rejects.toMatchObject(
      refusal('unknown-asset', /extraAssets/),
    );
    const ignored = await model.observeFiles(file(303), { kind: 'prices', extraAssets: 'ignore', dryRun: true });
    expect(ignored.forecast.mean).toHaveLength(4);
    const options = { kind: 'prices', extraAssets: 'add', missing: 'allow' } as const;
    expect(await model.observeFiles(file(303), options)).toMatchObject({ applied: 3, added: ['NEW'] });
    expect(await model.observeFiles(file(304), options)).toMatchObject({ applied: 1, repeated: 303 });
    expect(model.status.assets).toEqual([...assets, 'NEW']);
  });
});
