// What a model has had, laid out so that an update can be compared with it.
import { field, say, type Text } from '../../core/advice.js';
import { codedError, type CovariaError } from '../../core/errors.js';
import { endOf } from '../../ingest/calendar/schedule.js';
import { DAY } from '../../ingest/cells/written-dates.js';
import type { Latest } from '../call.js';
import { checkpointBefore } from '../journal/checkpoints.js';
import { readSteps, UNJOURNALLED } from '../journal/history.js';
import { knownRows, riseOf, type KnownRow } from '../journal/levels.js';
import type { Lookup } from '../journal/reading.js';
import { isRow, type Row } from '../journal/steps.js';
import type { LiveModel } from '../model.js';

export const REFIT_WITH_DATA: Text = say`refit the model with the right history as ${field('data')}`;

/** The time under which the model would have a date. A day without a time stands for the whole of that day. */
export function knownTime({ digests: { times }, schedule, asOf }: LiveModel, date: string): number {
  const time = Date.parse(date);
  if (asOf?.length === 10 && date.startsWith(asOf)) return times[times.length - 1];
  if (!schedule || schedule.period === 'bar') return time;
  const day = Date.parse(date.slice(0, 10));
  if (date.length > 10) return schedule.shift === 0 && times.includes(day) ? day : time;
  const end = endOf(schedule, date);
  const latest = times.findLast((known) => known <= end) ?? NaN;
  return end - latest < DAY ? latest : time;
}

export const timeOf = ({ row }: KnownRow): number => Date.parse(row.date as string);

/** A model's dated rows, in order of time. */
export class Known {
  private readonly times: number[];

  constructor(
    readonly rows: KnownRow[],
    /** False if the model does not keep its earlier rows. */
    readonly whole: boolean,
    /** The rows after this date can be revised. */
    readonly reach: string | null,
  ) {
    this.times = rows.map(timeOf);
  }

  /** The first row that is not before a time. */
  from(time: number): KnownRow | undefined {
    let [low, high] = [0, this.times.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.times[middle] < time) low = middle + 1;
      else high = middle;
    }
    return this.rows[low];
  }

  at(time: number): KnownRow | undefined {
    const row = this.from(time);
    return row && timeOf(row) === time ? row : undefined;
  }

  begins(): number {
    return this.times[0] ?? Infinity;
  }

  reaches(time: number): boolean {
    return time > Date.parse(this.reach ?? '');
  }

  without(removed: readonly KnownRow[]): Known {
    const rows = this.rows.filter((row) => !removed.includes(row));
    return new Known(rows, this.whole, this.reach);
  }
}

export function outOfReach(what: string, { reach }: Known): CovariaError {
  const text = say`This model can revise its rows after ${reach ?? 'its next'}, and not ${what}. Nothing was changed. To correct it, ${REFIT_WITH_DATA}.`;
  return codedError('out-of-reach', text);
}

/** The prices from which a fit's first returns were taken. */
function rowBefore(first: KnownRow, { digests: { times }, lastPrices }: LiveModel): KnownRow[] {
  const { row, columns, types, levels } = first;
  const { returns, spans, values } = row;
  const time = times[times.indexOf(timeOf(first)) - 1];
  if (!lastPrices || !returns || time === undefined || !(row.fitted ?? row.place === UNJOURNALLED)) return [];
  const date = new Date(time).toJSON().slice(0, time % DAY === 0 ? 10 : undefined);
  return [
    {
      ...first,
      row: { place: UNJOURNALLED, date, kind: 'returns', missing: 'allow', values: values.map(() => NaN) },
      levels: levels.map((level, j) =>
        (spans?.[columns[j]] ?? 1) > 1 ? NaN : level - riseOf(returns[columns[j]], types[j]),
      ),
    },
  ];
}

/** The rows from before a time on. Without any, the model's last prices stand for its last row. */
export function* readKnown({ head, index, live }: Latest, time: number): Lookup<Known> {
  const { steps, whole } = yield* readSteps(head, head.version, time);
  const { lastPrices, priceAges, lastApplied: date } = live;
  if (lastPrices && date && !steps.some((step) => isRow(step) && step.date === date)) {
    const values = lastPrices.map((price, j) => (priceAges?.[j] ? NaN : price));
    steps.push({ place: UNJOURNALLED, date, kind: 'prices', missing: 'allow', values } satisfies Row);
  }
  const rows = knownRows(steps, live).filter(({ row }) => row.date !== null);
  const opening = rows.length > 0 && time < timeOf(rows[0]) ? rowBefore(rows[0], live) : [];
  return new Known([...opening, ...rows], whole, checkpointBefore(index, -Infinity).asOf);
}
