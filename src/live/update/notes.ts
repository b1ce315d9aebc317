// What an update says beside its rows: splits and dividends, rows to take out, and values that are real.
import { field, say } from '../../core/advice.js';
import { codedError, listNames, warning, type Warning } from '../../core/errors.js';
import { differencesAmong } from '../../ingest/dataset.js';
import { canonicalDate } from '../../ingest/dates.js';
import { badOption } from '../../ingest/report.js';
import { isSameAction, startOf } from '../actions.js';
import type { Latest } from '../call.js';
import { checkpointBefore } from '../journal/checkpoints.js';
import type { KnownRow } from '../journal/levels.js';
import type { Action, Confirmation, Row, Step } from '../journal/steps.js';
import type { LiveModel } from '../model.js';
import { openModel } from '../open.js';
import { liesAt } from '../suspects.js';
import { knownTime, outOfReach, timeOf, type Known } from './known.js';
import type { Observations, Rules } from './schemas.js';
import { refuseUnknown, storedDate } from './sent-rows.js';

const describe = ({ date, asset, split }: Action): string =>
  `${split === undefined ? 'dividend' : 'split'} of ${listNames([asset])} at ${date}`;
const sizeOf = ({ split, dividend }: Action): number => split ?? (dividend as number);
const nothingToChange = (text: string): Warning => warning('nothing-to-change', text);

/** One for each split and each dividend of these assets, and the names that were passed over. */
export function readActions(input: Observations, live: LiveModel, names: string[], rules: Rules): [Action[], string[]] {
  const { actions = [], extraAssets = 'refuse' } = input;
  if (actions.length === 0) return [[], []];
  if (!live.lastPrices)
    throw codedError(
      'returns-needed',
      say`${field('actions')} are for a model of prices. Send returns that hold them.`,
    );
  if (rules.adjusted)
    badOption(
      say`Adjusted prices hold their splits and dividends. Leave out ${field('actions')}, or set ${field('adjusted', 'false')}.`,
    );
  if (live.asOf === null)
    throw codedError('undated-data', say`The model’s rows are undated, so ${field('actions')} cannot apply.`);
  const own = new Set(names);
  const others = [...new Set(actions.map(({ asset }) => asset))].filter((name) => !own.has(name));
  const unknown = extraAssets === 'refuse' ? others.filter((name) => !live.retired.includes(name)) : [];
  if (unknown.length > 0) refuseUnknown(unknown, live);
  const levels = differencesAmong(live, [...new Set(actions.map(({ asset }) => asset))]).filter((name) =>
    own.has(name),
  );
  if (levels.length > 0)
    badOption(
      say`${listNames(levels)} is a series of differences, which has no ${field('actions')}. If its past levels have been shifted, send them with ${field('adjusted', 'true')}.`,
    );
  const distinct = new Map<string, Action>();
  for (const { date: written, asset, split, dividend } of actions.filter((action) => own.has(action.asset)))
    for (const part of [{ split }, { dividend }].filter((one) => (one.split ?? one.dividend) !== undefined)) {
      const action = { date: storedDate(written, live), asset, ...part };
      const earlier = distinct.get(describe(action));
      if (earlier && sizeOf(earlier) !== sizeOf(action))
        badOption(`The ${describe(action)} is given twice, with different sizes. Send two dividends as their sum.`);
      distinct.set(describe(action), action);
    }
  return [[...distinct.values()], others];
}

export function refuseDividend(action: Action): never {
  const detail = `The ${describe(action)} is ${action.dividend}, which is no less than the price before it. Give it in the unit of the prices.`;
  throw codedError('impossible-value', detail, { assets: [action.asset] });
}

/** The actions that are news: those that wait for a row, and the steps for those whose date has passed. */
export function placeActions(
  actions: Action[],
  live: LiveModel,
  known: Known,
  { revise }: Rules,
): [Action[], Action[], Step[]] {
  const [waiting, edits]: [Action[], Step[]] = [[], []];
  const news = actions.filter((action) => {
    const start = startOf(live.schedule, action);
    const next = known.from(start);
    const j = live.snapshot.assets.indexOf(action.asset);
    const then = { ...action, asset: next ? (next.assets[next.columns[j]] ?? '') : action.asset };
    const had = (next ? next.row.actions : live.pending)?.find((other) => isSameAction(other, then));
    if (sizeOf(action) === (had ? sizeOf(had) : Number(action.split !== undefined))) return false;
    if ((had || next) && !revise) {
      const fault = had
        ? `The model has another ${describe(action)}: ${sizeOf(had)}`
        : `The ${describe(action)} is not after the model’s last row`;
      const text = say`${fault}. Nothing was changed. Correct the model with ${field('revise', 'true')}.`;
      throw codedError(had ? 'contradicting-row' : 'earlier-row', text, { assets: [action.asset] });
    }
    if (next && !(known.reaches(start) && then.asset)) throw outOfReach(`the ${describe(action)}`, known);
    if (next) edits.push({ type: 'action', place: next.row.place, at: next.row.date as string, ...then });
    else if (
      (action.dividend ?? 0) >= (live.lastPrices?.[j] ?? NaN) &&
      !actions.some(({ asset, split }) => split && asset === action.asset)
    )
      refuseDividend(action);
    else waiting.push(action);
    return true;
  });
  return [news, waiting, edits];
}

