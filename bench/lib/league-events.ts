// What a calendar earns: `auto` on the S&P members, with their earnings reports and without.
import { stateRisk } from '../../src/analysis/backtest/calibration.js';
import { DEFAULT_MIN_HISTORY } from '../../src/analysis/backtest/options.js';
import { outcomeAt, rowsForecast } from '../../src/analysis/backtest/outcome.js';
import { ScoredForecast } from '../../src/analysis/backtest/scored-forecast.js';
import { findListings, positionsIn } from '../../src/analysis/backtest/universe.js';
import { WalkForward } from '../../src/analysis/backtest/walk-forward.js';
import { dieboldMariano } from '../../src/analysis/comparison/diebold-mariano.js';
import { eventsOf, tableOf, type EventTable } from '../../src/core/calendar/events.js';
import type { Panel } from '../../src/core/panel.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { followCalendar } from '../../src/estimators/contract/calendar.js';
import { mean } from '../../src/numerics/vector.js';
import { loadEvents } from './data.js';
import { WARM_UPS, type Tally } from './league-calibration.js';
import { markdownTable } from './report.js';

/** The prices are adjusted, so an ex-dividend date is a kind of event that does next to nothing. */
export const CALENDARS: Record<string, () => Promise<EventTable | undefined>> = {
  none: () => Promise.resolve(undefined),
  reports: () => loadEvents('earnings'),
  'reports without their times': async () =>
    tableOf(eventsOf(await loadEvents('earnings')).map((event) => ({ ...event, time: undefined }))),
  'ex-dividend dates': () => loadEvents('dividends'),
};

export interface Told {
  /** Each day's Gaussian log score, an asset. */
  scores: number[];
  /** Of single stocks, on the days that show a report and on the others. */
  reportDays: Tally;
  otherDays: Tally;
}

export async function tell(panel: Panel, events?: EventTable): Promise<Told> {
  const warmUp = WARM_UPS.sp500_members;
  const reports = followCalendar({ ...panel, events: await loadEvents('earnings') })?.rows ?? [];
  const data = { panel: { ...panel, events }, listings: findListings(panel.values, DEFAULT_MIN_HISTORY) };
  const settings = { window: warmUp, expanding: true, mean: 'zero', seed: 1 } as const;
  const { walk } = await WalkForward.fit(chooseModel({ name: 'auto' }), data, warmUp, settings);
  const [reportDays, otherDays] = [0, 1].map((): Tally => ({ count: 0, squares: 0, breaches: 0 }));
  const [scores, timing] = [[] as number[], { horizon: 1, cumulative: true }];
  for (; walk.origin < panel.values.rows; walk.advance()) {
    const { origin, model } = walk;
    const [universe, outcome] = [walk.universe(), outcomeAt(panel, origin, timing, 'log')];
    const forecast = model.forecast().subset(positionsIn(walk.columns, universe));
    const scored = new ScoredForecast(model, forecast, universe, rowsForecast(origin, timing), outcome);
    scores.push(scored.gaussianLogScore(outcome.row) / scored.columns.length);
    const reporting = new Set(reports[origin].map(({ column }) => column));
    const { valueAtRisk } = stateRisk(
      [{ weight: 1, mean: 0, deviation: 1, degreesOfFreedom: forecast.degreesOfFreedom }],
      0.99,
    );
    scored.columns.forEach((j, k) => {
      const [own, z] = [reporting.has(j) ? reportDays : otherDays, outcome.row[j] / scored.forecast.volatility[k]];
      own.count++;
      own.squares += z * z;
      own.breaches += Number(Math.abs(z) > valueAtRisk) / 2;
    });
  }
  return { scores, reportDays, otherDays };
}

/** The first result is the one without a calendar. */
export function eventsSection(results: [calendar: string, told?: Told][]): string[] {
  const [[, none]] = results;
  if (!none) return [];
  const cell = ({ count, squares, breaches }: Tally): string =>
    `${Math.sqrt(squares / count).toFixed(2)} (${((100 * breaches) / count).toFixed(1)})`;
  const gain = ({ scores }: Told): string => {
    const { statistic } = dieboldMariano(Float64Array.from(scores), Float64Array.from(none.scores), { horizon: 1 });
    return `${(mean(scores) - mean(none.scores)).toFixed(4)} (${statistic.toFixed(1)})`;
  };
  const rows = results.flatMap(([calendar, told]) =>
    told ? [[calendar, told === none ? '' : gain(told), cell(told.reportDays), cell(told.otherDays)]] : [],
  );
  return [markdownTable(['calendar', 'gain in Gaussian log score an asset (t)', 'report days', 'other days'], rows)];
}
