// A refit on other data: a new history under the same id. Earlier versions keep the one that they had.
import { field, say } from '../core/advice.js';
import { decode, encode } from '../core/encoding.js';
import { codedError, listNames, warning, type Warning } from '../core/errors.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import type { Choice } from '../estimators/contract/fit.js';
import { endOf } from '../ingest/calendar/schedule.js';
import { differencesAmong, returnTypes, typedAs, type Dataset } from '../ingest/dataset.js';
import { badOption } from '../ingest/report.js';
import { selectPanel, type Selected, type Selection } from '../ingest/select.js';
import { startOf } from './actions.js';
import { selectScorecard } from './calibration/scorecard.js';
import { checkpointBeforeFit, type NewModel } from './fitting.js';
import { readEntries } from './journal/entries.js';
import { readSteps } from './journal/history.js';
import { knownRows, priceOf, type KnownRow } from './journal/levels.js';
import type { Lookup } from './journal/reading.js';
import { checkpointOf, fitField, indexOf, stateField, writeOf, type Head, type Write } from './journal/record.js';
import { Run } from './journal/run.js';
import { stateAt } from './journal/states.js';
import { isUniverseChange, type Row, type Step } from './journal/steps.js';
import { typesOf, type LiveModel } from './model.js';
import { openModel } from './open.js';
import { rowsRevised } from './refit.js';

function requireSameTypes(dataset: Dataset, live: LiveModel, shared: string[]): void {
  const [own, given] = [live, dataset].map((typed) => returnTypes(typed, shared));
  const first = own.findIndex((type, j) => type !== null && type !== given[j]);
  if (first < 0) return;
  const assets = shared.filter((_, j) => own[j] === own[first] && given[j] !== own[j]);
  badOption(
    say`The model’s returns of ${listNames(assets)} are of the type ${own[first] ?? ''}, and so must be those in ${field('data')}.`,
  );
}

/** The data's assets in the model's order, with new ones last. Those that it has retired stay out, unless they are named. */
export function selectAsModel(
  dataset: Dataset,
  selection: Selection,
  live: LiveModel,
  { estimator }: Choice,
): Selected {
  if (live.lastPrices && dataset.kind !== 'prices')
    badOption(say`The model takes prices, so ${field('data')} must hold prices. To change that, fit a new model.`);
  const select = (assets?: string[]): Selected =>
    selectPanel(dataset, { ...selection, assets }, { gaps: takesGaps(estimator) });
  const first = select(selection.assets);
  const [had, gone, found] = [live.snapshot.assets, live.retired, first.panel.assets].map((names) => new Set(names));
  const added = first.panel.assets.filter((name) => !had.has(name) && (selection.assets || !gone.has(name)));
  const left = live.snapshot.assets.filter((name) => !found.has(name));
  const assets = selection.assets ?? [...live.snapshot.assets.filter((name) => found.has(name)), ...added];
  requireSameTypes(
    dataset,
    live,
    assets.filter((name) => had.has(name)),
  );
  const same = assets.length === found.size && assets.every((name, j) => name === first.panel.assets[j]);
  const changes = [added.length > 0 && `${listNames(added)} joined`, left.length > 0 && `${listNames(left)} left`];
  const text = `With these data, ${changes.filter(Boolean).join(' and ')} the model.`;
  const warnings: Warning[] = changes.some(Boolean) ? [warning('assets-changed', text, [...added, ...left])] : [];
  return { ...(same ? first : select(assets)), warnings: [...first.warnings, ...warnings] };
}

/** The rows that the model has after the data's last, as steps for the new fit. Its prices take the model's scale. */
function laterSteps(known: KnownRow[], old: LiveModel, fresh: LiveModel, place: number): Step[] {
  const { asOf, schedule, snapshot, lastPrices } = fresh;
  const types = typesOf(fresh);
  const end = asOf ? endOf(schedule, asOf) : Infinity;
  const first = known.findIndex(({ row }) => Date.parse(row.date ?? '') > end);
  if (first < 0) return [];
  const columns = snapshot.assets.map((name) => old.snapshot.assets.indexOf(name));
  const gaps = takesGaps(openModel(snapshot).estimator);
  if (!gaps && columns.includes(-1))
    throw codedError(
      'missing-asset',
      say`The model has rows after ${asOf ?? ''}, without the new assets. Let ${field('data')} reach ${old.asOf ?? ''}.`,
    );
  const prices = snapshot.assets.flatMap((asset, k) => {
    const level = known.slice(0, first).findLast(({ levels }) => Number.isFinite(levels[columns[k]]))?.levels[
      columns[k]
    ];
    const from = lastPrices?.[k] ?? NaN;
    const to = priceOf(level ?? NaN, types[k]);
    return Math.abs(to - from) > 1e-9 * Math.abs(from) ? [{ asset, from, to }] : [];
  });
  const rows = known.slice(first).map(({ row, columns: own, levels, shifts }): Row => {
    const values = Float64Array.from(columns, (j, k) =>
      row.kind === 'prices' && shifts[j] ? priceOf(levels[j], types[k]) : (row.values[own[j]] ?? NaN),
    );
    const confirmed = row.confirmed && columns.flatMap((j, k) => (row.confirmed?.includes(own[j]) ? k : []));
    const missing = gaps
      ? row.missing === 'refuse'
        ? 'allow'
        : row.missing
      : row.missing === 'impute'
        ? 'impute'
        : 'skip';
    return { place, date: row.date, kind: row.kind, missing, values, confirmed };
  });
  return [{ type: 'restatement', place, prices }, ...rows];
}

