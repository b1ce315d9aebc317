// Random panels with hostile names in random layouts. The reader must give the right panel or ask, and one of the
// answers that its question offers must then give the right panel.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CovariaError } from '../../src/core/errors.js';
import type { ReadOptions } from '../../src/ingest/options.js';
import { aligned, barsAround, businessDays, csv, DAY, monthEnds, walks, type Bar } from './markets.js';
import { read, tableOf } from './support.js';

const numRuns = Number(process.env.COVARIA_FUZZ_RUNS ?? 250);

const NAMES = (
  'High Yield,Low Vol,Total Return,Max Drawdown,Gold Price,Equity Price,High,Low,Total,Max,Return,Price,Average,Min Vol,' +
  'Open Text,Close Brothers,High Dividend,Climate Change,Volume Leaders,Value High,Value Low,Value Price,US Price,US Dividend,' +
  'O,H,L,C,V,T,DAY,DATA,TS,ID,LOW,OPEN,NAV,MAX,SUM,Time Inc,Index,Stock,S&P 500,Lo 30,Сбер,トヨタ,AAPL,BRK.B'
).split(',');

const time = (date: string) => Date.parse(date);
type DateStyle = (date: string) => string | number;
const DAILY: DateStyle[] = [
  (date) => date,
  (date) => date.replaceAll('-', ''),
  (date) => date.slice(2).replaceAll('-', ''),
  (date) => date.slice(2).split('-').reverse().join(''),
  (date) => date.split('-').reverse().join('.'),
  (date) => time(date) / 1000,
  (date) => time(date),
  (date) => time(date) / DAY + 25_569,
  (date) => time(date) / DAY + 719_529,
];
const MONTHLY: DateStyle[] = [
  (date) => date.slice(0, 7).replace('-', ''),
  (date) => Number(date.slice(0, 7).replace('-', '.')),
  (date) => (+date.slice(0, 4) + (+date.slice(5, 7) - 1) / 12).toFixed(3),
  (date) => date.slice(0, 4) + new Date(date).toUTCString().slice(8, 11),
];

const VOCABULARIES: Record<keyof Bar, string>[] = [
  ['Open', 'High', 'Low', 'Close', 'Volume'],
  ['o', 'h', 'l', 'c', 'v'],
  ['Avaus', 'Ylin', 'Alin', 'Päätös', 'Vaihto'],
  ['시가', '고가', '저가', '종가', '거래량'],
].map(([open, high, low, close, volume]) => ({ open, high, low, close, volume }));
const ORDERS: (keyof Bar)[][] = [
  ['open', 'high', 'low', 'close', 'volume'],
  ['close', 'open', 'high', 'low', 'volume'],
  ['open', 'close', 'high', 'low'],
  ['volume', 'low', 'high', 'open', 'close'],
  ['close', 'high', 'low', 'open', 'volume'],
];

const pick = <Item>(items: readonly Item[]) => fc.constantFrom(...items);
const saved = fc.record({
  seed: fc.nat(1e6),
  rows: fc.integer({ min: 25, max: 70 }),
  assets: fc.shuffledSubarray(NAMES, { minLength: 1, maxLength: 5 }),
  alike: fc.boolean(),
  kind: pick(['prices', 'prices', 'returns'] as const),
  style: pick([...DAILY, ...MONTHLY]),
  year: pick([1968, 1999, 2021]),
  dateName: pick(['Date', 'date', '', 'Päivä', 'index']),
  tickerName: pick(['Ticker', 'Yhtiö']),
  words: pick(VOCABULARIES),
  order: pick(ORDERS),
  layout: pick(['wide', 'wide', 'long', 'bars', 'long bars', 'suffixed bars', 'two rows'] as const),
  form: pick([',', ';', 'aligned', 'json']),
  title: pick(['', 'Average Daily Prices\n', 'Total return by month\n\n']),
  reversed: fc.boolean(),
  untidy: fc.boolean(),
});
type Saved = typeof saved extends fc.Arbitrary<infer Value> ? Value : never;

