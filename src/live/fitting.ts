// A fit as the start of a live model: its first, or one that takes over.
import { recentMeansOf } from '../analysis/signs/recent-means.js';
import { findLags, findOvernightGaps } from '../analysis/signs/timing.js';
import { encode } from '../core/encoding.js';
import { spansAt, type Panel } from '../core/panel.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import type { Choice, Fitted } from '../estimators/contract/fit.js';
import { scheduleOf } from '../ingest/calendar/schedule.js';
import { typedAs, type Dataset } from '../ingest/dataset.js';
import { REVISABLE_ROWS } from '../ingest/ragged.js';
import type { Selected } from '../ingest/select.js';
import { startRhythm } from '../ingest/rhythm.js';
import { startWatch } from '../ingest/watch.js';
import { rowView } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import { inspect, takeIn } from './intake.js';
import { changeField, encodeEntry, entryField, type Change } from './journal/entries.js';
import { checkpointOf, FIRST_STATE, firstIndex, stateField, type NewCheckpoint } from './journal/record.js';
import { statusOf } from './journal/status.js';
import type { Row } from './journal/steps.js';
import { firstDigests } from './digests.js';
import { measureEvidence } from './evidence.js';
import type { LiveModel, Recipe } from './model.js';
import { keepOpen } from './open.js';
import { noteSuspects } from './suspects.js';

const WATCHED_ROWS = 2 * REVISABLE_ROWS;

export interface Fitting {
  recipe: Recipe;
  choice: Choice;
  panel: Panel;
  fitted: Fitted;
}

/** A new model, and the rows from which it can revise its fit: its state before them, without the estimator's. */
export interface NewModel {
  live: LiveModel;
  /** The fitted rows before the revisable ones. */
  history: Panel;
  revisable?: { before: LiveModel; rows: Row[] };
}

type OfFit = 'snapshot' | 'summary' | 'recipe' | 'rows' | 'fittedRows' | 'fittedTo' | 'signs' | 'recentMeans';

/** The part of a live model that a fit decides. */
export function fittedPart({ recipe, choice, panel, fitted }: Fitting): Pick<LiveModel, OfFit> {
  const { rows } = panel.values;
  return {
    snapshot: keepOpen(fitted.model),
    summary: { model: fitted.options, assets: panel.assets, parameters: fitted.parameters },
    recipe,
    rows,
    fittedRows: rows,
    fittedTo: panel.dates?.at(-1) ?? null,
    signs: {
      lags: choice.estimator.forecastAt ? [] : findLags(panel),
      overnight: choice.estimator.takesEvents ? [] : findOvernightGaps(panel),
      evidence: measureEvidence(choice, fitted, panel),
    },
    recentMeans: recentMeansOf(panel),
  };
}

/** A model that needs complete rows takes a move over k periods as one of 1/√k its size. */
export function forEstimator(panel: Panel, { estimator }: Choice): Panel {
  const { spans, values, ...rest } = panel;
  if (!spans || takesGaps(estimator)) return panel;
  return { ...rest, values: { ...values, data: values.data.map((value, k) => value / Math.sqrt(spans[k])) } };
}

/** Shows the checks the fitted rows of a stretch. */
function watchRows(live: LiveModel, panel: Panel, kind: Row['kind'], from: number, to: number): void {
  for (let t = from; t < to; t++) {
    const [date, values] = [panel.dates?.[t] ?? null, rowView(panel.values, t)];
    const doubts = inspect(live, { date, kind, values, fitted: true }, { returns: values, spans: spansAt(panel, t) });
    live.rowsSeen++;
    noteSuspects(live, doubts, date ?? `row ${t + 1}`);
  }
}

/** What the checks of a model knew after the first `rows` of its history. */
export function watchedUpTo(history: Panel, rows: number, latest: LiveModel): Pick<LiveModel, 'watch' | 'rhythm'> {
  const width = history.assets.length;
  const live = { ...latest, watch: startWatch(width), rhythm: startRhythm(width), suspects: [] };
  watchRows(live, history, latest.lastPrices ? 'prices' : 'returns', Math.max(0, rows - WATCHED_ROWS), rows);
  return { watch: live.watch, rhythm: live.rhythm };
}

