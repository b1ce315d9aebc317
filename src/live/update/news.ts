// Which rows of an update are new to the model, which it has had, and which say something else about its past.
import { field, naming, say } from '../../core/advice.js';
import { codedError, type CovariaError, type Warning } from '../../core/errors.js';
import { endOf } from '../../ingest/calendar/schedule.js';
import type { SentRows, SentRow, AlignedRows } from './sent-rows.js';
import type { Latest } from '../call.js';
import type { MissingRule } from '../journal/entries.js';
import type { Lookup } from '../journal/reading.js';
import { digestRow, digestText, ROWS_REMEMBERED } from '../digests.js';
import type { LiveModel } from '../model.js';
import { compareRows, type Comparison, type EarlierRow } from './revise.js';

export interface Rules extends Pick<SentRows, 'kind'> {
  missing: MissingRule;
  revise?: boolean;
  expectedVersion?: number;
  idempotencyKey?: string;
  /** Set for a file, with the reader's warnings. It may begin before the rows that the model remembers. */
  file?: { warnings: Warning[] };
}

export interface News extends Pick<Comparison, 'corrections'> {
  fresh: SentRow[];
  revised: Comparison['rows'];
  /** The digests to remember the update by. */
  keys: number[];
  batch: number;
  warnings: Warning[];
}

/** The time under which the ledger would have a date. A day without a time stands for the whole of that day. */
function knownTime({ ledger: { times }, schedule, asOf }: LiveModel, date: string): number {
  const time = Date.parse(date);
  if (asOf?.length === 10 && date.startsWith(asOf)) return times[times.length - 1];
  if (!schedule || schedule.period === 'bar') return time;
  const day = Date.parse(date.slice(0, 10));
  if (date.length > 10) return schedule.shift === 0 && times.includes(day) ? day : time;
  const end = endOf(schedule, date);
  const latest = times.findLast((known) => known <= end) ?? NaN;
  return end - latest < 86_400_000 ? latest : time;
}

/** The rows after the model's last, and those before it that the ledger does not vouch for. */
function sortOut(rows: SentRow[], { kind, file, revise }: Rules, live: LiveModel): [SentRow[], EarlierRow[]] {
  const { ledger } = live;
  const { times } = ledger;
  if (rows[0].date === null || times.length === 0) return [rows, []];
  const known = kind === 'prices' ? ledger.prices : ledger.returns;
  const width = live.snapshot.assets.length;
  const earlier: EarlierRow[] = [];
  let carried = rows[0].values.subarray(0, width);
  const fresh = rows.filter((row) => {
    const [date, values] = [row.date as string, row.values.subarray(0, width)];
    // A fit's dataset has dropped its empty rows and carried prices over gaps, which its file still shows.
    carried = kind === 'prices' ? carried.map((last, j) => (Number.isNaN(values[j]) ? last : values[j])) : values;
    const time = knownTime(live, date);
    if (time > times[times.length - 1]) return true;
    const at = times.lastIndexOf(time);
    const forgotten = file && time < times[0] && times.length === ROWS_REMEMBERED && rows.length > ROWS_REMEMBERED;
    const digest = digestRow(values);
    const digests = [known[at], kind === 'prices' ? ledger.quotes?.[at] : undefined];
    const repeats = digests.includes(digest) || (!revise && digestRow(carried) === known[at]);
    if (at < 0 ? !forgotten && !values.every(Number.isNaN) : !repeats) earlier.push({ date, time, values });
    return false;
  });
  return [fresh, earlier];
}

