// Gives a model one step. It depends on nothing but the model and the step, so a replay ends where the first run did.
import { withConditionalMeans } from '../analysis/conditional.js';
import { addToMeans, noRecentMeans } from '../analysis/signs/recent-means.js';
import { editEvents } from '../core/calendar/events.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import { comesTooSoon, isClosedOn, isLongBreak, missedPeriods } from '../ingest/calendar/schedule.js';
import { DAY } from '../ingest/cells/written-dates.js';
import { LONGEST_SPAN, LastPrices, type Moves } from '../ingest/last-prices.js';
import { counted } from '../ingest/report.js';
import { followRhythm } from '../ingest/rhythm.js';
import { inspectRow, type Doubt } from '../ingest/watch.js';
import { applyActions, expectAction, restate } from './actions.js';
import { changeAssets } from './assets.js';
import { emptyScorecard, scoreRow } from './calibration/scorecard.js';
import { withoutRow, withRow } from './digests.js';
import { isRow, type CalendarChange, type Row, type Step } from './journal/steps.js';
import { typesOf, type LiveModel } from './model.js';
import { openModel } from './open.js';
import { confirm, noteSuspects } from './suspects.js';
import type { Finding } from './update/findings.js';

/** A date is suspect after so many missed periods, or so many days: a wrong month, or a wrong year. */
const FAR_AHEAD = { periods: 15, days: 330 };

/** With `withoutState`, the estimator's state is left behind, for a fit to replace. */
interface Mode {
  withoutState?: boolean;
}

interface Report {
  note(code: Finding['code'], assets?: string[], detail?: string): void;
  doubt(doubt: Doubt): void;
}

/** Returns that span several periods say nothing of this one, and stay as they are. */
function imputed(live: LiveModel, row: Row, { returns, spans }: Moves, { withoutState }: Mode): Float64Array {
  const known = returns.map((value, j) => (spans && spans[j] > 1 ? NaN : value));
  const guess = withoutState
    ? (row.returns ?? known)
    : withConditionalMeans(openModel(live.snapshot).forecast(), known);
  return returns.map((value, j) => (Number.isNaN(value) ? guess[j] : value));
}

/** The periods that have passed without a row before this one. */
function missedBefore({ schedule, asOf, digests }: LiveModel, { date, kind, fitted }: Row, report: Report): number {
  if (!asOf || !date || fitted) return 0;
  const missed = schedule ? Math.min(missedPeriods(schedule, asOf, date), LONGEST_SPAN - 1) : 0;
  const spanned = missed > 0 && kind === 'prices';
  const gap = Date.parse(date) - Date.parse(asOf);
  const spacing = schedule?.spacing ?? Date.parse(asOf) - (digests.times.at(-2) ?? NaN);
  const taken = `taken as a move over ${spanned ? counted(missed + 1, 'period') : 'one period'}`;
  if (
    (missed >= FAR_AHEAD.periods && gap > FAR_AHEAD.periods * DAY) ||
    gap > Math.max(FAR_AHEAD.days * DAY, 3 * spacing)
  )
    report.doubt({ code: 'date-gap', detail: `far ahead of ${asOf}, and ${taken}` });
  else if (missed > 0 || (schedule && isLongBreak(schedule, asOf, date))) report.note('date-gap', [], taken);
  return spanned ? missed : 0;
}

/** As in a file, a weekend's row on which only some assets move counts towards the next. */
function isClosed({ schedule }: LiveModel, { date, kind, fitted }: Row, { returns }: Moves): boolean {
  if (!schedule || !date || fitted || kind !== 'prices') return false;
  return isClosedOn(schedule, date) && returns.some((change) => !change);
}