/** The rows to take out. A date that the model lacks may have been taken out already. */
export function findRemoved(dates: string[], live: LiveModel, known: Known): [KnownRow[], Warning[]] {
  const rows = dates.map((date) => {
    const time = knownTime(live, date);
    if (!known.reaches(time) && (known.at(time) ?? live.ledger.times.includes(time))) throw outOfReach(date, known);
    return known.at(time);
  });
  const lacking = dates.filter((_, k) => !rows[k]);
  const warnings =
    lacking.length > 0 ? [nothingToChange(`The model has no row for ${listNames(lacking)} to take out.`)] : [];
  return [[...new Set(rows.flatMap((row) => row ?? []))], warnings];
}

export type Confirm = NonNullable<Observations['confirm']>;

export function readConfirm({ confirm = [] }: Observations, live: LiveModel, names: string[]): Confirm {
  const unknown = confirm.flatMap(({ asset }) => (asset === undefined || names.includes(asset) ? [] : asset));
  if (unknown.length > 0) refuseUnknown(unknown, live);
  return confirm.map(({ date, asset }) => ({ date: canonicalDate(date) ? storedDate(date, live) : date, asset }));
}

/** The columns of a row whose move is said to be real. */
export function confirmedIn(confirm: Confirm, date: string | null, names: string[]): number[] | undefined {
  const own = confirm.filter((one) => date?.startsWith(one.date));
  const columns = names.flatMap((name, j) => (own.some(({ asset = name }) => asset === name) ? j : []));
  return columns.length > 0 ? columns : undefined;
}

/** The open suspects that are single moves, for a model that clips those as it learns. */
export function confirmedMoves(confirm: Confirm, live: LiveModel): Required<Confirm[number]>[] {
  if (confirm.length === 0 || !openModel(live.snapshot).estimator.selfCalibrating) return [];
  return live.suspects.flatMap((suspect) => {
    const { from: date, asset, value, confirmed } = suspect;
    const named = confirm.some((one) => (one.asset ?? asset) === asset && liesAt(suspect, one.date));
    return named && asset !== undefined && value !== undefined && !confirmed && canonicalDate(date)
      ? { date, asset }
      : [];
  });
}

/** Marks those moves in their rows, which join the `edits`. The rows that a fit has used stay as they are. */
export function markConfirmed(
  moves: Required<Confirm[number]>[],
  { index, live }: Latest,
  known: Known,
  edits: Step[],
): void {
  for (const { date, asset } of moves) {
    const own = known.at(Date.parse(date));
    if (!own || !known.reaches(timeOf(own)) || checkpointBefore(index, timeOf(own)).until !== undefined) continue;
    let row = edits.find((step): step is Row => 'values' in step && step.date === date);
    if (!row) edits.push((row = { ...own.row }));
    row.confirmed = [...new Set([...(row.confirmed ?? []), own.columns[live.snapshot.assets.indexOf(asset)]])];
  }
}

/** The steps that confirm what is still suspect. */
export function confirmations(confirm: Confirm, { suspects }: LiveModel, place: number): [Confirmation[], Warning[]] {
  const steps = new Map<string, Confirmation>();
  const idle = confirm.filter(({ date, asset: named }) => {
    const own = suspects.filter((suspect) => (named ?? suspect.asset) === suspect.asset && liesAt(suspect, date));
    for (const { asset, value } of own.filter(({ confirmed }) => !confirmed))
      steps.set(JSON.stringify([date, asset]), { type: 'confirmation', place, date, asset, value });
    return own.length === 0;
  });
  const shown = idle.map(({ date, asset }) => (asset === undefined ? date : `${asset} at ${date}`));
  return [
    [...steps.values()],
    idle.length > 0 ? [nothingToChange(`Nothing is suspect about ${listNames(shown)}.`)] : [],
  ];
}
