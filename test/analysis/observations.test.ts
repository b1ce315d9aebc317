import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { simulateDcc, weekdays } from '../../harness/simulate.js';
import { decode, encode } from '../../src/core/encoding.js';
import { validate } from '../../src/core/validate.js';
import { restoreModel } from '../../src/estimators/catalogue.js';
import { LocalRecord } from '../../src/calls/local-record.js';
import type { LiveModel } from '../../src/live/model.js';
import { KEYS_REMEMBERED, ROWS_REMEMBERED } from '../../src/live/digests.js';
import { observationsSchema, observeCall } from '../../src/live/update/observe.js';
import { toRows } from '../../src/numerics/matrix.js';
import { range } from '../../src/numerics/vector.js';
import { runJobForOutput } from '../support/jobs.js';
import { expectClose } from '../support/matrices.js';

const assets = ['B', 'A', '__proto__'];
const returns = toRows(simulateDcc({ rows: 140, assets: 3 }).values);
const dates = weekdays(140);
const prices = returns.map((_, t) =>
  range(3).map((j) => 50 * Math.exp(returns.slice(0, t + 1).reduce((total, row) => total + row[j], 0))),
);
const dated = (from: number, to: number, table: (number | null)[][] = returns) => ({
  dates: dates.slice(from, to),
  values: table.slice(from, to),
});

async function fit(data: object, name = 'ewma') {
  return (await runJobForOutput({ type: 'fit', model: { name }, data: { kind: 'returns', assets, ...data } })).model!
    .live;
}

/** As a worker runs it: on a copy, through the stored form. */
function observe(live: LiveModel, body: object, idempotencyKey?: string) {
  const record = LocalRecord.ofState(decode(encode(live)));
  const reply = record.run(observeCall, { ...validate(observationsSchema, body), idempotencyKey });
  const { warnings, ...counts } = reply as { applied: number; repeated: number; warnings: { code: string }[] };
  return { ...counts, codes: warnings.map(({ code }) => code), live: decode(encode(record.live)) };
}

const covariance = ({ snapshot }: LiveModel) => restoreModel(snapshot).forecast().covariance;
const refusal = (code: string, status?: number) =>
  expect.objectContaining({ code, ...(status && { details: expect.objectContaining({ status }) }) });

let fitted: LiveModel;
let priced: LiveModel;
beforeAll(async () => {
  fitted = await fit(dated(0, 100));
  priced = await fit({ kind: 'prices', ...dated(0, 100, prices) });
});

/** The library's model after these rows. */
function after(live: LiveModel, rows: number[][]) {
  const model = restoreModel(live.snapshot).clone();
  for (const row of rows) model.update(Float64Array.from(row));
  return model.forecast().covariance;
}

describe('dated rows', () => {
  it('are applied once each, however the batches overlap one another and the fit', () => {
    const batches = fc.array(fc.tuple(fc.nat(100), fc.nat(5)), { minLength: 1, maxLength: 8 });
    fc.assert(
      fc.property(batches, fc.boolean(), (steps, asPrices) => {
        const start = asPrices ? priced : fitted;
        let [live, end] = [start, 100];
        for (const [back, ahead] of steps) {
          const rows = dated(end - Math.max(1, back), end + ahead, asPrices ? prices : returns);
          const update = observe(live, { ...rows, kind: asPrices ? 'prices' : 'returns' });
          expect(update).toMatchObject({
            applied: ahead,
            repeated: Math.max(1, back),
            version: live.version + Math.sign(ahead),
          });
          [live, end] = [update.live, end + ahead];
        }
        expect(live).toMatchObject({ rows: start.rows + end - 100, asOf: dates[end - 1] });
        expectClose(covariance(live), after(start, returns.slice(100, end)), 1e-12);
      }),
      { numRuns: 30 },
    );
  });

  it('are matched by asset name, sorted by date, and read as percent on request', () => {
    const values = [101, 100].map((t) => [2, 0, 1].map((j) => 100 * returns[t][j]));
    const body = { assets: ['__proto__', 'B', 'A'], dates: [dates[101], dates[100]], values, unit: 'percent' };
    expectClose(covariance(observe(fitted, body).live), after(fitted, returns.slice(100, 102)), 1e-14);
    const named =
      (...names: string[]) =>
      () =>
        observe(fitted, { assets: names, values: [names.map(() => 0)] });
    expect(named('B', 'A', 'C')).toThrow(refusal('unknown-asset'));
    expect(named('B', 'A', 'A')).toThrow(refusal('duplicate-asset'));
    expect(named('B', 'A')).toThrow(refusal('missing-asset'));
  });

  it('conflict if they contradict the model or come too late', () => {
    const on =
      (...days: string[]) =>
      () =>
        observe(fitted, { dates: days, values: days.map((_, k) => [0.01, 0.02, k / 100]) });
    expect(on(dates[99], dates[100])).toThrow(refusal('contradicting-row', 409));
    expect(on(`${dates[99]}T16:00Z`)).toThrow(refusal('contradicting-row', 409));
    expect(on('2015-01-10')).toThrow(refusal('earlier-row', 409));
    expect(on(dates[100], dates[100])).toThrow(refusal('duplicate-date'));
  });
});

