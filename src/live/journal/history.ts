// The returns that a model has been given: the rows of the dataset that it was fitted to, then the journal's.
import { decode } from '../../core/encoding.js';
import { codedError } from '../../core/errors.js';
import { rowLabel, spansAt, type Panel } from '../../core/panel.js';
import { rowView, zeros } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import type { Origin } from './checkpoints.js';
import { readTimeline } from './entries.js';
import type { Lookup } from './reading.js';
import { FIRST_HISTORY, storedIndex, type Head } from './record.js';
import { assetsAt, isRow, traceBack, type Row, type Step } from './steps.js';

/** The place of a fitted row that no entry holds. Only its returns are known. */
export const UNJOURNALLED = 0;
const FIRST_VERSIONS_READ = 8;

function originOf(head: Head, version: number): Origin {
  const only = { version, field: FIRST_HISTORY, fittedRows: Infinity, since: head.version };
  return storedIndex(head)?.origins.findLast((origin) => origin.version <= version) ?? only;
}

/** Null for a model that the library saved without its rows. */
function* readFitted({ field, fittedRows }: Origin): Lookup<Row[] | null> {
  if (fittedRows === 0) return [];
  const [stored] = yield [field];
  const panel = stored instanceof Uint8Array ? decode<Panel>(stored) : (stored as Panel | null);
  if (!panel) return null;
  return range(Math.min(panel.values.rows, fittedRows)).map((t) => {
    const [date, values, spans] = [panel.dates?.[t] ?? null, rowView(panel.values, t), spansAt(panel, t)];
    return { place: UNJOURNALLED, date, kind: 'returns', missing: 'allow', values, returns: values, spans };
  });
}

export interface Steps {
  steps: Step[];
  /** False if the library saved the model without its earlier rows. */
  whole: boolean;
}

/** A version's steps in order of time: all of them, or from some row before a time. */
export function* readSteps(head: Head, version: number, time: number = -Infinity): Lookup<Steps> {
  const origin = originOf(head, version);
  const isEarlier = (step: Step): boolean => isRow(step) && Date.parse(step.date ?? '') < time;
  for (let back = time > -Infinity ? FIRST_VERSIONS_READ : Infinity; ; back *= 8) {
    const steps = yield* readTimeline(Math.max(origin.since, version - back), version);
    if (steps.some(isEarlier)) return { steps, whole: true };
    if (version - back > origin.since) continue;
    const fitted = yield* readFitted(origin);
    return { steps: [...(fitted ?? []), ...steps], whole: fitted !== null };
  }
}

export interface Extent {
  /** The assets after the last step. */
  assets: string[];
  /**
   * The panel's assets, if they are others: without a `time` by their names, and with one those of that time.
   * An undated row after dated ones then gets its number for a date.
   */
  shown?: string[];
  /** Keeps the rows up to this time, and the last so many of those. */
  time?: number;
  rows?: number;
}

/** An asset has no return from while it was not the model's. */
export function panelOf(steps: readonly Step[], { assets, shown, time, rows = Infinity }: Extent): Panel {
  const early = (step: Step): boolean => isRow(step) && Date.parse(step.date ?? '') <= (time as number);
  const names = shown ?? assets;
  let traced = traceBack(steps, assets, names);
  if (time !== undefined) {
    const end = steps.findLastIndex(early) + 1;
    const next = steps.findIndex((step, k) => k >= end && isRow(step));
    const today = names.length === assets.length && names.every((name, j) => name === assets[j]);
    const then = assetsAt(steps, next < 0 ? steps.length : next, assets);
    traced = today ? traced.slice(steps.length - end) : traceBack(steps.slice(0, next < 0 ? undefined : next), then);
  }
  const applied = traced.flatMap(({ step, columns }) =>
    isRow(step) && step.returns
      ? { date: step.date, returns: step.returns, spans: step.spans, confirmed: step.confirmed, columns }
      : [],
  );
  const lines = applied.slice(0, rows).reverse();
  const width = names.length;
  const dates = lines.map(({ date }, t) => date ?? (shown && lines[0].date ? rowLabel(null, t) : null));
  const values = zeros(lines.length, width);
  const panel: Panel = { assets: names, dates: dates.includes(null) ? null : (dates as string[]), values };
  lines.forEach(({ returns, spans, confirmed, columns }, t) => {
    for (const j of confirmed ?? []) if (columns.includes(j)) (panel.confirmed ??= []).push([t, columns.indexOf(j)]);
    for (let j = 0; j < width; j++) values.data[t * width + j] = columns[j] < 0 ? NaN : returns[columns[j]];
    for (let j = 0; spans && j < width; j++)
      if (spans[columns[j]] > 1)
        (panel.spans ??= new Uint16Array(lines.length * width).fill(1))[t * width + j] = spans[columns[j]];
  });
  return panel;
}

/** As of a version, with that version's `assets`. Nothing if the library saved the model without its rows. */
export function* readHistory(head: Head, version: number, extent: Extent): Lookup<Panel | undefined> {
  const { exactFrom = 0 } = originOf(head, version);
  if (version < exactFrom) {
    const detail = `An earlier release has dropped rows that version ${version} may have rested on. What needs the model’s rows is answered from version ${exactFrom} on.`;
    throw codedError('out-of-reach', detail);
  }
  const { steps, whole } = yield* readSteps(head, version);
  return whole ? panelOf(steps, extent) : undefined;
}
