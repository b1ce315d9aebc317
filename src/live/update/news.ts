// What in an update is new to the model: rows to come, steps in its past, and a change of scale.
import { field, say } from '../../core/advice.js';
import { codedError, listNames, warning, type Warning } from '../../core/errors.js';
import { badOption } from '../../ingest/report.js';
import { presentIn } from '../../numerics/vector.js';
import { startOf } from '../actions.js';
import type { Latest } from '../call.js';
import { digestRow, digestText, ROWS_REMEMBERED } from '../digests.js';
import type { KnownRow } from '../journal/levels.js';
import type { Lookup } from '../journal/reading.js';
import type { Action, Row } from '../journal/steps.js';
import type { LiveModel } from '../model.js';
import { placeActions } from './actions.js';
import type { EarlierRow } from './by-returns.js';
import { compareRows, orNull, type Comparison } from './compare.js';
import { confirmedMoves, markConfirmed, type Confirm } from './confirm.js';
import { Known, knownTime, outOfReach, readKnown, REFIT_WITH_DATA, timeOf } from './known.js';
import type { Observations, UpdateRules } from './schemas.js';
import { storedDate, type AlignedRows, type SentRow } from './sent-rows.js';
import { findClose, sortOut, timesOnDayOf } from './sort-out.js';

export interface Update extends AlignedRows {
  rules: UpdateRules;
  actions: Action[];
  confirm: Confirm;
}

export interface News extends Omit<Comparison, 'unlinked'> {
  fresh: SentRow[];
  /** How many of the rows sent revise the model's, and the dates of the rows that go. */
  revised: number;
  removed: string[];
  /** The actions that are new, and those of them that wait for a row. */
  actions: Action[];
  waiting: Action[];
}

export const noNews = (): News => ({
  ...{ fresh: [], edits: [], corrections: [], inserted: [], removed: [], restated: [], actions: [], waiting: [] },
  ...{ revised: 0, ignored: 0, warnings: [] },
});

/** The digests to remember an update by, and whether the model has had it under them. */
export function keysOf(
  input: Observations,
  rows: SentRow[],
  { digests }: LiveModel,
): { keys: number[]; batch: number; had: boolean } {
  const { idempotencyKey, expectedVersion, kind = 'returns', actions, remove, confirm } = input;
  const keys = [idempotencyKey && `key:${idempotencyKey}`, expectedVersion && `version:${expectedVersion}`].flatMap(
    (text) => (text ? digestText(text) : []),
  );
  if (keys.length === 0) return { keys, batch: 0, had: false };
  const notes = (actions ?? remove ?? confirm) ? [actions, remove, confirm] : [];
  const batch = digestText(JSON.stringify([kind, rows.map(({ date, values }) => [date, digestRow(values)]), ...notes]));
  const known = digests.keys.lastIndexOf(keys[0]);
  const had = known >= 0 && digests.batches[known] === batch;
  if (known >= 0 && !had && idempotencyKey !== undefined)
    throw codedError(
      'idempotency-conflict',
      say`This ${field('Idempotency-Key')} was used with other rows. Use a new one.`,
    );
  return { keys, batch, had };
}

/** The rows to take out. A date that the model lacks may have been taken out already. */
function findRemoved(dates: string[], live: LiveModel, known: Known): [KnownRow[], Warning[]] {
  const rows = dates.map((date) => {
    const time = knownTime(live, date);
    if (!known.reaches(time) && (known.at(time) ?? live.digests.times.includes(time))) throw outOfReach(date, known);
    return known.at(time);
  });
  const lacking = dates.filter((_, k) => !rows[k]);
  const warnings =
    lacking.length > 0
      ? [warning('nothing-to-change', `The model has no row for ${listNames(lacking)} to take out.`)]
      : [];
  return [[...new Set(rows.flatMap((row) => row ?? []))], warnings];
}

/** An asset that the close lacks keeps its price of earlier that day. */
function replaceByClose(close: SentRow, { row, columns }: KnownRow, { snapshot }: LiveModel, news: News): void {
  snapshot.assets.forEach((asset, j) => {
    const was = row.kind === 'prices' ? (row.values[columns[j]] ?? NaN) : NaN;
    if (Number.isNaN(close.values[j])) close.values[j] = was;
    else if (close.values[j] !== was)
      news.corrections.push({ date: close.date as string, asset, was: orNull(was), now: close.values[j] });
  });
}

