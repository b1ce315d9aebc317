// A backtest's books, from what was sent to the lines that are held at each origin.
import { z } from 'zod';
import type { TestedBook } from '../analysis/backtest/books.js';
import type { BacktestOptions } from '../analysis/backtest/options.js';
import type { Lines } from '../analysis/backtest/plan.js';
import type { BookSummary } from '../analysis/backtest/result.js';
import { bearsRisk, type Position } from '../analysis/position.js';
import { readBook, type Book, type SentBook } from '../book/book.js';
import { bookShape, countBooks, currencyShape } from '../book/request.js';
import { field, naming, say, type Advised, type Text } from '../core/advice.js';
import { amended, codedError, CovariaError, listNames, warningsWhere, type Warning } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { byNameSchema, type ByName } from '../ingest/by-name.js';
import { returnTypes, type Dataset } from '../ingest/dataset.js';
import { dateSchema } from '../ingest/dates.js';
import { holdingsOptionsSchema } from '../ingest/holdings/options.js';
import { range, sum } from '../numerics/vector.js';

const MOST_DATES = 100_000;
const MOST_NOTES = 20;
/** About the fewest that a line of a file takes. */
const LINE_BYTES = 20;

const datedSchema = z
  .strictObject({ date: dateSchema.describe('At whose close this was held.'), ...bookShape })
  .refine((dated) => countBooks(dated) === 1, 'must have one of weights, positions and holdings')
  .meta({ id: 'DatedBook' });

const fileSchema = holdingsOptionsSchema
  .omit({ date: true })
  .extend({
    text: z.string().min(1).optional().describe('Its content.'),
    base64: z.base64().min(1).meta({ format: 'byte' }).optional().describe('Or its bytes, as of a workbook.'),
  })
  .refine(({ text, base64 }) => (text === undefined) !== (base64 === undefined), 'must have text or base64, not both')
  .meta({ id: 'HistoryFile', description: 'A positions file with a column of dates, and how to read it.' });

export const testedBookSchema = z
  .strictObject({
    label: z.string().min(1).max(100),
    weights: byNameSchema
      .refine((entries) => entries.some(([, weight]) => weight !== 0), 'must have a weight that is not zero')
      .optional()
      .describe('By asset name; the others are 0. They need not sum to 1, and are the same at every forecast.'),
    history: z
      .array(datedSchema)
      .min(1)
      .max(MOST_DATES)
      .optional()
      .describe('In their place: what was held, date by date. Each stands until the next.'),
    file: fileSchema.optional(),
    ...currencyShape,
  })
  .refine(
    ({ weights, history, file }) => [weights, history, file].filter(Boolean).length === 1,
    'must have one of weights, history and file',
  )
  .refine(
    ({ baseCurrency, rates, history, file }) =>
      !(baseCurrency ?? rates) || file || history?.some((day) => day.holdings),
    'can have a baseCurrency or rates only with holdings or a file',
  );
type Given = z.output<typeof testedBookSchema>;
type Dated = SentBook & { date: string };

/** Those of a file are a guess. */
export function countLines(books: readonly Given[], assets: number): Lines {
  const counts = books.map(({ history = [], file }) => {
    const read = file
      ? (file.text ?? file.base64 ?? '').length / LINE_BYTES
      : sum(history.map((day) => (day.weights ?? day.positions ?? day.holdings ?? []).length));
    return { read, held: Math.min(read / (history.length || 1), assets) };
  });
  return { read: sum(counts.map(({ read }) => read)), held: sum(counts.map(({ held }) => held)) };
}

interface Read {
  book: TestedBook;
  summary: BookSummary;
  warnings: Warning[];
}

function weightsInOrder(label: string, entries: ByName, assets: readonly string[]): Float64Array {
  const known = new Set(assets);
  const unknown = entries.map(([name]) => name).filter((name) => !known.has(name));
  if (unknown.length > 0) {
    const detail = `The book ${listNames([label])} has ${listNames(unknown)}, but the backtest is of ${listNames(assets)}.`;
    throw codedError('unknown-asset', detail, { assets: unknown });
  }
  const weights = new Map(entries);
  return Float64Array.from(assets, (name) => weights.get(name) ?? 0);
}

