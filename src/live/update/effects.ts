// What an update did, as its answer and the journal tell it.
import { differencesAmong } from '../../ingest/dataset.js';
import { presentIn, sum } from '../../numerics/vector.js';
import type { Change, Restated } from '../journal/entries.js';
import { isRow, isUniverseChange, type Confirmation, type Row, type Step } from '../journal/steps.js';
import type { LiveModel } from '../model.js';
import type { News, Update } from './news.js';
import type { ValueCounts } from './schemas.js';

const CORRECTIONS_TOLD = 100;

export function countValues({ ignored: strays }: Update, news: News, rows: Row[]): ValueCounts {
  const present = (some: Row[]): number => sum(some.map(({ values }) => presentIn(values).length));
  const applied = present(rows.filter(({ returns }) => returns));
  const unapplied = present(rows) - applied;
  const past = news.corrections.filter(({ date, now }) => now !== null && !rows.some((row) => row.date === date));
  const ignored = strays + unapplied + news.ignored;
  const lacked = sum(rows.map(({ values }) => values.length)) - applied - unapplied;
  return { used: applied + past.length, lacked, ignored };
}

export const unlessEmpty = <Item>(list: Item[]): Item[] | undefined => (list.length > 0 ? list : undefined);

export function effectsOf(news: News, steps: Step[], live: LiveModel): Partial<Change> {
  const rows = steps.filter(isRow);
  const applied = rows.filter((row) => row.returns).length;
  const [joined] = steps.filter(isUniverseChange);
  const shifted = new Set(
    differencesAmong(
      live,
      news.restated.map(({ asset }) => asset),
    ),
  );
  const restated = news.restated
    .filter(({ from }) => !Number.isNaN(from))
    .map(({ asset, from, to }): Restated => ({
      asset,
      ...(shifted.has(asset) ? { factor: 1, shift: to - from } : { factor: to / from }),
    }));
  const confirmed = steps.filter((step): step is Confirmation => step.type === 'confirmation');
  return {
    applied,
    skipped: rows.length - applied,
    added: joined?.after.slice(joined.before.length),
    corrections: unlessEmpty(news.corrections.slice(0, CORRECTIONS_TOLD)),
    inserted: unlessEmpty(news.inserted),
    removed: unlessEmpty(news.removed),
    restated: unlessEmpty(restated),
    actions: unlessEmpty(news.actions),
    confirmed: unlessEmpty(confirmed.map(({ date, asset }) => ({ date, asset }))),
  };
}
