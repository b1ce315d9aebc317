// Other values for rows that a model has had. It goes back to a checkpoint before them, and replays the journal.
import { requireHistory } from '../../analysis/rerun.js';
import { createContext } from '../../core/context.js';
import { encode } from '../../core/encoding.js';
import { codedError, listNames, type Warning } from '../../core/errors.js';
import { chooseModel } from '../../estimators/catalogue.js';
import { takesGaps } from '../../estimators/contract/estimator.js';
import { fitAtOnce } from '../../estimators/contract/fit.js';
import { Random } from '../../numerics/random.js';
import type { Finding } from './findings.js';
import { fittedPart } from '../fitting.js';
import { takeIn } from '../intake.js';
import { checkpointBefore, type Checkpoint, type Checkpoints } from '../journal/checkpoints.js';
import { assetsAt, isRow, findRow, putRow, readEntries, timelineOf } from '../journal/entries.js';
import type { Correction, MissingRule, Row, Step } from '../journal/entries.js';
import { panelOf, readFitted } from '../journal/history.js';
import type { Lookup } from '../journal/reading.js';
import { checkpointOf, fitField, type Changed, type Head } from '../journal/record.js';
import { readState } from '../journal/states.js';
import { digestRow } from '../digests.js';
import type { LiveModel } from '../model.js';
import { openModel } from '../open.js';

/** A row for a date that is not after the model's last. */
export interface EarlierRow {
  date: string;
  time: number;
  /** In the order of the model's assets. */
  values: Float64Array;
}

export interface Sent {
  kind: Row['kind'];
  missing: MissingRule;
  /** The assets that the rows have a column for. */
  named: ReadonlySet<string>;
  /** Whether to compare all digits, or only as the ledger does. */
  exact: boolean;
}

export interface Comparison {
  /** The rows that differ from the journal's, each at its place. */
  rows: Row[];
  corrections: Correction[];
  /** The rows from before the journal's start, of which nothing can be said. */
  beyond: EarlierRow[];
  reach: string | null;
}

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

/** The row that is to stand at a position of the timeline. An asset that was not named keeps its value. */
function merge(steps: Step[], position: number, row: EarlierRow, sent: Sent, latest: string[]): [Row, Correction[]] {
  const { kind, named, exact } = sent;
  const next = steps[position] as Row;
  const known = Date.parse(next.date as string) === row.time;
  const date = known ? (next.date as string) : row.date;
  // Prices that stood for returns the other day are compared as those returns.
  const old = known ? (next.kind === kind ? next.values : kind === 'returns' ? next.returns : undefined) : undefined;
  const assets = assetsAt(steps, position, latest);
  const columns = new Map(latest.map((name, j) => [name, j]));
  const values = Float64Array.from(assets, (name, j) =>
    named.has(name) ? row.values[columns.get(name) as number] : (old?.[j] ?? NaN),
  );
  const unnamed = old ? [] : latest.filter((name) => !named.has(name) && assets.includes(name));
  if (unnamed.length > 0 && (known || sent.missing === 'refuse')) {
    const detail = `The model has no ${kind} for ${date} to keep, and the row lacks ${listNames(unnamed)}. Name every asset.`;
    throw codedError('missing-asset', detail, { assets: unnamed });
  }
  const corrections = assets.flatMap((asset, j) => {
    const [was, now] = [old?.[j] ?? NaN, values[j]];
    const same = exact
      ? was === now || Object.is(was, now)
      : digestRow(Float64Array.of(was)) === digestRow(Float64Array.of(now));
    return same ? [] : [{ date, asset, was: orNull(was), now: orNull(now) }];
  });
  const missing = known && sent.missing === 'refuse' ? next.missing : sent.missing;
  return [{ place: next.place, date, kind, missing, values, fitted: next.fitted }, corrections];
}

