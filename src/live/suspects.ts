// Rows that looked wrong and were applied. Answers name them for as long as they weigh on the model.
import { field, say } from '../core/advice.js';
import { listNames, warning, type Warning } from '../core/errors.js';
import type { Doubt } from '../ingest/watch.js';
import type { LiveModel } from './model.js';
import { openModel } from './open.js';

/** A row weighs for this many rows, or this many of a model's own half-lives if those are longer. */
const [WEIGHS_FOR_ROWS, WEIGHS_FOR_HALF_LIVES] = [250, 8];
/** A row in which nothing moved, as on a holiday that a vendor filled in, is soon outweighed. */
const STILL_WEIGHS_FOR_ROWS = 5;
const SHOWN = 5;

const NOUNS: Record<Doubt['code'], string> = {
  spike: 'an extreme return',
  'likely-split': 'what looks like a split',
  'stale-prices': 'stale prices',
  'identical-assets': 'another asset’s returns',
  'wrong-unit': 'values that seem to be in another unit',
};
/** These go on from row to row, and are told once. */
const LASTING: readonly Doubt['code'][] = ['stale-prices', 'identical-assets', 'wrong-unit'];

function memoryOf({ summary: { model } }: LiveModel): number {
  const halfLife = model.correlationHalfLife ?? model.halfLife;
  return Math.max(WEIGHS_FOR_ROWS, typeof halfLife === 'number' ? WEIGHS_FOR_HALF_LIVES * halfLife : 0);
}

/** Notes the doubts about the model's last row. */
export function noteSuspects(live: LiveModel, doubts: readonly Doubt[], label: string): void {
  if (doubts.length === 0) return;
  const { position } = live;
  const memory = memoryOf(live);
  const suspects = (live.suspects = live.suspects.filter((old) => position - old.position < memory));
  for (const { code, column } of doubts) {
    const asset = column === undefined ? undefined : live.snapshot.assets[column];
    const earlier = LASTING.includes(code) && suspects.findLast((old) => old.asset === asset && old.code === code);
    if (earlier && position - earlier.position <= STILL_WEIGHS_FOR_ROWS)
      Object.assign(earlier, { to: label, position });
    else suspects.push({ code, asset, from: label, to: label, position });
  }
}

/** For an answer about these columns (default all). */
export function suspectWarnings(live: LiveModel, columns?: readonly number[]): Warning[] {
  const { suspects, snapshot, position, rows, fittedRows } = live;
  if (suspects.length === 0) return [];
  const held = new Set(columns?.map((j) => snapshot.assets[j]) ?? snapshot.assets);
  // A model without dynamics has not taken in the rows after its fit.
  const last = openModel(snapshot).estimator.dynamic ? position : position - (rows - fittedRows);
  const first = last - Math.min(rows, memoryOf(live));
  const open = suspects
    .filter(({ asset, position: at }) => at > first && at <= last && (asset === undefined || held.has(asset)))
    .filter(({ code, asset, position: at }) => code !== 'stale-prices' || asset || last - at < STILL_WEIGHS_FOR_ROWS)
    .reverse();
  if (open.length === 0) return [];
  // A split is a spike too, and is named once.
  const named = open.filter(
    ({ asset, position: at }, k) => open[k - 1]?.asset !== asset || open[k - 1]?.position !== at || k === 0,
  );
  const shown = named.slice(0, SHOWN).map(({ code, asset, from, to }) => {
    const when = from === to ? `at ${to}` : `from ${from} to ${to}`;
    return `${NOUNS[code]}${asset === undefined ? '' : ` for ${listNames([asset])}`} ${when}`;
  });
  const more = named.length > SHOWN ? `; and ${named.length - SHOWN} more` : '';
  const assets = [...new Set(open.flatMap(({ asset }) => asset ?? []))];
  const message = say`Suspect rows still weigh on the model: ${shown.join('; ')}${more}. If they are wrong, send the right values with ${field('revise', 'true')}.`;
  return [warning('suspect-rows', message, assets.length > 0 ? assets : undefined)];
}