/** Its advice names the book's own fields, and not those by which the data are read. */
function aboutBook(place: string, text: Text): Advised {
  const { message, advice } = say`${place}: ${text}`;
  const pathOf = (name: string): string =>
    name in currencyShape ? `books.${name}` : name in holdingsOptionsSchema.shape ? `books.file.${name}` : name;
  return { message, advice: advice?.map((own) => ({ ...own, option: pathOf(own.option) })) };
}

function placed(error: unknown, place: string): unknown {
  return error instanceof CovariaError ? amended(error, (text) => aboutBook(place, text)) : error;
}

/** It sorts after every time of its day, so that a book cannot be judged on moves from before it was known. */
const closeOf = (date: string): string => `${date}~`;

/** From the oldest. */
async function datesOf({ history = [], file, baseCurrency }: Given, assets: string[]): Promise<Dated[]> {
  const inOrder = (a: Dated, b: Dated): number => (closeOf(a.date) < closeOf(b.date) ? -1 : 1);
  if (!file) return history.toSorted(inOrder);
  const { text, base64, ...options } = file;
  const bytes = text === undefined ? Buffer.from(base64 as string, 'base64') : Buffer.from(text);
  const { readDatedHoldings } = await import('../ingest/holdings/read.js');
  const days = await readDatedHoldings(bytes, assets, { ...options, baseCurrency });
  return days.map((day) => ({ date: day.date, holdings: day.book.holdings, file: day })).sort(inOrder);
}

/** The assets' last prices at each date. Dates must be asked for in order. */
function followPrices({ kind, table }: Dataset, assets: string[]): (date: string) => Float64Array | null {
  const { dates, values } = table;
  if (kind !== 'prices' || !dates) return () => null;
  const places = new Map(table.assets.map((asset, j) => [asset, j]));
  const columns = assets.map((asset) => places.get(asset) as number);
  const prices = new Float64Array(assets.length).fill(NaN);
  let t = 0;
  return (date) => {
    for (; t < dates.length && dates[t] <= closeOf(date); t++)
      columns.forEach((j, k) => (prices[k] = values.data[t * values.cols + j] || prices[k]));
    return prices;
  };
}

/** For each origin, the last of the days that was known at the row before it. */
function standingOf(days: readonly Dated[], dates: readonly string[]): Int32Array {
  const isKnown = ({ date }: Dated, origin: number): boolean =>
    origin > 0 && date <= closeOf(dates[origin - 1]) && closeOf(date) < dates[origin];
  let known = 0;
  return Int32Array.from(range(dates.length), (origin) => {
    while (known < days.length && isKnown(days[known], origin)) known++;
    return known - 1;
  });
}

function requireAlike(days: readonly Dated[], books: readonly Book[], name: string): void {
  const twice = days.find(({ date }, k) => date === days[k + 1]?.date);
  if (twice)
    throw codedError('invalid-request', `${name} has the date ${twice.date} twice. Give all its lines at once.`);
  const held = books.filter(({ lines }) => lines.length > 0);
  if (held.some(({ money }) => money !== held[0].money))
    throw codedError(
      'invalid-request',
      `${name} has weights on some dates and money on others. Give one or the other.`,
    );
  const currencies = [...new Set(held.flatMap(({ baseCurrency }) => baseCurrency ?? []))];
  if (currencies.length > 1)
    throw codedError(
      'invalid-request',
      say`${name} is in ${listNames(currencies)}. Give it a ${naming('books.baseCurrency', [], 'baseCurrency')}.`,
    );
}

/** `held` has, for each forecast, the place of the day whose book stands. */
function timingCautions(days: readonly Dated[], held: Int32Array, stillHeld: boolean, name: string): Warning[] {
  const terms = new Int32Array(days.length);
  for (const k of held) if (k >= 0) terms[k]++;
  const unused = days.filter((_, k) => terms[k] === 0 && (k < days.length - 1 || stillHeld));
  // A book dated by the last row is tomorrow's, and is no mistake.
  const missed = unused.length > 1 || (unused.length === 1 && unused[0] !== days.at(-1));
  const [last, longest] = [terms[days.length - 1], terms.subarray(0, -1).reduce((a, b) => Math.max(a, b), 0)];
  return warningsWhere([
    [
      missed,
      'dates-not-tested',
      say`${name} has ${unused.length} of its ${days.length} dates from which no forecast was made: ${listNames(unused.map(({ date }) => date))}. To test earlier ones, lower ${field('window')} or give earlier rows.`,
    ],
    [
      stillHeld && longest > 0 && last > 2 * longest,
      'book-carried',
      say`${name} ends at ${days[days.length - 1].date}, and that day’s positions were held for the ${last} forecasts after it. To stop there, set ${field('data.to')}, or end with an empty book.`,
    ],
  ]);
}

