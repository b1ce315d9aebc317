// The splits and dividends of an update: which are new, and where in time each stands.
import { field, say } from '../../core/advice.js';
import { codedError, listNames } from '../../core/errors.js';
import { differencesAmong } from '../../ingest/dataset.js';
import { badOption } from '../../ingest/report.js';
import { isSameAction, startOf } from '../actions.js';
import type { Action, Step } from '../journal/steps.js';
import type { LiveModel } from '../model.js';
import { outOfReach, type Known } from './known.js';
import type { Observations, UpdateRules } from './schemas.js';
import { refuseUnknown, storedDate } from './sent-rows.js';

const describe = ({ date, asset, split }: Action): string =>
  `${split === undefined ? 'dividend' : 'split'} of ${listNames([asset])} at ${date}`;
const sizeOf = ({ split, dividend }: Action): number => split ?? (dividend as number);

/** One for each split and each dividend of these assets, and the names that were passed over. */
export function readActions(
  input: Observations,
  live: LiveModel,
  names: string[],
  rules: UpdateRules,
): [Action[], string[]] {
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
  { revise }: UpdateRules,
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
