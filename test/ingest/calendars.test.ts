// Each test plants one panel under dates that differ, and expects it back row for row.
import { describe, expect, it } from 'vitest';
import { datasetFromInline } from '../../src/ingest/build.js';
import { joinDatasets } from '../../src/ingest/join.js';
import type { ReadOptions } from '../../src/ingest/options.js';
import { readFiles } from '../../src/ingest/read.js';
import { range } from '../../src/numerics/vector.js';
import { businessDays, csv, DAY, iso, monthEnds, walks } from './markets.js';
import { expectRefusal, read, returnRows, tableOf } from './support.js';

const ROWS = 120;
const prices = walks(1, ROWS, [50, 120], 0.8);
const assets = ['A', 'B'];
const plus = (date: string, days: number) => iso(Date.parse(date) + days * DAY);
const weekday = (date: string) => new Date(date).getUTCDay();
const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

/** For each asset, its dates and values. */
type Histories = [string, number][][];
const historiesOf = (...calendars: string[][]): Histories =>
  calendars.map((dates, j) => dates.map((date, t) => [date, prices[t][j]]));
const fileOf = (histories: Histories, j: number) => Buffer.from(csv([['Date', assets[j]], ...histories[j]]));
const WAYS = {
  files: (histories: Histories, options?: ReadOptions) =>
    readFiles(
      [0, 1].map((j) => ({ bytes: fileOf(histories, j) })),
      { kind: 'prices', ...options },
    ),
  'a join': async (histories: Histories) =>
    joinDatasets([await read(fileOf(histories, 0)), await read(fileOf(histories, 1))]),
  'a long file': (histories: Histories) =>
    read(
      csv([
        ['Date', 'Ticker', 'Close'],
        ...histories.flatMap((rows, j) => rows.map(([date, value]) => [date, assets[j], value])),
      ]),
    ),
  'a wide file': (histories: Histories) => {
    const maps = histories.map((rows) => new Map(rows));
    const dates = [...new Set(histories.flat().map(([date]) => date))];
    return read(csv([['Date', ...assets], ...dates.map((date) => [date, ...maps.map((map) => map.get(date) ?? '')])]));
  },
};

describe.each(Object.entries(WAYS))('in %s', (_, way) => {
  const days = businessDays(ROWS, '2021-01-04');
  const everyDay = range(ROWS).map((t) => plus('2021-01-04', t));
  const summer = (date: string) => date >= '2021-03-28';
  const at =
    (time: string, zone: string, summerZone = zone) =>
    (date: string) =>
      `${date}T${time}${summer(date) ? summerZone : zone}`;
  const inUtc = (stamp: (date: string) => string) => (date: string) => new Date(stamp(date)).toJSON();
  const newYork = inUtc(at('00:00', '-05:00', '-04:00'));

  it.each<[string, (date: string) => string, string[]?]>([
    ['midnight in Frankfurt', inUtc(at('00:00', '+01:00', '+02:00'))],
    ['midnight in London', inUtc(at('00:00', '+00:00', '+01:00'))],
    ['midnight in Tokyo', inUtc(at('00:00', '+09:00'))],
    ['midnight in Mumbai', inUtc(at('00:00', '+05:30'))],
    ['midnight in Auckland', inUtc(at('00:00', '+13:00', '+12:00'))],
    ['the open in Sydney', at('10:00', '+11:00', '+10:00')],
    ['the open in Sydney, in UTC', inUtc(at('10:00', '+11:00', '+10:00'))],
    ['the close in London, in UTC', inUtc(at('16:30', '+00:00', '+01:00'))],
    ['the evening in New York, in UTC', inUtc(at('19:00', '-05:00', '-04:00'))],
    ['midnight, but for the last', (date) => at(date === days.at(-1) ? '14:31' : '00:00', '+01:00')(date)],
    ['midnight in Frankfurt, on every day', inUtc(at('00:00', '+01:00')), everyDay],
    ['the close in New York, on every day', inUtc(at('16:00', '-05:00')), everyDay],
  ])('finds the trading day of bars stamped at %s', async (_, stamp, dates = days) => {
    const dataset = await way(historiesOf(dates.map(stamp), dates.map(newYork)));
    expect(tableOf(dataset)).toEqual({ assets, dates, values: prices });
    expect(codes(dataset)).toEqual([]);
  });

  const ends = monthEnds(ROWS);
  const traded = (date: string): string => (weekday(date) % 6 ? date : traded(plus(date, -1)));
  const fridays = range(ROWS).map((t) => plus('2020-01-03', 7 * t));
  it.each<[string, string[], string[], string[]]>([
    ['last trading days to month ends', ends.map(traded), ends, []],
    ['first days of months to their ends', ends.map((date) => `${date.slice(0, 8)}01`), ends, ['different-calendars']],
    ['the odd Thursday to Fridays', fridays.map((date, t) => plus(date, t % 9 ? 0 : -1)), fridays, []],
    ['Fridays to Sundays', fridays, fridays.map((date) => plus(date, 2)), []],
  ])('matches %s', async (_, first, dates, warnings) => {
    const dataset = await way(historiesOf(first, dates));
    expect(tableOf(dataset)).toEqual({ assets, dates, values: prices });
    expect(codes(dataset)).toEqual(warnings);
  });

  it('drops a coin’s weekends beside a stock', async () => {
    const [stock, coin] = historiesOf(everyDay, everyDay);
    const open = range(ROWS).filter((t) => weekday(everyDay[t]) % 6);
    const expected = { assets, dates: open.map((t) => everyDay[t]), values: open.map((t) => prices[t]) };
    const dataset = await way([open.map((t) => stock[t]), coin]);
    expect(tableOf(dataset)).toEqual(expected);
    expect([dataset.carried, codes(dataset)]).toEqual([undefined, []]);
  });

  it('warns of a series that is a day out of step, or monthly', async () => {
    const later = businessDays(ROWS + 1, '2021-01-04').slice(1);
    expect((await way(historiesOf(days, later))).warnings).toMatchObject([
      { code: 'out-of-step', message: expect.stringMatching(/"B" moves a row after "A"/) },
    ]);
    const [daily, seldom] = historiesOf(days, days);
    expect(codes(await way([daily, seldom.filter((_, t) => t % 20 === 0)]))).toContain('different-calendars');
  });
});

