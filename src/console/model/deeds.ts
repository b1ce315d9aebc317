// What a change does beside applying rows, in the same words in its preview and in the journal.
import type { Child } from '../dom.js';
import { count, exact, number } from '../format.js';
import type { Change } from '../types.js';
import { disclosure, hint } from '../widgets.js';

const SHOWN = 5;
/** The service tells of no more. */
const MOST_CORRECTIONS = 100;

type Deeds = Pick<Change, 'corrections' | 'inserted' | 'removed' | 'restated' | 'actions' | 'confirmed' | 'renamed'>;

export const someOf = (names: string[]): string =>
  names.slice(0, SHOWN).join(', ') + (names.length > SHOWN ? ` and ${number(names.length - SHOWN)} more` : '');

export function deedList(deeds: Deeds): Child[] {
  const { corrections = [], inserted, removed, restated = [], actions = [], confirmed = [], renamed = [] } = deeds;
  const lines = [
    ...(inserted ? [`Put in among the earlier rows: ${someOf(inserted)}.`] : []),
    ...(removed ? [`Taken out: ${someOf(removed)}.`] : []),
    ...renamed.map(({ from, to }) => `New name: ${from} → ${to}.`),
    ...actions.map(({ asset, date, split, dividend }) =>
      split === undefined
        ? `${asset} at ${date}: a dividend of ${dividend}.`
        : `${asset} at ${date}: a split of ${number(split)} for 1.`,
    ),
    ...confirmed.map(({ asset = 'The row', date }) => `${asset} at ${date}: confirmed as real.`),
    ...restated.map(
      ({ asset, factor, shift }) =>
        `${asset}: the vendor has ${shift === undefined ? `multiplied its past by ${number(factor)}` : `moved its past by ${number(shift)}`}.`,
    ),
    ...corrections.map(({ date, asset, was, now }) => `${asset} at ${date}: ${exact(was)} → ${exact(now)}.`),
  ].map((line) => hint(line));
  const cut = corrections.length >= MOST_CORRECTIONS;
  const note = hint(`Only the first ${MOST_CORRECTIONS} corrected values are listed. There may be more.`);
  return lines.length > SHOWN ? [disclosure(count(lines.length, 'detail'), ...lines), cut && note] : lines;
}
