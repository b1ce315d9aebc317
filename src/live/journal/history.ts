// The returns that a model has been given: the first fit's rows, then the journal's.
import { decode } from '../../core/encoding.js';
import { rowLabel, spansAt, type Panel } from '../../core/panel.js';
import { rowView, zeros } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import type { Checkpoints } from './checkpoints.js';
import { assetsAt, isRow, readEntries, timelineOf, type Row, type Step } from './entries.js';
import type { Lookup } from './reading.js';
import type { Head } from './record.js';

interface Line extends Pick<Row, 'date' | 'spans'> {
  assets: string[];
  returns: Float64Array;
}

/** Null for a model that the library saved without its rows. */
export function* readFitted({ fittedRows }: Pick<Checkpoints, 'fittedRows'>): Lookup<Panel | null | undefined> {
  if (fittedRows === 0) return undefined;
  const [stored] = yield ['history'];
  return stored instanceof Uint8Array ? decode<Panel>(stored) : (stored as Panel | null);
}

/** Columns are matched by name, and an asset has no return from before it was added. */
function toPanel(lines: Line[], assets: string[], labelled: boolean): Panel {
  const width = assets.length;
  const dates = lines.map(({ date }, t) => date ?? (labelled && lines[0].date ? rowLabel(null, t) : null));
  const panel: Panel = {
    assets,
    dates: dates.includes(null) ? null : (dates as string[]),
    values: zeros(lines.length, width),
  };
  let [known, columns] = [assets, range(width)];
  lines.forEach(({ assets: own, returns, spans }, t) => {
    if (own !== known) {
      const positions = new Map(own.map((name, j) => [name, j]));
      [known, columns] = [own, assets.map((name) => positions.get(name) ?? -1)];
    }
    const row = rowView(panel.values, t);
    for (let j = 0; j < width; j++) row[j] = columns[j] < 0 ? NaN : returns[columns[j]];
    for (let j = 0; spans && j < width; j++)
      if (spans[columns[j]] > 1)
        (panel.spans ??= new Uint16Array(lines.length * width).fill(1))[t * width + j] = spans[columns[j]];
  });
  return panel;
}

export interface Extent {
  /** The assets after the last step. */
  assets: string[];
  /** For an answer: the panel's assets. An undated row after dated ones then gets its number for a date. */
  shown?: string[];
  /** Keeps the rows up to this time, and the last so many of those. */
  time?: number;
  rows?: number;
}

export function panelOf(
  fitted: Panel | undefined,
  fittedRows: number,
  steps: Step[],
  { assets, shown, time, rows }: Extent,
): Panel {
  const lines = range(Math.min(fitted?.values.rows ?? 0, fittedRows)).map((t): Line => {
    const { assets: own, dates, values } = fitted as Panel;
    return { assets: own, date: dates?.[t] ?? null, returns: rowView(values, t), spans: spansAt(fitted as Panel, t) };
  });
  let present = assetsAt(steps, 0, assets);
  for (const step of steps)
    if (!isRow(step)) present = step.after;
    else if (step.returns) lines.push({ ...step, assets: present, returns: step.returns });
  const end = time === undefined ? lines.length : lines.findLastIndex(({ date }) => Date.parse(date ?? '') <= time) + 1;
  return toPanel(lines.slice(Math.max(0, end - (rows ?? end)), end), shown ?? assets, shown !== undefined);
}

/** As of a version, with that version's `assets`. Nothing if the library saved the model without its rows. */
export function* readHistory(head: Head, version: number, extent: Extent): Lookup<Panel | undefined> {
  const index = head.index ? decode(head.index) : { since: head.version, fittedRows: Infinity };
  const fitted = yield* readFitted(index);
  if (fitted === null) return undefined;
  const { time, rows = Infinity } = extent;
  if (fitted && version === 1 && time === undefined && rows >= fitted.values.rows) return fitted;
  const steps = timelineOf(yield* readEntries(index.since, version), index.since);
  return panelOf(fitted, index.fittedRows, steps, extent);
}