describe('undated rows', () => {
  const body = { values: [returns[100]] };

  it('are applied once under a key, even after other updates', () => {
    const first = observe(fitted, body, 'k1');
    const second = observe(first.live, body, 'k2');
    expect(second).toMatchObject({ applied: 1, version: 3, asOf: null, codes: [] });
    expect(observe(second.live, body, 'k1')).toMatchObject({ applied: 0, repeated: 1, version: 3 });
    expect(() => observe(second.live, { values: [returns[101]] }, 'k1')).toThrow(refusal('idempotency-conflict', 409));
  });

  it('are applied only to the version expected', () => {
    const { live } = observe(fitted, { ...body, expectedVersion: 1 });
    expect(observe(live, { ...body, expectedVersion: 1 })).toMatchObject({ applied: 0, version: 2 });
    expect(() => observe(live, { values: [returns[101]], expectedVersion: 1 })).toThrow(
      refusal('version-conflict', 409),
    );
  });

  it('draw a warning with neither', () => expect(observe(fitted, body).codes).toEqual(['unsafe-to-retry']));
});

describe('prices', () => {
  it('may alternate with returns, and either repeats the other', () => {
    const { live } = observe(priced, dated(98, 101));
    const update = observe(live, { kind: 'prices', ...dated(100, 103, prices) });
    expect(update).toMatchObject({ applied: 2, repeated: 1 });
    expectClose(covariance(update.live), after(priced, returns.slice(100, 103)), 1e-12);
  });

  it('that were fitted with gaps may be sent again with those gaps', async () => {
    const gappy = (prices as (number | null)[][])
      .with(40, [null, null, null])
      .with(60, [null, prices[60][1], prices[60][2]]);
    const live = await fit({ kind: 'prices', ...dated(0, 100, gappy) });
    expect(observe(live, { kind: 'prices', ...dated(0, 102, gappy) })).toMatchObject({ applied: 2, repeated: 100 });
  });

  it('are never taken for returns, and need a model fitted from prices', () => {
    for (const live of [priced, fitted])
      expect(() => observe(live, dated(100, 101, prices))).toThrow(refusal('looks-like-prices'));
    expect(() => observe(fitted, { kind: 'prices', ...dated(100, 101, prices) })).toThrow(refusal('returns-needed'));
    expect(() => observe(priced, { kind: 'prices', values: [[1, 0, 1]] })).toThrow(/"A" is 0 at row 1/);
  });
});

describe('a missing value', () => {
  const withGap = (table: number[][]) => (table as (number | null)[][]).with(101, [table[101][0], null, table[101][2]]);

  it('refuses the batch by default', () => {
    expect(() => observe(fitted, dated(100, 103, withGap(returns)))).toThrow(`"A" has no value at ${dates[101]}`);
  });

  it('skips its row on request, and for a price the next one too', () => {
    const body = { ...dated(100, 104, withGap(returns)), missing: 'skip' };
    const update = observe(fitted, body);
    expect(update).toMatchObject({ applied: 3, skipped: 1, codes: ['rows-skipped'] });
    expect(covariance(update.live)).toEqual(
      after(
        fitted,
        [100, 102, 103].map((t) => returns[t]),
      ),
    );
    expect(observe(update.live, body)).toMatchObject({ repeated: 4 });
    const { live } = observe(priced, { ...dated(100, 102, withGap(prices)), kind: 'prices', missing: 'skip' });
    const resumed = observe(live, { ...dated(102, 104, prices), kind: 'prices' });
    expectClose(covariance(resumed.live), after(priced, [returns[100], returns[103]]), 1e-12);
  });

  it('is imputed on request by regression on the rest of the row', () => {
    const {
      mean,
      covariance: { data },
    } = restoreModel(fitted.snapshot).forecast();
    const guess = range(3).map((j) => mean[j] + (data[j] / data[0]) * (0.02 - mean[0]));
    const update = observe(fitted, { dates: [dates[100]], values: [[0.02, null, null]], missing: 'impute' });
    expect(update.codes).toEqual(['values-imputed']);
    expectClose(covariance(update.live), after(fitted, [guess]));
  });
});

describe('an update', () => {
  it('warns of a spike, a gap in the dates, and a model that ignores it', async () => {
    expect(observe(fitted, { dates: [dates[130]], values: [[0, -0.7, 0]] }).codes).toEqual([
      'spike',
      'likely-split',
      'date-gap',
    ]);
    expect(observe(await fit(dated(0, 100), 'sample'), dated(100, 101)).codes).toEqual(['no-dynamics']);
  });

  it.each([1e6, 1e100, -1e200])('is refused for a return of %d, which would spoil the next forecasts', (value) => {
    expect(() => observe(fitted, { values: [[0, value, 0]] })).toThrow(refusal('impossible-value'));
    expect(() => observe(priced, { kind: 'prices', values: [[50, 1e100, 50]] })).toThrow(/"A" would have a return/);
  });

  it('leaves a stored model that stops growing', () => {
    const days = weekdays(100 + 4 * KEYS_REMEMBERED);
    let live = fitted;
    const sizes = range(KEYS_REMEMBERED + 200).map((k) => {
      live = observe(
        live,
        { dates: days.slice(100 + 2 * k, 102 + 2 * k), values: [returns[k % 140], returns[(k + 9) % 140]] },
        `k${k}`,
      ).live;
      return encode(live).length;
    });
    expect(sizes.at(-1)).toBe(sizes[KEYS_REMEMBERED]);
    expect(() => observe(live, dated(0, 1))).toThrow(`older than the ${ROWS_REMEMBERED} rows`);
  });
});
