// Splits, dividends and restatements change no past return: they only rescale the last price.
import { endOf, type Schedule } from '../ingest/calendar/schedule.js';
import { DAY } from '../ingest/cells/written-dates.js';
import type { Action, Restatement, Row } from './journal/steps.js';
import { typesOf, type LiveModel } from './model.js';

/** An asset has at most one split and one dividend on a date. */
export const isSameAction = (a: Action, b: Action): boolean =>
  a.date === b.date && a.asset === b.asset && (a.split === undefined) === (b.split === undefined);

/** The rows from this time on come after the action. */
export function startOf(schedule: Schedule | undefined, { date }: Action): number {
  return date.length > 10 ? Date.parse(date) : Math.min(Date.parse(date), endOf(schedule, date) + 1 - DAY);
}

/** It takes the place of any such action that is waiting. */
export function expectAction(live: LiveModel, { date, asset, split, dividend }: Action): void {
  const action = { date, asset, split, dividend };
  live.pending = [...(live.pending ?? []).filter((other) => !isSameAction(other, action)), action];
}

/** Applies the actions that a row has reached, and gives them. A day's dividend is paid on the shares after its split. */
export function applyActions(live: LiveModel, { date, adjusted }: Row): Row['actions'] {
  const { pending = [], lastPrices, snapshot, schedule } = live;
  const due = pending.filter((action) => startOf(schedule, action) <= Date.parse(date ?? ''));
  if (due.length === 0 || !lastPrices) return undefined;
  live.pending = due.length < pending.length ? pending.filter((action) => !due.includes(action)) : undefined;
  due.sort((a, b) => Date.parse(a.date) - Date.parse(b.date) || Number(!a.split) - Number(!b.split));
  return due.map((action) => {
    const j = snapshot.assets.indexOf(action.asset);
    const { split = 1, dividend = 0 } = action;
    // Adjusted prices hold the action already.
    if (adjusted || Number.isNaN(lastPrices[j])) return { ...action, factor: 1 };
    const [before, after] = [lastPrices[j], lastPrices[j] / split - dividend];
    if (after > 0) lastPrices[j] = after;
    return { ...action, factor: after / before };
  });
}

export function restate(live: LiveModel, { prices }: Restatement): void {
  const { lastPrices, priceAges, snapshot } = live;
  if (!lastPrices) return;
  const types = typesOf(live);
  const columns = new Map(snapshot.assets.map((name, j) => [name, j]));
  for (const { asset, from, to } of prices) {
    const j = columns.get(asset) as number;
    if (!Number.isNaN(from))
      lastPrices[j] = types[j] === 'difference' ? lastPrices[j] - from + to : (lastPrices[j] / from) * to;
    else if (Number.isNaN(lastPrices[j])) {
      lastPrices[j] = to;
      if (priceAges) priceAges[j] = 0;
    }
  }
}
