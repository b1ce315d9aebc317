// Scheduled events, from a request or from a file.
import { z } from 'zod';
import { DEFAULT_KIND, type ScheduledEvent } from '../core/calendar/events.js';
import { listNames, type Warning } from '../core/errors.js';
import { validate } from '../core/validate.js';
import { range } from '../numerics/vector.js';
import { readDates } from './cells/date-column.js';
import { dateSchema } from './dates.js';
import { openFile } from './formats/open.js';
import { cellsOf, isBlank, place } from './grid.js';
import { assetNameSchema, readOptionsSchema } from './options.js';
import { quote, Report, unreadable } from './report.js';

export const MOST_EVENTS = 200_000;
const kindSchema = z.string().min(1).max(100);

export const eventShape = {
  date: dateSchema.describe('A date or, among intraday bars, a timestamp.'),
  asset: assetNameSchema.optional().describe('Without one, the event concerns all assets.'),
  time: z.enum(['before-open', 'after-close']).optional().describe('Leave it out if it is unknown, or during trading.'),
  kind: kindSchema.default(DEFAULT_KIND).describe('Free text. The effect of each kind is learned apart.'),
};

export const eventsSchema = z
  .array(
    z
      .strictObject(eventShape)
      .refine(({ date, time }) => !time || date.length === 10, 'must have a timestamp or a time, not both')
      .meta({ id: 'Event', description: 'A scheduled event, such as an earnings report.' }),
  )
  .max(MOST_EVENTS)
  .optional()
  .describe('Past and coming events, for auto and dynamic-factor. The past ones teach how much each kind adds.');

export const listedEventsSchema = z.array(
  z
    .strictObject({ date: z.string(), asset: z.string().optional(), time: eventShape.time, kind: z.string() })
    .meta({ id: 'ListedEvent', description: 'A scheduled event. Without an asset it concerns all.' }),
);

export const eventFileSchema = readOptionsSchema
  .pick({ encoding: true, separator: true, sheet: true, dateOrder: true })
  .extend({ kind: kindSchema.optional().describe('Of the events for which a file names none.') });
export type EventFileOptions = z.input<typeof eventFileSchema>;

const TITLES = {
  date: /^(?:(?:event|report|earnings|announcement|ex) ?)?(?:date|day|datetime|timestamp)$/,
  asset: /^(?:asset|ticker|symbol|stock|security|instrument|series|act symbol)$/,
  time: /^(?:time|when|timing|hour|session|time of (?:the )?day|report ?time)$/,
  kind: /^(?:kind|type|event|event ?type|category)$/,
};
const TIMES: [RegExp, ScheduledEvent['time']][] = [
  [/^(?:bmo|pre ?market|before(?: the| market)* (?:open|bell)|before market)$/, 'before-open'],
  [/^(?:amc|post ?market|after hours|after(?: the| market)* (?:close|bell)|after market)$/, 'after-close'],
  [/^(?:|unknown|tas|tns|dmh|n a|na|null|none|(?:time )?not supplied|during.*)$/, undefined],
];

const wordsOf = (cell: string | number): string =>
  String(cell)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();

/** A table whose first row names its columns: `date`, and any of `asset`, `time` and `kind`. */
export async function readEvents(
  bytes: Uint8Array,
  given: EventFileOptions = {},
): Promise<{ events: ScheduledEvent[]; warnings: Warning[] }> {
  const { kind: usual = DEFAULT_KIND, ...options } = validate(eventFileSchema, given);
  const report = new Report();
  const content = await openFile(bytes, options, report);
  if ('inline' in content)
    return unreadable('A calendar in JSON is a list of records, such as [{"date": "2024-05-02", "asset": "A"}].');
  const { grid } = content;
  const [top, ...rows] = range(grid.rows).filter((row) => !isBlank(grid, row));
  const titles = cellsOf(grid, top ?? 0).map(String);
  const columns = Object.values(TITLES).map((pattern) => titles.findIndex((title) => pattern.test(wordsOf(title))));
  const [date, asset, time, kind] = columns;
  const others = titles.filter((title, k) => title && !columns.includes(k));
  // Assets under an unknown title would all pass for events that concern everything.
  if (date < 0 || (asset < 0 && others.length > 0))
    unreadable(
      `A calendar’s first row names its columns: date, and any of asset, time and kind. This one has ${listNames(titles)}.`,
    );
  if (others.length > 0) report.warn('events-unused', `The calendar’s columns ${listNames(others)} were not read.`);
  const { dates } = readDates(
    { cells: rows.map((row) => grid.cell(row, date)), place: (k) => place(grid, rows[k]) },
    options,
    report,
  );
  const events = rows.map((row, k) => {
    const text = (column: number): string => (column < 0 ? '' : String(grid.cell(row, column)));
    const found = TIMES.find(([pattern]) => pattern.test(wordsOf(text(time))));
    if (!found)
      return unreadable(`${quote(text(time))} in ${place(grid, row)} is not before-open, after-close or empty.`);
    const day = found[1] ? dates[k].slice(0, 10) : dates[k].replace('T00:00:00.000Z', '');
    return { date: day, asset: text(asset) || undefined, time: found[1], kind: text(kind) || usual };
  });
  return { events: validate(eventsSchema, events) ?? [], warnings: report.warnings };
}