/** A copy of a fit's state that goes on from the old model, with what that keeps through a new history. */
function following(made: LiveModel, old: LiveModel): LiveModel {
  const fresh = decode(encode(made));
  for (const placed of [fresh, ...fresh.suspects]) placed.rowsSeen += old.rowsSeen;
  const own = new Set(fresh.snapshot.assets);
  const last = Date.parse(fresh.fittedTo ?? '');
  fresh.digests = { ...fresh.digests, keys: old.digests.keys, batches: old.digests.batches };
  fresh.version = old.version;
  fresh.retired = [...old.retired, ...old.snapshot.assets].filter((name) => !own.has(name));
  // A retired series keeps its kind.
  const differences = [...differencesAmong(fresh, [...own]), ...differencesAmong(old, fresh.retired)];
  const returns = fresh.returns === 'difference' ? old.returns : fresh.returns;
  Object.assign(fresh, typedAs({ returns, differences }, [...own, ...fresh.retired]));
  fresh.renamed = old.renamed;
  // The calendar may have changed while the fit ran.
  if (fresh.snapshot.calendar && old.snapshot.calendar) fresh.snapshot.calendar.events = old.snapshot.calendar.events;
  fresh.pending = old.pending?.filter((action) => own.has(action.asset) && startOf(old.schedule, action) > last);
  return fresh;
}

/**
 * Makes a fit for version `since` the model's next version, with the rows that it has after the data. Nothing if this job
 * has done so.
 */
export function* startingAnew(head: Head, made: NewModel, since: number, jobId?: string): Lookup<Write | undefined> {
  const entries = yield* readEntries(since, head.version);
  if (jobId && entries.some((entry) => entry.jobId === jobId)) return undefined;
  if (entries.some(({ steps, afresh }) => afresh || steps.some(isUniverseChange))) throw rowsRevised();
  const old = yield* stateAt(head, head.version);
  const last = made.live.asOf;
  if (!(last && old.asOf) && entries.length > 0)
    throw codedError(
      'version-conflict',
      'The model took in rows while it was refitted, and without dates they cannot be placed.',
    );
  const { steps: latest } = last ? yield* readSteps(head, head.version, Date.parse(last) - 1) : { steps: [] };

  // The fitted rows and those that follow share an entry, and the fit lies between them.
  const [version, place] = [head.version + 1, head.version + 0.5];
  const { history, revisable } = made;
  const live = following(made.live, old);
  const fit = checkpointOf(live, fitField(version), place);
  const index = indexOf(head, old);
  const run = new Run(live, index, live.rowsSeen);
  const real = old.suspects.filter(({ confirmed }) => confirmed);
  const steps: Step[] = [
    ...laterSteps(knownRows(latest, old), old, live, version),
    ...real.map(({ to: date, asset, value }) => ({
      type: 'confirmation' as const,
      place: version,
      date,
      asset,
      value,
    })),
  ];
  // The old model has scored those later rows already.
  const columns = live.snapshot.assets.map((name) => old.snapshot.assets.indexOf(name));
  if (old.scorecard) steps.push({ type: 'scoring', place: version, from: selectScorecard(old.scorecard, columns) });
  for (const step of steps) run.take(step);
  openModel(live.snapshot).forecast();
  const origin = { version, field: `history:${version}`, fittedRows: history.values.rows, since: head.version };
  return writeOf(head, index, {
    live,
    fit,
    checkpoints: revisable && [
      checkpointBeforeFit(following(revisable.before, old), stateField(`${version}.0`), version),
    ],
    origin: { origin, history: encode(history) },
    entry: {
      revised: [],
      steps: [...(revisable?.rows ?? []).map((row) => ({ ...row, place })), ...steps],
      jobId,
      afresh: true,
    },
    change: { type: 'refit', jobId, newHistory: true },
  });
}