function lineCautions(books: readonly Book[], name: string): Warning[] {
  const holdings = books.flatMap(({ lines }) => lines.map(({ holding, price }) => ({ holding, price })));
  return warningsWhere([
    [
      holdings.some(({ holding, price }) => price !== undefined && holding.price === undefined),
      'past-quantities',
      `${name} has quantities, which were valued at the data’s prices of their dates. If those are adjusted for later splits or dividends, the amounts are too small. Give amounts or prices.`,
    ],
    [
      holdings.some(({ holding }) => holding.type === 'option'),
      'no-volatility-risk',
      `${name} has options. Their profit, like their risk, is by delta and gamma alone, so changes of implied volatility are not tested.`,
    ],
  ]);
}

/** The first of each code, since every date of a file is read alike. */
function fileCautions(days: readonly Dated[], name: string): Warning[] {
  const all = days.flatMap(({ date, file }) => file?.warnings.map((warning) => ({ date, warning })) ?? []);
  return [...new Set(all.map(({ warning }) => warning.code))].map((code) => {
    const raised = all.filter(({ warning }) => warning.code === code);
    const [{ date, warning }] = raised;
    const count = new Set(raised.map((own) => own.date)).size;
    return { ...warning, ...aboutBook(`${name}, on ${count} of its dates, from ${date}`, warning) };
  });
}

const toPosition = ({ column, exposure, curvature, value, rates }: Position): Position => ({
  column,
  exposure,
  curvature,
  value,
  rates,
});

async function readHistory(given: Given, dataset: Dataset, panel: Panel, options: BacktestOptions): Promise<Read> {
  const { label, baseCurrency, rates } = given;
  const { assets, dates } = panel;
  const name = `The book ${listNames([label])}`;
  if (!dates) throw codedError('undated-data', `${name} has dates, but the rows have none.`);
  const days = await datesOf(given, assets).catch((error: unknown) => Promise.reject(placed(error, name)));
  const [types, pricesAt] = [returnTypes(dataset, assets), followPrices(dataset, assets)];
  const books = days.map((day) => {
    try {
      return readBook(
        { ...day, baseCurrency, rates },
        { assets, types, prices: pricesAt(day.date), former: { retired: [] } },
      );
    } catch (error) {
      throw placed(error, `${name}, at ${day.date}`);
    }
  });
  requireAlike(days, books, name);
  const history = books.map(({ lines }) => lines.filter(bearsRisk).map(toPosition));
  const standing = standingOf(days, dates);
  const held = standing.subarray(options.window, dates.length - options.horizon + 1);
  const tested = range(held.length).filter((k) => history[held[k]]?.length > 0);
  const dateOf = (forecast: number): string => dates[options.window + options.horizon - 1 + forecast];
  if (tested.length < 2)
    throw codedError(
      'too-few-rows',
      `${name}, dated ${days[0].date} to ${days[days.length - 1].date}, holds something at ${tested.length} of the forecasts, which are for ${dateOf(0)} to ${dateOf(held.length - 1)}. A backtest needs 2.`,
    );
  const { money } = books[held[tested[0]]];
  return {
    book: { label, money, standing, history },
    summary: {
      label,
      kind: money ? 'positions' : 'weights',
      baseCurrency: books.find((book) => book.baseCurrency)?.baseCurrency,
      firstDate: dateOf(tested[0]),
      lastDate: dateOf(tested[tested.length - 1]),
      notes: given.file && [...new Set(days.flatMap(({ file }) => file?.book.notes ?? []))].slice(0, MOST_NOTES),
    },
    warnings: [
      ...fileCautions(days, name),
      ...timingCautions(days, held, history[history.length - 1].length > 0, name),
      ...lineCautions(books, name),
    ],
  };
}

/** `panel` is the part of the dataset that is tested. */
export async function readTestedBook(
  given: Given,
  dataset: Dataset,
  panel: Panel,
  options: BacktestOptions,
): Promise<Read> {
  const { label, weights } = given;
  if (!weights) return readHistory(given, dataset, panel, options);
  const book = { label, weights: weightsInOrder(label, weights, panel.assets) };
  return { book, summary: { label, kind: 'weights' }, warnings: [] };
}