export function startModel(dataset: Dataset, selected: Selected, fitting: Fitting): NewModel {
  const { panel, lastPrices, priceAges, latestQuotes } = selected;
  const { assets, dates, values } = panel;
  const { kind } = dataset;
  const asOf = dates?.at(-1) ?? null;
  const digests = firstDigests(dataset, assets, asOf);
  const part = fittedPart(fitting);
  const canRevise = fitting.choice.estimator.parameterFree && dates && (kind === 'returns' || latestQuotes);
  // The first row has no date before it to start from.
  const first = canRevise ? Math.max(Number(kind === 'returns'), values.rows - REVISABLE_ROWS) : values.rows;
  const watched = Math.max(0, values.rows - WATCHED_ROWS);
  const live: LiveModel = {
    ...part,
    ...typedAs(dataset, assets),
    ...{ version: 1, asOf, lastApplied: asOf, lastPrices, priceAges, digests, suspects: [], retired: [] },
    leftOut: selected.warnings.flatMap(({ code, assets }) => (code === 'assets-left-out' && assets) || []),
    rowsSeen: watched - values.rows,
    schedule: scheduleOf(Array.from(digests.times)),
    watch: startWatch(assets.length),
    rhythm: startRhythm(assets.length),
  };
  watchRows(live, panel, kind, watched, first);
  if (!canRevise) return { live, history: panel };

  const table = dataset.table.dates as string[];
  const opening = dates[first - 1] ?? table[table.indexOf(dates[0]) - 1];
  Object.assign(live, {
    asOf: opening,
    lastPrices: latestQuotes?.lastPrices ?? null,
    priceAges: latestQuotes?.priceAges,
  });
  const before = structuredClone({ ...live, snapshot: { ...live.snapshot, state: null } });
  const rows = range(values.rows - first).map((k): Row => {
    const sent = latestQuotes?.rows[k] ?? rowView(values, first + k);
    return { place: 1, date: dates[first + k], kind, missing: 'allow', values: sent, fitted: true };
  });
  for (const row of rows) takeIn(live, row, { withoutState: true });
  const history = {
    assets,
    dates: dates.slice(0, first),
    values: { ...values, rows: first, data: values.data.slice(0, first * values.cols) },
    spans: panel.spans?.slice(0, first * values.cols),
  };
  return { live: { ...live, ...part, digests }, history, revisable: { before, rows } };
}

/** The checkpoint from which the fitted rows in the entry of a version are revised. It leads to no version. */
export function checkpointBeforeFit(before: LiveModel, field: string, version: number): Required<NewCheckpoint> {
  const { checkpoint, state } = checkpointOf(before, field, version - 1);
  return { checkpoint: { ...checkpoint, until: 0 }, state };
}

/** A new model's record, but for its `history`. */
export function firstFields({ live, history, revisable }: NewModel): Record<string, Uint8Array> {
  const time = new Date().toISOString();
  const first = checkpointOf(live, FIRST_STATE, 1);
  const index = firstIndex(live, first.checkpoint);
  const fields: Record<string, Uint8Array> = {
    [FIRST_STATE]: first.state,
    [changeField(1)]: encode<Change>({ version: 1, time, type: 'fit', rows: live.rows, asOf: live.asOf }),
    assets: encode(history.assets),
    summary: encode(live.summary),
  };
  if (revisable) {
    const { checkpoint, state } = checkpointBeforeFit(revisable.before, stateField(0), 1);
    fields[checkpoint.field] = state;
    fields[entryField(1)] = encodeEntry({ after: '', revised: [], steps: revisable.rows }, live.returns);
    index.checkpoints.unshift(checkpoint);
    Object.assign(index.origins[0], { since: 0, fittedRows: history.values.rows });
  }
  return { ...fields, index: encode(index), status: encode(statusOf(live, index, time)) };
}
