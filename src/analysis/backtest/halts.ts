// A backtest on complete rows loses the rows of a halt, and with them the move over it.
import { field, say } from '../../core/advice.js';
import { listNames, warning, type Warning } from '../../core/errors.js';
import { rowLabel, type Panel } from '../../core/panel.js';
import type { ReturnTypes } from '../../ingest/dataset.js';
import { signedPercent } from './cautions.js';
import type { BacktestResult } from './result.js';

const MOST_SHOWN = 5;

/** Names the largest moves over missing prices in the period tested. */
export function haltsLeftOut(
  { assets, dates, values: { rows, cols, data } }: Panel,
  types: ReturnTypes,
  { assets: tested, firstDate, lastDate }: BacktestResult,
): Warning[] {
  const wanted = new Set(tested);
  const halts: { asset: string; row: number; move: number; level: boolean }[] = [];
  assets.forEach((asset, j) => {
    const level = types[j] === 'difference';
    for (let t = 0, seen = -1; t < rows && wanted.has(asset); t++) {
      if (Number.isNaN(data[t * cols + j])) continue;
      const [before, after] = [data[seen * cols + j], data[t * cols + j]];
      const inside = !dates || !firstDate || !lastDate || (dates[t] >= firstDate && dates[seen] <= lastDate);
      if (seen >= 0 && seen < t - 1 && inside)
        halts.push({ asset, row: t, move: level ? after - before : after / before - 1, level });
      seen = t;
    }
  });
  if (halts.length === 0) return [];
  const shown = halts
    .sort((a, b) => Math.abs(b.move) - Math.abs(a.move))
    .slice(0, MOST_SHOWN)
    .map(({ asset, row, move, level }) => {
      const size = level ? move.toPrecision(3) : signedPercent(move);
      return `${listNames([asset])} ${size} at ${rowLabel(dates, row)}`;
    });
  const more = halts.length > MOST_SHOWN ? ` and ${halts.length - MOST_SHOWN} more` : '';
  const text = say`The portfolios’ returns and the scores lack the moves over halts, whose rows were left out: ${shown.join(', ')}${more}. They count where every model takes gaps, as auto does, with ${field('data.gaps', 'auto')}.`;
  return [warning('halts-left-out', text, [...new Set(halts.map(({ asset }) => asset))])];
}
