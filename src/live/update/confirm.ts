// The suspect values that an update says are real.
import { listNames, warning, type Warning } from '../../core/errors.js';
import { canonicalDate } from '../../ingest/dates.js';
import type { Latest } from '../call.js';
import { checkpointBefore } from '../journal/checkpoints.js';
import type { Confirmation, Row, Step } from '../journal/steps.js';
import type { LiveModel } from '../model.js';
import { openModel } from '../open.js';
import { liesAt } from '../suspects.js';
import { timeOf, type Known } from './known.js';
import type { Observations } from './schemas.js';
import { refuseUnknown, storedDate } from './sent-rows.js';

export type Confirm = NonNullable<Observations['confirm']>;

export function readConfirm({ confirm = [] }: Observations, live: LiveModel, names: string[]): Confirm {
  const unknown = confirm.flatMap(({ asset }) => (asset === undefined || names.includes(asset) ? [] : asset));
  if (unknown.length > 0) refuseUnknown(unknown, live);
  return confirm.map(({ date, asset }) => ({ date: canonicalDate(date) ? storedDate(date, live) : date, asset }));
}

/** The columns of a row whose move is said to be real. */
export function confirmedIn(confirm: Confirm, date: string | null, names: string[]): number[] | undefined {
  const own = confirm.filter((one) => date?.startsWith(one.date));
  const columns = names.flatMap((name, j) => (own.some(({ asset = name }) => asset === name) ? j : []));
  return columns.length > 0 ? columns : undefined;
}

/** The open suspects that are single moves, for a model that clips those as it learns. */
export function confirmedMoves(confirm: Confirm, live: LiveModel): Required<Confirm[number]>[] {
  if (confirm.length === 0 || !openModel(live.snapshot).estimator.selfCalibrating) return [];
  return live.suspects.flatMap((suspect) => {
    const { from: date, asset, value, confirmed } = suspect;
    const named = confirm.some((one) => (one.asset ?? asset) === asset && liesAt(suspect, one.date));
    return named && asset !== undefined && value !== undefined && !confirmed && canonicalDate(date)
      ? { date, asset }
      : [];
  });
}

/** Marks those moves in their rows, which join the `edits`. The rows that a fit has used stay as they are. */
export function markConfirmed(
  moves: Required<Confirm[number]>[],
  { index, live }: Latest,
  known: Known,
  edits: Step[],
): void {
  for (const { date, asset } of moves) {
    const own = known.at(Date.parse(date));
    if (!own || !known.reaches(timeOf(own)) || checkpointBefore(index, timeOf(own)).until !== undefined) continue;
    let row = edits.find((step): step is Row => 'values' in step && step.date === date);
    if (!row) edits.push((row = { ...own.row }));
    row.confirmed = [...new Set([...(row.confirmed ?? []), own.columns[live.snapshot.assets.indexOf(asset)]])];
  }
}

/** The steps that confirm what is still suspect. */
export function confirmations(confirm: Confirm, { suspects }: LiveModel, place: number): [Confirmation[], Warning[]] {
  const steps = new Map<string, Confirmation>();
  const idle = confirm.filter(({ date, asset: named }) => {
    const own = suspects.filter((suspect) => (named ?? suspect.asset) === suspect.asset && liesAt(suspect, date));
    for (const { asset, value } of own.filter(({ confirmed }) => !confirmed))
      steps.set(JSON.stringify([date, asset]), { type: 'confirmation', place, date, asset, value });
    return own.length === 0;
  });
  const shown = idle.map(({ date, asset }) => (asset === undefined ? date : `${asset} at ${date}`));
  return [
    [...steps.values()],
    idle.length > 0 ? [warning('nothing-to-change', `Nothing is suspect about ${listNames(shown)}.`)] : [],
  ];
}