function save({ seed, rows, alike, style, year, dateName, tickerName, words, order, layout, form, ...more }: Saved) {
  const assets = layout === 'bars' ? more.assets.slice(0, 1) : more.assets;
  const kind = layout === 'wide' || layout === 'long' ? more.kind : 'prices';
  const dates = MONTHLY.includes(style) ? monthEnds(rows, year) : businessDays(rows, `${year}-11-11`);
  const prices = walks(
    seed,
    rows + 1,
    assets.map((_, j) => (alike ? 100 : 20 * 3 ** j)),
  );
  const values = prices
    .slice(1)
    .map((row, t) => (kind === 'prices' ? row : row.map((price, j) => +(price / prices[t][j] - 1).toFixed(5))));
  const bars = assets.map((_, j) =>
    barsAround(
      seed + j + 1,
      values.map((row) => row[j]),
    ),
  );
  if (more.untidy) bars[0][7].high = +(bars[0][7].close - 0.01).toFixed(2);
  const fields = order.map((field) => words[field]);
  const barAt = (t: number, j: number) => order.map((field) => bars[j][t][field]);
  const lines = (line: (t: number) => unknown[]) => {
    const all = dates.map((date, t) => [style(date), ...line(t)]);
    return more.reversed ? all.reverse() : all;
  };
  const allBars = () => lines((t) => assets.flatMap((_, j) => barAt(t, j)));
  const table = {
    wide: () => [[dateName, ...assets], ...lines((t) => values[t])],
    long: () => [[dateName, tickerName, 'Arvo'], ...assets.flatMap((asset, j) => lines((t) => [asset, values[t][j]]))],
    bars: () => [[dateName, ...fields], ...allBars()],
    'long bars': () => [
      [dateName, tickerName, ...fields],
      ...assets.flatMap((asset, j) => lines((t) => [asset, ...barAt(t, j)])),
    ],
    'suffixed bars': () => [
      [dateName, ...assets.flatMap((asset) => fields.map((field) => `${asset}_${field}`))],
      ...allBars(),
    ],
    'two rows': () => [
      ['', ...assets.flatMap((asset) => fields.map(() => asset))],
      [dateName, ...assets.flatMap(() => fields)],
      ...allBars(),
    ],
  }[layout]();
  const [names, ...records] = table;
  const text =
    form === 'json' && layout !== 'two rows'
      ? JSON.stringify({
          result: { data: records.map((record) => Object.fromEntries(names.map((name, j) => [name, record[j]]))) },
        })
      : more.title +
        (form === 'aligned' && !layout.startsWith('long') ? aligned(table) : csv(table, form === ';' ? ';' : ','));
  // A file of one asset need not name it.
  const options: ReadOptions = { kind, ...(assets.length === 1 && { name: assets[0] }) };
  return { text, options, panel: { assets, dates, values } };
}

/** Whether the file reads right, if need be after following up to three questions' advice. Throws on a silent misread. */
async function readsRight(file: ReturnType<typeof save>, answers: ReadOptions, depth = 0): Promise<boolean> {
  const outcome = await read(file.text, { ...file.options, ...answers }).catch((error) => error);
  if (!(outcome instanceof Error)) {
    if (depth === 0) expect(tableOf(outcome), file.text.slice(0, 700)).toEqual(file.panel);
    return isDeepStrictEqual(tableOf(outcome), file.panel);
  }
  const asks = outcome instanceof CovariaError && outcome.code.startsWith('ambiguous');
  if (!asks && depth === 0) throw new Error(`${outcome.message}\n${file.text.slice(0, 700)}`);
  questions += Number(depth === 0);
  for (const [, key, value] of asks && depth < 3 ? outcome.message.matchAll(/(\w+)=([\p{L}\d]+(?:,\d+)*)/gu) : [])
    if (await readsRight(file, { ...answers, [key]: value }, depth + 1)) return true;
  if (depth === 0) throw new Error(`No answer to this reads right: ${outcome.message}\n${file.text.slice(0, 700)}`);
  return false;
}
let questions = 0;

it('reads a random panel right, or asks a question that leads there', async () => {
  await fc.assert(
    fc.asyncProperty(saved, (choices) => readsRight(save(choices), {})),
    { numRuns, seed: 19 },
  );
  expect(questions).toBeLessThan(0.1 * numRuns);
}, 600_000);
