// Scheduled events in the filter. The references are the planted truth, and dates worked out from a wall calendar.
import { describe, expect, it } from 'vitest';
import { fitLocally } from '../../harness/fit.js';
import { panelOf, weekdays } from '../../harness/simulate.js';
import { nextTime, startClock, tick } from '../../src/core/calendar/clock.js';
import { tableOf, type ScheduledEvent } from '../../src/core/calendar/events.js';
import { doubtsOf } from '../../src/estimators/contract/doubts.js';
import { buildMatrix, rowView, sliceRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { mean, range } from '../../src/numerics/vector.js';
import { expectWithin } from '../support/matrices.js';

const [ROWS, ASSETS] = [400, 12];
const days = weekdays(ROWS + 40);
const reports = (t: number, j: number) => (t + 2 * j) % 29 === 0;
const each = (on: (t: number, j: number) => boolean, event: (t: number, asset: string) => ScheduledEvent) =>
  range(ROWS + 30).flatMap((t) => range(ASSETS).flatMap((j) => (t > 0 && on(t, j) ? event(t, `A${j + 1}`) : [])));
const earnings = each(reports, (t, asset) =>
  t % 2
    ? { date: days[t], asset, time: 'before-open', kind: 'earnings' }
    : { date: days[t - 1], asset, time: 'after-close', kind: 'earnings' },
);

/** A market of variance `common` and a specific variance of 1, or of 16 on a report's day. */
function simulate(common: (t: number) => number = () => 1, rows: number = ROWS + 30) {
  const random = Random.fromSeed(1);
  const market = random.normals(rows);
  return buildMatrix(
    rows,
    ASSETS,
    (t, j) => Math.sqrt(common(t)) * market[t] + (reports(t, j) ? 4 : 1) * random.normal(),
  );
}

describe.each(['auto', 'dynamic-factor'])('%s', (name) => {
  const values = simulate();
  const fitted = (events: ScheduledEvent[], rows = values) =>
    fitLocally({ name }, { ...panelOf(sliceRows(rows, 0, ROWS)), events: tableOf(events) }, 'zero');
  const fit = async (events: ScheduledEvent[], rows = values) => (await fitted(events, rows)).model;

  it('states the variance of report days and of others, and counts the reports within a horizon', async () => {
    const model = await fit(earnings);
    const sums = model.forecast(10, true).volatility.map((value) => value ** 2);
    const within = (j: number) => range(10).some((step) => reports(ROWS + step, j));
    const meanOf = (wanted: boolean) => mean(sums.filter((_, j) => within(j) === wanted));
    expectWithin((meanOf(true) - meanOf(false)) / 15, 1.3);
    expect(
      model
        .eventsWithin(10, range(ASSETS))
        .map(({ asset }) => Number(asset!.slice(1)) - 1)
        .sort(),
    ).toEqual(range(ASSETS).filter(within).sort());
    const [due, quiet] = [[], []];
    for (let t = ROWS; t < ROWS + 29; t++) {
      model.forecast().volatility.forEach((value, j) => (reports(t, j) ? due : quiet).push(value));
      model.update(rowView(values, t), undefined, { date: days[t] });
    }
    expectWithin(mean(due) / Math.sqrt(17), 1.15);
    expectWithin(mean(quiet) / Math.SQRT2, 1.07);
  });

  it('loses nothing to kinds that do nothing', async () => {
    const dividends = each(
      (t, j) => (t + 3 * j) % 17 === 0,
      (t, asset) => ({ date: days[t], asset, kind: 'dividend' }),
    );
    const meetings = range(20).map((k) => ({ date: days[21 * k + 5], kind: 'meeting' }));
    const score = async (events: ScheduledEvent[]) => (await fitted(events)).logLikelihood() / (ROWS * ASSETS);
    const plain = await score(earnings);
    // For scale: the reports earn about 0.1 a return.
    expect(plain - (await score([]))).toBeGreaterThan(0.05);
    expect(plain - (await score([...earnings, ...dividends, ...meetings]))).toBeLessThan(0.0005);
  });

  it('shares an event of unknown time between its day and the next', async () => {
    const model = await fit(earnings.map((event) => ({ ...event, time: undefined })));
    const { date, asset } = earnings.find((event) => event.date > days[ROWS + 2])!;
    const first = days.indexOf(date) - ROWS + 1;
    const added = [-1, 0, 1, 2].map(
      (lag) => model.forecast(first + lag).volatility[model.assets.indexOf(asset!)] ** 2 - 2,
    );
    for (const k of [1, 2]) expectWithin(added[k] / 7.5, 1.6);
    for (const k of [0, 3]) expect(Math.abs(added[k])).toBeLessThan(1);
  });

  it('raises the market alone for an event that concerns all', async () => {
    const meetings = range(54).map((k) => ({ date: days[8 * k], kind: 'meeting' }));
    const model = await fit(
      [...earnings, ...meetings],
      simulate((t) => (t % 8 ? 1 : 9)),
    );
    const [during, after] = [1, 3].map((step) => model.forecast(step).sigma);
    const [market, spread] = [
      new Float64Array(ASSETS).fill(1),
      Float64Array.from(range(ASSETS), (j) => [1, -1][j] ?? 0),
    ];
    expectWithin(during.varianceOf(market) / after.varianceOf(market) / 8, 1.5);
    expectWithin(during.varianceOf(spread) / after.varianceOf(spread), 1.4);
  });
});

it('knows the first bar after a night without being told', async () => {
  const dates = weekdays(61).flatMap((day) =>
    range(8).map((k) => new Date(Date.parse(day) + (14 + k) * 36e5).toJSON()),
  );
  const random = Random.fromSeed(2);
  const values = buildMatrix(dates.length, 2, (t) => (t % 8 ? 1 : 5) * random.normal());
  const { model } = await fitLocally(
    { name: 'auto' },
    { ...panelOf(sliceRows(values, 0, 480)), dates: dates.slice(0, 480) },
    'zero',
  );
  expectWithin(mean(model.forecast().volatility) / 5, 1.25);
  expectWithin(mean(model.forecast(3).volatility), 1.25);
  expectWithin(mean(model.forecast(16, true).volatility) / Math.sqrt(2 * 25 + 14), 1.25);
  expect(doubtsOf(model, [0, 1])).toEqual([]);
});

describe('the clock', () => {
  function next(dates: string[]) {
    const clock = startClock(dates);
    for (const date of dates) tick(clock, Date.parse(date));
    return new Date(nextTime(clock)).toJSON().slice(0, 16);
  }

  it('expects a holiday where there have been two', () => {
    const all = range(1200).map((k) => new Date(Date.UTC(2021, 0, 1 + k)));
    const closed = ['2021-01-18', '2022-01-17', '2023-01-16', '2023-01-09'];
    const open = all
      .filter((day) => day.getUTCDay() % 6)
      .map((day) => day.toJSON().slice(0, 10))
      .filter((day) => !closed.includes(day));
    expect(next(open.filter((day) => day <= '2024-01-12'))).toBe('2024-01-16T00:00');
    expect(next(open.filter((day) => day <= '2024-01-05'))).toBe('2024-01-08T00:00');
  });

  it('expects the lunch break and the weekend, also once summer time has moved the hours', () => {
    const session = (day: string, shift = 0) =>
      [9, 9.5, 10, 12, 12.5].map((hour) => new Date(Date.parse(day) + (hour + shift) * 36e5).toJSON());
    const bars = [
      ...['2024-03-05', '2024-03-06', '2024-03-07'].flatMap((day) => session(day)),
      ...session('2024-03-08', -1),
    ];
    expect([-4, -2, undefined].map((end) => next(bars.slice(0, end)))).toEqual([
      '2024-03-08T08:30',
      '2024-03-08T11:00',
      '2024-03-11T08:00',
    ]);
  });
});
