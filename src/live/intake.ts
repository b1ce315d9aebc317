// Gives a model one step. It depends on nothing but the model and the step, so a replay ends where the first run did.
import { withConditionalMeans } from '../analysis/conditional.js';
import { addToMeans, noRecentMeans } from '../analysis/signs/recent-means.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import { comesTooSoon, isClosedOn, isLongBreak, missedPeriods } from '../ingest/calendar/schedule.js';
import { LIMITS } from '../ingest/options.js';
import { LONGEST_SPAN, LastPrices, type Moves } from '../ingest/last-prices.js';
import { counted } from '../ingest/report.js';
import { inspectRow, selectWatch } from '../ingest/watch.js';
import { selectValues } from '../numerics/vector.js';
import type { Finding } from './update/findings.js';
import { isRow, type Row, type Step, type UniverseChange } from './journal/entries.js';
import { withRow } from './digests.js';
import type { LiveModel } from './model.js';
import { keepOpen, openModel } from './open.js';
import { noteSuspects } from './suspects.js';

/** With `withoutState`, the estimator's state is left behind, for a fit to replace. */
interface Mode {
  withoutState?: boolean;
}

type Report = (code: Finding['code'], assets?: string[], detail?: string) => void;

/** Returns that span several periods say nothing of this one, and stay as they are. */
function imputed(live: LiveModel, row: Row, { returns, spans }: Moves, { withoutState }: Mode): Float64Array {
  const known = returns.map((value, j) => (spans && spans[j] > 1 ? NaN : value));
  const guess = withoutState
    ? (row.returns ?? known)
    : withConditionalMeans(openModel(live.snapshot).forecast(), known);
  return returns.map((value, j) => (Number.isNaN(value) ? guess[j] : value));
}

/** The periods that have passed without a row before this one. */
function missedBefore({ schedule, asOf }: LiveModel, { date, kind, fitted }: Row, report: Report): number {
  if (!schedule || !asOf || !date || fitted) return 0;
  const missed = Math.min(missedPeriods(schedule, asOf, date), LONGEST_SPAN - 1);
  const spanned = missed > 0 && kind === 'prices';
  if (missed > 0 || isLongBreak(schedule, asOf, date))
    report('date-gap', [], `taken as a move over ${spanned ? counted(missed + 1, 'period') : 'one period'}`);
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
  const prices = live.lastPrices && new LastPrices(live.lastPrices, gaps ? live.priceAges : undefined, live.returns);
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
    report('wrong-frequency');
  else if ((gaps && absent.length === values.length) || thin || isClosed(live, row, moves)) report('no-trading-day');
  else if (holes.length === values.length || (holes.length > 0 && missing !== 'impute' && missing !== 'allow')) {
    report('rows-skipped', holes);
    prices?.skip(returns, quotes);
  } else {
    const imputing = holes.length > 0 && missing === 'impute';
    if (imputing) report('values-imputed', holes);
    if (moves.relisted.length > 0)
      report(
        'relisted',
        moves.relisted.map((j) => assets[j]),
      );
    const given = imputing ? imputed(live, row, moves, mode) : returns;
    prices?.advance(given, quotes);
    return { ...moves, given };
  }
  return moves;
}

function takeRow(live: LiveModel, row: Row, mode: Mode): Finding[] {
  const { date, kind, values } = row;
  const { assets } = live.snapshot;
  const label = date ?? `row ${live.rows + 1}`;
  const findings: Finding[] = [];
  const report: Report = (code, named = [], detail) => void findings.push({ code, label, assets: named, detail });
  const { returns, spans, given } = admit(live, row, mode, report);
  live.position++;
  if (given) {
    const doubts = inspectRow(live.watch, { returns, spans }, { kind, returns: live.returns }, row.fitted === true);
    for (const { code, column, detail } of doubts) report(code, column === undefined ? [] : [assets[column]], detail);
    noteSuspects(live, doubts, label);
    if (!mode.withoutState) {
      openModel(live.snapshot).update(given, spans);
      addToMeans((live.recentMeans ??= noRecentMeans(assets.length)), returns, spans);
    }
    live.rows++;
    live.lastApplied = date;
  }
  Object.assign(row, { returns: given, spans: given && spans });
  live.asOf = date;
  if (date) live.ledger = withRow(live.ledger, Date.parse(date), returns, kind === 'prices' ? values : live.lastPrices);
  return findings;
}

function changeAssets(live: LiveModel, { before, after }: UniverseChange, { withoutState }: Mode): void {
  const { snapshot, lastPrices, priceAges, recentMeans, ledger } = live;
  const positions = new Map(before.map((name, j) => [name, j]));
  const columns = after.map((name) => positions.get(name) ?? -1);
  const staying = new Set(after);
  Object.assign(live, {
    snapshot: withoutState ? { ...snapshot, assets: after } : keepOpen(openModel(snapshot).withAssets(after)),
    lastPrices: lastPrices && Float64Array.from(columns, (j) => lastPrices[j] ?? NaN),
    priceAges: priceAges && Uint16Array.from(columns, (j) => priceAges[j] ?? 0),
    recentMeans: recentMeans && {
      weights: selectValues(recentMeans.weights, columns),
      sums: selectValues(recentMeans.sums, columns),
      squares: selectValues(recentMeans.squares, columns),
    },
    watch: selectWatch(live.watch, columns),
    retired: [...live.retired, ...before].filter((name) => !staying.has(name)).slice(-LIMITS.assets),
    ledger: { ...ledger, otherAssetsUntil: ledger.times.at(-1) },
  } satisfies Partial<LiveModel>);
}

/** Changes the model in place, and notes on a row the returns that it gave. */
export function takeIn(live: LiveModel, step: Step, mode: Mode = {}): Finding[] {
  if (isRow(step)) return takeRow(live, step, mode);
  changeAssets(live, step, mode);
  return [];
}