/** The row's returns, and whether the model is to have them. It moves the prices on. */
function admit(live: LiveModel, row: Row, mode: Mode, report: Report): Moves & { given?: Float64Array } {
  const { values, date, missing } = row;
  const { assets } = live.snapshot;
  const gaps = takesGaps(openModel(live.snapshot).estimator);
  if (gaps && live.lastPrices) live.priceAges ??= new Uint16Array(assets.length);
  const prices = live.lastPrices && new LastPrices(live.lastPrices, gaps ? live.priceAges : undefined, typesOf(live));
  const quotes = row.kind === 'prices' ? values : undefined;
  const missed = missedBefore(live, row, report);
  prices?.wait(missed);
  const moves: Moves = quotes && prices ? prices.movesTo(quotes) : { returns: values, relisted: [] };
  if (missed > 0 && !gaps) moves.spans = new Uint16Array(values.length).fill(missed + 1);
  const { returns } = moves;
  const lacking = (some: Float64Array): string[] => assets.filter((_, j) => Number.isNaN(some[j]));
  const absent = lacking(values);
  // A price that follows an unknown one has no return either, which only a model that takes gaps can pass over.
  const holes = gaps && missing !== 'impute' ? absent : lacking(returns);
  const thin = gaps && !row.fitted && missing === 'allow' && quotes && prices?.isThin(quotes);

  if (live.schedule && live.lastApplied && date && !row.fitted && comesTooSoon(live.schedule, live.lastApplied, date))
    report.doubt({ code: 'wrong-frequency' });
  else if ((gaps && absent.length === values.length) || thin || isClosed(live, row, moves))
    report.note('no-trading-day');
  else if (holes.length === values.length || (holes.length > 0 && missing !== 'impute' && missing !== 'allow')) {
    report.note('rows-skipped', holes);
    prices?.skip(returns, quotes);
  } else {
    const imputing = holes.length > 0 && missing === 'impute';
    if (imputing) report.note('values-imputed', holes);
    if (moves.relisted.length > 0)
      report.note(
        'relisted',
        moves.relisted.map((j) => assets[j]),
      );
    const given = imputing ? imputed(live, row, moves, mode) : returns;
    prices?.advance(given, quotes);
    return { ...moves, given };
  }
  return moves;
}

/** Notes what is suspect about the model's last row, and gives what is not confirmed. */
function findingsOf(live: LiveModel, doubts: Doubt[], label: string): Finding[] {
  const named = (column?: number): string[] => (column === undefined ? [] : [live.snapshot.assets[column]]);
  return noteSuspects(live, doubts, label).map(({ code, column, detail }) => {
    return { code, label, assets: named(column), detail, suspect: true };
  });
}

function takeRow(live: LiveModel, row: Row, mode: Mode): Finding[] {
  const { date, kind, values } = row;
  const { assets } = live.snapshot;
  const label = date ?? `row ${live.rows + 1}`;
  const findings: Finding[] = [];
  const doubts: Doubt[] = [];
  const report: Report = {
    note: (code, named = [], detail) => void findings.push({ code, label, assets: named, detail }),
    doubt: (doubt) => void doubts.push(doubt),
  };
  const actions = applyActions(live, row);
  const { returns, spans, given } = admit(live, row, mode, report);
  live.rowsSeen++;
  if (given) {
    doubts.push(...inspect(live, row, { returns, spans }));
    if (!mode.withoutState) {
      if (live.scorecard) scoreRow(live.scorecard, openModel(live.snapshot), { returns, spans }, live.differences);
      openModel(live.snapshot).update(given, spans, { date, confirmed: row.confirmed });
      addToMeans((live.recentMeans ??= noRecentMeans(assets.length)), returns, spans);
    }
    live.rows++;
    live.lastApplied = date;
  }
  Object.assign(row, { returns: given, spans: given && spans, actions });
  live.asOf = date;
  if (date)
    live.digests = withRow(live.digests, Date.parse(date), returns, kind === 'prices' ? values : live.lastPrices);
  return [...findings, ...findingsOf(live, doubts, label)];
}

/** What is suspect in a row that is applied. The checks then learn from it. */
export function inspect(
  live: LiveModel,
  row: Pick<Row, 'date' | 'kind' | 'values' | 'fitted' | 'ignored'>,
  moves: Pick<Moves, 'returns' | 'spans'>,
): Doubt[] {
  const doubts = inspectRow(live.watch, moves, { kind: row.kind, types: typesOf(live) }, row.fitted === true);
  return [...doubts, ...followRhythm(live.rhythm, live.watch, { ...row, ...moves })];
}

function changeCalendar(live: LiveModel, { added, removed }: CalendarChange): void {
  const { calendar } = live.snapshot;
  if (calendar)
    live.snapshot = {
      ...live.snapshot,
      calendar: { ...calendar, events: editEvents(calendar.events, added, removed) },
    };
}

/** Changes the model in place, and notes on a row what it gave. */
export function takeIn(live: LiveModel, step: Step, mode: Mode = {}): Finding[] {
  if (isRow(step)) return takeRow(live, step, mode);
  switch (step.type) {
    case 'action':
      expectAction(live, step);
      break;
    case 'restatement':
      restate(live, step);
      break;
    case 'confirmation':
      confirm(live, step);
      break;
    case 'scoring':
      live.scorecard ??= structuredClone(step.from) ?? emptyScorecard(live.snapshot.assets.length);
      break;
    case 'calendar':
      changeCalendar(live, step);
      break;
    case 'removal':
      live.digests = withoutRow(live.digests, Date.parse(step.at));
      break;
    case undefined:
      changeAssets(live, step, mode.withoutState);
  }
  return [];
}
