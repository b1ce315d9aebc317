// What is done about missing values when data are stored. Jobs deal with what is left: see complete.ts and ragged.ts.
import { listNames } from '../core/errors.js';
import { rowLabel, type Panel } from '../core/panel.js';
import { rowView, submatrix } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import type { Dataset } from './dataset.js';
import { counted, unreadable, type Report } from './report.js';

export function dropEmptyColumns(table: Panel, report: Report): Panel {
  const { rows, cols, data } = table.values;
  const filled = range(cols).map((j) => {
    for (let t = 0; t < rows; t++) if (!Number.isNaN(data[t * cols + j])) return true;
    return false;
  });
  if (!filled.includes(false)) return table;
  if (!filled.includes(true)) unreadable('Every value in the file is missing.');
  report.note(`Left out for having no value: ${listNames(table.assets.filter((_, j) => !filled[j]))}.`);
  const columns = range(cols).filter((j) => filled[j]);
  return {
    ...table,
    assets: columns.map((j) => table.assets[j]),
    values: submatrix(table.values, range(rows), columns),
  };
}

/** A day on which nothing has a value is a holiday of the whole market. */
export function dropEmptyRows(table: Panel, report: Report): Panel {
  const { assets, dates, values } = table;
  const empty = range(values.rows).map((t) => rowView(values, t).every(Number.isNaN));
  const kept = range(values.rows).filter((t) => !empty[t]);
  if (kept.length === values.rows) return table;
  report.note(
    `${counted(values.rows - kept.length, 'row')} without any value dropped, the first at ${rowLabel(dates, empty.indexOf(true))}.`,
  );
  return { assets, dates: dates && kept.map((t) => dates[t]), values: submatrix(values, kept, range(values.cols)) };
}

/**
 * Carries each price forward over at most `maxGap` rows, however long the gap turns out to be, so that no filled value
 * depends on a later one. Nothing is added before an asset's first price or after its last. It gives the places
 * filled, if any.
 */
export function bridgeGapsInPlace(
  { assets, dates, values }: Panel,
  maxGap: number,
  report: Report,
): Uint32Array | undefined {
  const { rows, cols, data } = values;
  const lastSeen = new Int32Array(cols).fill(-1);
  const bridged = new Set<number>();
  const carried: number[] = [];
  let first = rows;
  for (let t = 0; t < rows; t++)
    for (let j = 0; j < cols; j++) {
      if (Number.isNaN(data[t * cols + j])) continue;
      const seen = lastSeen[j];
      lastSeen[j] = t;
      for (let s = seen + 1; seen >= 0 && s < t && s <= seen + maxGap; s++) {
        data[s * cols + j] = data[seen * cols + j];
        carried.push(s * cols + j);
        first = Math.min(first, s);
        bridged.add(j);
      }
    }
  if (carried.length === 0) return undefined;
  const names = listNames([...bridged].map((j) => assets[j]));
  report.note(
    `${counted(carried.length, 'missing price')} of ${names}, the first at ${rowLabel(dates, first)}, took the last price before, for at most ${counted(maxGap, 'row')} (the max gap). Models that take gaps see them as missing.`,
  );
  return Uint32Array.from(carried);
}

/** A join of `parts`, which also remembers the prices that they had carried forward. */
export function withCarriedOf(parts: readonly Dataset[], joined: Dataset): Dataset {
  if (!parts.some(({ carried }) => carried)) return joined;
  const positions = new Map(joined.table.dates?.map((date, t) => [date, t]));
  const places = Array.from(joined.carried ?? []);
  let offset = 0;
  for (const { table, carried = [] } of parts) {
    const { cols } = table.values;
    const rows = (table.dates ?? []).map((date) => positions.get(date));
    for (const place of carried) {
      const row = rows[Math.floor(place / cols)];
      if (row !== undefined) places.push(row * joined.table.values.cols + offset + (place % cols));
    }
    offset += cols;
  }
  return { ...joined, carried: Uint32Array.from(places) };
}
