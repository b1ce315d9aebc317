// Rows that looked wrong and were applied. Answers name them for as long as they weigh on the model.
import { field, say } from '../core/advice.js';
import { listNames, warning, type Warning } from '../core/errors.js';
import type { Doubt } from '../ingest/watch.js';
import type { Confirmation } from './journal/steps.js';
import type { LiveModel, Suspect } from './model.js';
import { openModel } from './open.js';

/** A row weighs for this many rows, or this many of a model's own half-lives if those are longer. */
const [WEIGHS_FOR_ROWS, WEIGHS_FOR_HALF_LIVES] = [250, 8];
/** A row in which nothing moved, as on a holiday that a vendor filled in, or one with few values, is soon outweighed. */
const BRIEFLY = 5;
const SHOWN = 5;

const NOUNS: Record<Doubt['code'], string> = {
  spike: 'an extreme return',
  'likely-split': 'what looks like a split',
  'stale-prices': 'stale prices',
  'identical-assets': 'another asset’s returns',
  'wrong-unit': 'values that seem to be in another unit',
  'recurring-jumps': 'jumps that recur like a future’s roll',
  'thin-row': 'unusually few values',
  'wrong-frequency': 'rows that came more often than the model’s',
  'date-gap': 'a date far ahead of the one before',
};
/** These go on from row to row, and are told once if they come again within so many. */
const LASTING: Partial<Record<Doubt['code'], number>> = {
  'stale-prices': BRIEFLY,
  'identical-assets': BRIEFLY,
  'wrong-unit': BRIEFLY,
  'wrong-frequency': BRIEFLY,
  'recurring-jumps': WEIGHS_FOR_ROWS,
};

function memoryOf({ summary: { model } }: LiveModel): number {
  const halfLife = model.correlationHalfLife ?? model.halfLife;
  return Math.max(WEIGHS_FOR_ROWS, typeof halfLife === 'number' ? WEIGHS_FOR_HALF_LIVES * halfLife : 0);
}

/** Notes the doubts about the model's last row. It gives them back, but for those that go on from a confirmed one. */
export function noteSuspects(live: LiveModel, doubts: Doubt[], label: string): Doubt[] {
  if (doubts.length === 0) return doubts;
  const { rowsSeen } = live;
  const memory = memoryOf(live);
  const suspects = (live.suspects = live.suspects.filter((old) => rowsSeen - old.rowsSeen < memory));
  return doubts.filter(({ code, column, value }) => {
    const asset = column === undefined ? undefined : live.snapshot.assets[column];
    const within = LASTING[code] ?? 0;
    const earlier = within > 0 && suspects.findLast((old) => old.asset === asset && old.code === code);
    if (earlier && rowsSeen - earlier.rowsSeen <= within)
      return !Object.assign(earlier, { to: label, rowsSeen }).confirmed;
    suspects.push({ code, asset, from: label, to: label, rowsSeen, value });
    return true;
  });
}

/** Whether a suspect lies at this date, or this label of an undated row. A day takes in its times. */
export function liesAt({ from, to }: Pick<Suspect, 'from' | 'to'>, date: string): boolean {
  if (date.startsWith('row') || from.startsWith('row')) return date === from || date === to;
  return from.slice(0, date.length) <= date && date <= to.slice(0, date.length);
}

export function confirm({ suspects }: LiveModel, { date, asset, value }: Omit<Confirmation, 'place' | 'type'>): void {
  for (const suspect of suspects) {
    const same = value === undefined || Math.abs((suspect.value ?? value) / value - 1) < 0.01;
    if (same && suspect.asset === asset && liesAt(suspect, date)) suspect.confirmed = true;
  }
}

/** Those that still weigh on these columns (default all), confirmed or not, newest first. */
export function weighingSuspects(live: LiveModel, columns?: readonly number[]): Suspect[] {
  const { suspects, snapshot, rowsSeen, rows, fittedRows } = live;
  if (suspects.length === 0) return [];
  const held = new Set(columns?.map((j) => snapshot.assets[j]) ?? snapshot.assets);
  // A model without dynamics has not taken in the rows after its fit.
  const last = openModel(snapshot).estimator.dynamic ? rowsSeen : rowsSeen - (rows - fittedRows);
  const first = last - Math.min(rows, memoryOf(live));
  const isBrief = ({ code, asset }: Suspect): boolean => code === 'thin-row' || (code === 'stale-prices' && !asset);
  return suspects
    .filter(({ asset, rowsSeen: at }) => at > first && at <= last && (asset === undefined || held.has(asset)))
    .filter((suspect) => !isBrief(suspect) || last - suspect.rowsSeen < BRIEFLY)
    .reverse();
}

/** For an answer about these columns (default all). */
export function suspectWarnings(live: LiveModel, columns?: readonly number[]): Warning[] {
  const open = weighingSuspects(live, columns).filter(({ confirmed }) => !confirmed);
  if (open.length === 0) return [];
  // A split is a spike too, and is named once.
  const named = open.filter(
    ({ asset, rowsSeen: at }, k) => open[k - 1]?.asset !== asset || open[k - 1]?.rowsSeen !== at || k === 0,
  );
  const shown = named.slice(0, SHOWN).map(({ code, asset, from, to }) => {
    const when = from === to ? `at ${to}` : `from ${from} to ${to}`;
    return `${NOUNS[code]}${asset === undefined ? '' : ` for ${listNames([asset])}`} ${when}`;
  });
  const more = named.length > SHOWN ? `; and ${named.length - SHOWN} more, which the model’s suspects list` : '';
  const assets = [...new Set(open.flatMap(({ asset }) => asset ?? []))];
  const message = say`Suspect rows still weigh on the model: ${shown.join('; ')}${more}. If they are wrong, send the right values with ${field('revise', 'true')}; if they are real, name them in ${field('confirm')}.`;
  return [warning('suspect-rows', message, assets.length > 0 ? assets : undefined)];
}