export function* compareRows(
  head: Head,
  index: Checkpoints,
  live: LiveModel,
  rows: EarlierRow[],
  sent: Sent,
): Lookup<Comparison> {
  const { since, asOf } = checkpointBefore(index, rows[0].time);
  const steps = timelineOf(yield* readEntries(since, head.version), since);
  const comparison: Comparison = { rows: [], corrections: [], beyond: [], reach: asOf };
  for (const row of rows) {
    const position = row.time > Date.parse(asOf ?? '') ? findRow(steps, new Date(row.time).toJSON()) : -1;
    if (position < 0) comparison.beyond.push(row);
    else {
      const [merged, corrections] = merge(steps, position, row, sent, live.snapshot.assets);
      if (corrections.length > 0) comparison.rows.push(merged);
      for (const correction of corrections) comparison.corrections.push(correction);
    }
  }
  return comparison;
}

export interface Revision extends Pick<Changed, 'live' | 'fit'> {
  /** The rows sent, and those whose returns changed with them. */
  revised: Row[];
  findings: Finding[];
  warnings: Warning[];
}

type Values = Float64Array | Uint16Array | undefined;
const alike = (a: Values, b: Values): boolean =>
  a && b ? a.every((value: number, j: number) => Object.is(value, b[j])) : a === b;

/** The same fit on the rows as now revised. `steps` are those after the checkpoint `since`, up to the fit's last. */
function* fitAgain(index: Checkpoints, head: Head, live: LiveModel, since: number, steps: Step[]): Lookup<void> {
  const { recipe } = live;
  const earlier = timelineOf(yield* readEntries(index.since, head.version), index.since).filter(
    ({ place }) => place <= since,
  );
  const fitted = yield* readFitted(index);
  if (fitted === null) requireHistory(undefined, 'Revising a fitted row');
  const extent = { assets: live.snapshot.assets, rows: recipe.window };
  const panel = panelOf(fitted ?? undefined, index.fittedRows, [...earlier, ...steps], extent);
  const choice = chooseModel(recipe.model);
  const fit = fitAtOnce(choice, panel, recipe.mean, createContext(Random.fromSeed(recipe.seed)));
  Object.assign(live, fittedPart({ recipe, choice, panel, fitted: fit }));
}

/** The model as it would be had it always had these rows. `latest` stays as it is. */
export function* revise(head: Head, index: Checkpoints, latest: LiveModel, rows: Row[]): Lookup<Revision> {
  const start = checkpointBefore(index, Date.parse(rows[0].date as string));
  const live = yield* readState(start.field);
  live.ledger = { ...live.ledger, keys: latest.ledger.keys, batches: latest.ledger.batches };
  const steps = timelineOf(yield* readEntries(start.since, head.version), start.since);
  for (const row of rows) putRow(steps, row);
  const sent = new Set<Step>(rows);
  const revision: Revision = { live, revised: [], findings: [], warnings: [] };
  const replay = (some: Step[], withoutState: boolean): void => {
    for (const step of some) {
      const { returns, spans } = step as Row;
      const findings = takeIn(live, step, { withoutState });
      if (!isRow(step) || (!sent.has(step) && alike(returns, step.returns) && alike(spans, step.spans))) continue;
      revision.revised.push(step);
      revision.findings.push(...findings);
    }
  };

  const { estimator } = openModel(latest.snapshot);
  let fittedTo = start.since;
  if (start.until !== undefined && estimator.parameterFree && takesGaps(estimator)) {
    fittedTo = (index.checkpoints.findLast(({ first }) => first) as Checkpoint).since;
    const fitted = steps.filter(({ place }) => place <= fittedTo);
    replay(fitted, true);
    live.recipe = latest.recipe;
    yield* fitAgain(index, head, live, start.since, fitted);
    const state = encode(live);
    revision.fit = { checkpoint: checkpointOf(live, fitField(head.version + 1), state, fittedTo), state };
  } else if (start.until !== undefined) {
    revision.fit = { checkpoint: start };
    const message = `The last refit had used the row of ${rows[0].date}, so the model went back to the parameters before it. Refit it again.`;
    revision.warnings.push({ code: 'refit-undone', message });
  }
  replay(
    steps.filter(({ place }) => place > fittedTo),
    false,
  );
  return revision;
}