it('keeps the times of series that share them, even on a day that closes early', async () => {
  const dates = businessDays(ROWS).map((date, t) => `${date}T${t === 8 ? 18 : 21}:00:00.000Z`);
  const [first, second] = historiesOf(dates, dates);
  expect((await WAYS.files([first, second.slice(5)])).table.dates).toEqual(dates);
});

it('keeps the days of a market that trades from Sunday', async () => {
  const dates = businessDays(ROWS).map((date) => plus(date, -1));
  const dataset = await WAYS.files(
    historiesOf(
      dates.map((date) => `${date}T15:00+03:00`),
      dates,
    ),
  );
  expect(tableOf(dataset)).toEqual({ assets, dates, values: prices });
});

it('compounds a coin’s weekend returns into Monday’s, and keeps every row on request', () => {
  const dates = range(15).map((t) => plus('2021-01-04', t));
  const values = dates.map((date) => [weekday(date) % 6 ? 0.01 : null, 0.1]);
  const build = (more: object) => returnRows(datasetFromInline({ kind: 'returns', assets, dates, values, ...more }));
  expect(build({})).toHaveLength(11);
  expect(build({})[5][1]).toBeCloseTo(1.1 ** 3 - 1, 14);
  expect(build({ returns: 'log' })[5][1]).toBeCloseTo(0.3, 14);
  expect(build({ maxGap: 0 })).toHaveLength(15);
});

describe('frequency', () => {
  const days = businessDays(ROWS, '2021-01-04');
  const lastRows = (periodOf: (t: number) => unknown) =>
    range(ROWS).filter((t) => t === ROWS - 1 || periodOf(t) !== periodOf(t + 1));
  const months = lastRows((t) => days[t].slice(0, 7));

  it.each([
    ['weekly', lastRows((t) => Math.floor(t / 5))],
    ['monthly', months],
  ] as const)('keeps the last %s prices', async (frequency, rows) => {
    const dataset = await WAYS.files(historiesOf(days, days), { frequency });
    expect(tableOf(dataset)).toEqual({ assets, dates: rows.map((t) => days[t]), values: rows.map((t) => prices[t]) });
  });

  it('sets a daily series beside a monthly one', async () => {
    const [daily] = historiesOf(days);
    const dataset = await WAYS.files([daily, months.map((t, k) => [monthEnds(6, 2021)[k], prices[t][1]])], {
      frequency: 'monthly',
    });
    expect(tableOf(dataset).values).toEqual(months.map((t) => prices[t]));
    expect(codes(dataset)).toEqual([]);
  });

  it('refuses what cannot be resampled', async () => {
    await expectRefusal(read('A\n1.5\n2.5', { frequency: 'weekly' }), 'undated-data', /frequency/);
    await expectRefusal(
      read('A\n0.5\n0.1', { kind: 'returns', frequency: 'weekly' }),
      'invalid-request',
      /resamples prices/,
    );
    await expectRefusal(
      read(fileOf(historiesOf(monthEnds(9)), 0), { frequency: 'weekly' }),
      'invalid-request',
      /more than a week/,
    );
  });
});