/** The past values of assets from before they joined are not learnt from. The last of them starts a price. */
function takeEarlyValues(
  { rows, extra, rules }: Update,
  earlier: EarlierRow[],
  live: LiveModel,
  known: Known,
  news: News,
): void {
  const { assets } = live.snapshot;
  const past = extra.length > 0 ? rows.filter((row) => !news.fresh.includes(row)) : [];
  const unused = new Set<string>();
  for (const { time, values } of live.digests.otherAssetsUntil === undefined ? [] : earlier) {
    const columns = known.at(time)?.columns;
    if (columns?.includes(-1)) for (const j of presentIn(values)) if (columns[j] < 0) unused.add(assets[j]);
  }
  for (const { values } of past)
    for (const k of presentIn(values.subarray(assets.length))) {
      unused.add(extra[k]);
      news.ignored++;
    }
  if (unused.size === 0) return;
  const text = say`The values of ${listNames([...unused])} from before it joined the model were not learnt from. For that, ${REFIT_WITH_DATA}.`;
  news.warnings.push(warning('history-not-used', text, [...unused]));
  const last = rows.findLast(({ date }) => date && knownTime(live, date) === Date.parse(live.lastApplied ?? ''));
  if (!last || rules.kind !== 'prices' || news.removed.length > 0) return;
  [...assets, ...extra].forEach((asset, j) => {
    const starts = unused.has(asset) && Number.isNaN(live.lastPrices?.[j] ?? NaN) && !Number.isNaN(last.values[j]);
    if (starts && news.fresh.some(({ values }) => !Number.isNaN(values[j])))
      news.restated.push({ asset, from: NaN, to: last.values[j] });
  });
}

function unlinkedWarnings(unlinked: number[], fresh: SentRow[], { snapshot, lastPrices }: LiveModel): Warning[] {
  const assets = unlinked
    .filter((j) => !Number.isNaN(lastPrices?.[j]) && fresh.some(({ values }) => !Number.isNaN(values[j])))
    .map((j) => snapshot.assets[j]);
  const text = `These adjusted prices share no date with the model’s for ${listNames(assets)}, so a dividend or a split since then would pass for a loss. Send them from a date that the model has.`;
  return assets.length > 0 ? [warning('prices-not-linked', text, assets)] : [];
}

export function* findNews(latest: Latest, update: Update, input: Observations): Lookup<News> {
  const { live } = latest;
  const { rows, absent, rules, actions, confirm } = update;
  const remove = (input.remove ?? []).map((date) => storedDate(date, live));
  const both = remove.find((date) => rows.some((row) => row.date === date));
  if (both)
    badOption(say`${both} is both sent and named in ${field('remove')}. Correct it with ${field('revise', 'true')}.`);
  const close = remove.length > 0 ? undefined : findClose(rows, rules, latest);
  const going = close ? timesOnDayOf(live, close.date as string) : remove.map((date) => knownTime(live, date));
  const { fresh, earlier, ignored } = sortOut(rows, rules, live, going, close);
  if (fresh.length > ROWS_REMEMBERED) {
    const detail = `An update takes at most ${ROWS_REMEMBERED} new rows, not ${fresh.length}. Send them in parts.`;
    throw codedError('too-large', detail);
  }
  const moves = confirmedMoves(confirm, live);
  const first = [
    ...[earlier[0]?.time ?? Infinity, ...going, ...moves.map(({ date }) => Date.parse(date))],
    ...actions.map((action) => startOf(live.schedule, action)),
  ].reduce((a, b) => Math.min(a, b));
  const all = first <= (live.digests.times.at(-1) ?? NaN) ? yield* readKnown(latest, first) : new Known([], true, null);
  const [removed, warnings] = close
    ? [going.flatMap((time) => all.at(time) ?? []), []]
    : findRemoved(remove, live, all);
  const known = all.without(removed);
  const sent = { rows: earlier, absent, opening: earlier[0]?.date === rows[0]?.date, closing: fresh.length === 0 };
  const { unlinked, ...found } =
    earlier.length > 0 || rules.adjusted ? compareRows(sent, live, known, rules) : { ...noNews(), unlinked: [] };
  const [recorded, waiting, placed] = placeActions(actions, live, known, rules);
  // A file that ends before the model does says nothing of the scale of its last prices.
  const current = fresh.length > 0 || (earlier.length > 0 && !known.from(earlier[earlier.length - 1].time + 1));
  const removals = removed.map(({ row }) => ({ type: 'removal' as const, place: row.place, at: row.date as string }));
  const news: News = {
    ...found,
    ...{ fresh, waiting, actions: recorded, removed: removals.map(({ at }) => at) },
    revised: new Set(found.edits.map((step) => step.at ?? (step as Row).date)).size,
    edits: [...removals, ...placed, ...found.edits],
    restated: current ? found.restated : [],
    ignored: ignored + found.ignored,
    warnings: [...warnings, ...found.warnings, ...unlinkedWarnings(unlinked, fresh, live)],
  };
  const replaced = close && removed.find((own) => timeOf(own) === Date.parse(live.lastApplied as string));
  if (close && replaced) replaceByClose(close, replaced, live, news);
  markConfirmed(moves, latest, known, news.edits);
  takeEarlyValues(update, earlier, live, known, news);
  return news;
}
