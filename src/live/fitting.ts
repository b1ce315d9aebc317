// A fit as the start of a live model: its first, or one that takes over.
import { encode } from '../core/encoding.js';
import { spansAt, type Panel } from '../core/panel.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import type { Choice, Fitted } from '../estimators/contract/fit.js';
import { scheduleOf } from '../ingest/calendar/schedule.js';
import type { Dataset } from '../ingest/dataset.js';
import { REVISABLE_ROWS } from '../ingest/ragged.js';
import type { Selected } from '../ingest/select.js';
import { inspectRow, startWatch } from '../ingest/watch.js';
import { rowView } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import { takeIn } from './intake.js';
import { changeField, entryField, type Change, type Entry, type Row } from './journal/entries.js';
import { checkpointOf, FIRST_STATE, firstIndex, stateField, statusOf } from './journal/record.js';
import { firstDigests } from './digests.js';
import type { LiveModel, Recipe } from './model.js';
import { keepOpen } from './open.js';
import { readSigns } from './signs.js';
import { noteSuspects } from './suspects.js';

export interface Fitting {
  recipe: Recipe;
  choice: Choice;
  panel: Panel;
  fitted: Fitted;
}

/** A new model, and the rows from which it can revise its fit: its state before them, without the estimator's. */
export interface NewModel {
  live: LiveModel;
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
    ...readSigns(choice, fitted, panel),
  };
}

/** A model that needs complete rows takes a move over k periods as one of 1/√k its size. */
export function forEstimator(panel: Panel, { estimator }: Choice): Panel {
  const { spans, values, ...rest } = panel;
  if (!spans || takesGaps(estimator)) return panel;
  return { ...rest, values: { ...values, data: values.data.map((value, k) => value / Math.sqrt(spans[k])) } };
}

export function startModel(dataset: Dataset, selected: Selected, fitting: Fitting): NewModel {
  const { panel, lastPrices, priceAges, latestQuotes } = selected;
  const { assets, dates, values } = panel;
  const { kind, returns } = dataset;
  const asOf = dates?.at(-1) ?? null;
  const ledger = firstDigests(dataset, assets, asOf);
  const part = fittedPart(fitting);
  const canRevise = fitting.choice.estimator.parameterFree && dates && (kind === 'returns' || latestQuotes);
  // The first row has no date before it to start from.
  const first = canRevise ? Math.max(Number(kind === 'returns'), values.rows - REVISABLE_ROWS) : values.rows;
  const watched = Math.max(0, values.rows - 2 * REVISABLE_ROWS);
  const live: LiveModel = {
    ...part,
    ...{ version: 1, returns, asOf, lastApplied: asOf, lastPrices, priceAges, ledger, suspects: [], retired: [] },
    position: watched - values.rows,
    schedule: scheduleOf(Array.from(ledger.times)),
    watch: startWatch(assets.length),
  };
  for (let t = watched; t < first; t++) {
    live.position++;
    const doubts = inspectRow(live.watch, { returns: rowView(values, t), spans: spansAt(panel, t) }, dataset, true);
    noteSuspects(live, doubts, dates?.[t] ?? `row ${t + 1}`);
  }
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
  return { live: { ...live, ...part, ledger }, history: panel, revisable: { before, rows } };
}

/** A new model's record, but for its `history`. */
export function firstFields({ live, history, revisable }: NewModel): Record<string, Uint8Array> {
  const time = new Date().toISOString();
  const state = encode(live);
  const index = firstIndex(live, state);
  const fields: Record<string, Uint8Array> = {
    [FIRST_STATE]: state,
    [changeField(1)]: encode<Change>({ version: 1, time, type: 'fit', rows: live.rows, asOf: live.asOf }),
    assets: encode(history.assets),
    summary: encode(live.summary),
  };
  if (revisable) {
    const { before, rows } = revisable;
    fields[stateField(0)] = encode(before);
    fields[entryField(1)] = encode<Entry>({ after: '', revised: [], steps: rows });
    index.checkpoints.unshift({ ...checkpointOf(before, stateField(0), fields[stateField(0)], 0), until: 0 });
    Object.assign(index, { since: 0, fittedRows: history.values.rows - rows.length });
  }
  return { ...fields, index: encode(index), status: encode(statusOf(live, index, time)) };
}