function contradiction(
  { date, time }: Pick<EarlierRow, 'date' | 'time'>,
  { kind }: Rules,
  live: LiveModel,
): CovariaError {
  const { times } = live.ledger;
  const advice = say`Nothing was changed. Send only rows after ${live.asOf ?? new Date(times[times.length - 1]).toJSON()}, or correct the model with ${field('revise', 'true')}.`;
  if (times.includes(time))
    return codedError(
      'contradicting-row',
      say`The model has already taken in other ${kind ?? 'returns'} for ${date}. ${advice}`,
    );
  const forgotten = time < times[0] && times.length === ROWS_REMEMBERED;
  const reason = forgotten
    ? `is older than the ${ROWS_REMEMBERED} rows that the model remembers`
    : 'is before the model’s last row, and was never applied';
  return codedError('earlier-row', say`${date} ${reason}. ${advice}`);
}

/** The ledger cannot vouch for a row from before a change of assets, so the journal is asked. */
function* compare(latest: Latest, earlier: EarlierRow[], absent: string[], rules: Rules): Lookup<Comparison> {
  const { head, index, live } = latest;
  const { kind = 'returns', missing, revise = false } = rules;
  const checked = earlier.find(({ time }) => !(time <= (live.ledger.otherAssetsUntil ?? NaN)));
  if (checked && !revise) throw contradiction(checked, rules, live);
  const lacking = new Set(absent);
  const named = new Set(live.snapshot.assets.filter((name) => !lacking.has(name)));
  const comparison = yield* compareRows(head, index, live, earlier, { kind, missing, named, exact: revise });
  const { rows, beyond, reach } = comparison;
  if (rows.length > 0 && !revise) {
    const date = rows[0].date as string;
    throw contradiction({ date, time: Date.parse(date) }, rules, live);
  }
  if (beyond.length === 0 || !revise) return comparison;
  const detail = say`This model can revise its rows after ${reach ?? 'its next'}, and not ${beyond[0].date}. Nothing was changed. To correct that row, refit the model to corrected data, under the same ${field('alias')}.`;
  throw codedError('out-of-reach', detail);
}

export function* findNews(latest: Latest, { rows, absent }: AlignedRows, rules: Rules): Lookup<News> {
  const { ledger, version } = latest.live;
  const { idempotencyKey, expectedVersion, kind = 'returns' } = rules;
  const keys = [idempotencyKey && `key:${idempotencyKey}`, expectedVersion && `version:${expectedVersion}`].flatMap(
    (text) => (text ? digestText(text) : []),
  );
  const sent = (): string => JSON.stringify([kind, rows.map(({ date, values }) => [date, digestRow(values)])]);
  const news: News = {
    fresh: [],
    revised: [],
    corrections: [],
    keys,
    batch: keys.length && digestText(sent()),
    warnings: [],
  };
  const known = keys.length > 0 ? ledger.keys.lastIndexOf(keys[0]) : -1;
  if (known >= 0 && ledger.batches[known] === news.batch) return news;
  if (known >= 0 && idempotencyKey !== undefined)
    throw codedError(
      'idempotency-conflict',
      say`This ${naming('key', [], 'Idempotency-Key')} was used with other rows. Use a new one.`,
    );

  const [fresh, earlier] = sortOut(rows, rules, latest.live);
  if (fresh.length > ROWS_REMEMBERED) {
    const detail = `An update takes at most ${ROWS_REMEMBERED} new rows, not ${fresh.length}. Send them in parts.`;
    throw codedError('too-large', detail);
  }
  news.fresh = fresh;
  if (earlier.length > 0) {
    const { rows: revised, corrections, beyond, reach } = yield* compare(latest, earlier, absent, rules);
    Object.assign(news, { revised, corrections });
    const message = `The model’s assets have changed, so the rows up to ${reach} could not be compared with those that it had. They were left as they are.`;
    if (beyond.length > 0) news.warnings.push({ code: 'rows-not-compared', message });
  }
  if (fresh.length + news.revised.length > 0 && expectedVersion !== undefined && expectedVersion !== version) {
    const detail = `The model is at version ${version}, not ${expectedVersion}, so nothing was changed.`;
    throw codedError('version-conflict', `${detail} Read it again before you send more.`);
  }
  return news;
}
