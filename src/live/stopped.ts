// Assets that have stopped trading: they have had no value for longer than they usually do, or their price is stuck.
import { field, say } from '../core/advice.js';
import { listNames, warning, type Warning } from '../core/errors.js';
import { DAY } from '../ingest/cells/written-dates.js';
import { hasStopped } from '../ingest/rhythm.js';
import { isFrozen } from '../ingest/watch.js';
import { range } from '../numerics/vector.js';
import type { LiveModel } from './model.js';

const SHOWN = 5;

export interface Stopped {
  asset: string;
  column: number;
  /** Whether it still has values, which do not move. */
  stuck: boolean;
  /** The rows since it last traded, and the date of that if it is known. */
  rows: number;
  since: string | null;
}

const dateAt = (time: number): string | null =>
  time
    ? new Date(time)
        .toJSON()
        .slice(0, time % DAY === 0 ? 10 : undefined)
        .replace('.000', '')
    : null;

/** Among these columns (default all). A price that is confirmed to stand still has not stopped. */
export function stoppedAssets(
  { snapshot: { assets }, rhythm, watch, suspects }: LiveModel,
  columns: readonly number[] = range(assets.length),
): Stopped[] {
  const isConfirmed = (j: number): boolean =>
    suspects.findLast(({ code, asset }) => code === 'stale-prices' && asset === assets[j])?.confirmed === true;
  return columns
    .filter((j) => hasStopped(rhythm, j) || (isFrozen(watch, j) && !isConfirmed(j)))
    .map((j) => {
      const stuck = !hasStopped(rhythm, j);
      const [rows, time] = stuck ? [watch.zeros[j], rhythm.movedAt[j]] : [rhythm.idle[j], rhythm.valuedAt[j]];
      return { asset: assets[j], column: j, stuck, rows, since: dateAt(time) };
    });
}

/** For an answer about these columns (default all). */
export function stoppedWarnings(live: LiveModel, columns?: readonly number[]): Warning[] {
  const stopped = stoppedAssets(live, columns);
  if (stopped.length === 0) return [];
  const shown = stopped.slice(0, SHOWN).map(({ asset, stuck, rows, since }) => {
    const how = stuck ? 'has been stuck' : 'has had no value';
    return `${listNames([asset])} ${how} for ${rows} rows${since ? `, since ${since}` : ''}`;
  });
  const more = stopped.length > SHOWN ? `; and ${stopped.length - SHOWN} more` : '';
  const text = say`${shown.join('; ')}${more}. The last price of such an asset is that old, and its risk is not known. If it has ended, take it out with ${field('retire')}.`;
  const assets = stopped.map(({ asset }) => asset);
  return [warning('stopped-trading', text, assets)];
}
