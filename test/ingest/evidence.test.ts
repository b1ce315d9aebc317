// Files whose names, titles or numbers mislead, and the evidence that reads them right.
import { describe, expect, it } from 'vitest';
import { datasetFromInline } from '../../src/ingest/build.js';
import type { ReadOptions } from '../../src/ingest/options.js';
import { aligned, barsAround, businessDays, csv, DAY, monthEnds, walks, type Bar } from './markets.js';
import { expectRefusal, read, readTable, tableOf } from './support.js';

const dates = businessDays(60);
const values = walks(5, 60, [50, 120, 33]);
const closes = values.map(([close]) => [close]);
const bars = barsAround(2, closes.flat());
const assets = ['A', 'B', 'C'];
const digits = (date: string) => date.replaceAll('-', '');
const dayNumber = (date: string) => Date.parse(date) / DAY;
const ohlc = ({ open, high, low, close }: Bar) => [open, high, low, close];
const table = (header: string, line: (date: string, t: number) => unknown[], separator = ',') =>
  csv([...(header ? [header.split(',')] : []), ...dates.map(line)], separator);
const wide = (header: string, style: (date: string) => unknown = String, separator = ',') =>
  table(header, (date, t) => [style(date), ...values[t]], separator);
const long = (header: string, line: (date: string, t: number, j: number) => unknown[]) =>
  csv([header.split(','), ...[0, 1, 2].flatMap((j) => dates.map((date, t) => line(date, t, j)))]);
const HOURS = [' 16:00-05:00', ' 17:30+01:00', ' 15:00+09:00'];

describe('three assets by date', () => {
  it.each<[string, string, string[]?]>([
    [
      'closing hours under unknown names',
      long('when,what,level', (d, t, j) => [d + HOURS[j], assets[j], values[t][j]]),
    ],
    [
      'codes under an unknown name',
      long('コード,日付,値', (d, t, j) => [7203 + j, d, values[t][j]]),
      ['7203', '7204', '7205'],
    ],
    [
      'tickers like totals',
      long('ticker,date,close', (d, t, j) => [['MAX', 'SUM', 'Total'][j], digits(d), values[t][j]]),
      ['MAX', 'SUM', 'Total'],
    ],
    ['days since 1970', wide('d,A,B,C', dayNumber)],
    ['days since 1960', wide('date,A,B,C', (d) => dayNumber(d) + 3653)],
    ['Julian days', wide('JD,A,B,C', (d) => dayNumber(d) + 2_440_587.5)],
    ['the date twice', table('date,unix,A,B,C', (d, t) => [d, Date.parse(d), ...values[t]])],
    ['a title as wide as the table', `Stock returns by month\n${wide('A,B,C', digits, ' ')}`],
    ['a title with a word for names', `Name, date, and, price\n\n${wide(',A,B,C', digits)}`],
    ['numbers for names', `Deciles\n${wide('1,2,3', digits, ' ')}`, ['1', '2', '3']],
    ['a short header over Unix times', wide('A,B,C', (d) => Date.parse(d) / 1000)],
    [
      'names with spaces',
      aligned([['', 'Lo 30', 'Mid', 'Hi 30'], ...dates.map((d, t) => [d, ...values[t]])]),
      ['Lo 30', 'Mid', 'Hi 30'],
    ],
    [
      'a table under a title like a total',
      `${wide('date,A,B,C')}\nTotal Volume\n${table('date,A,B,C', (d) => [d, 1, 2, 3])}`,
    ],
    [
      'a second table without a header',
      `${wide(',A,B,C', digits)}\n\nAverage size\n${table('', (d) => [digits(d), 1.5, 2.5, 3])}`,
    ],
    [
      'YYYYMMDD across',
      csv([['Ticker', ...dates.map(digits)], ...assets.map((name, j) => [name, ...values.map((row) => row[j])])]),
    ],
    [
      'midpoints with a minus',
      table('date,A,B,C', (d, t) => [d, ...values[t].map((price) => (t % 9 === 4 ? -price : price))]),
    ],
  ])('reads %s', async (_, text, names = assets) =>
    expect(await readTable(text)).toEqual({ assets: names, dates, values }),
  );

  it.each<[string, (date: string, t: number) => unknown, string]>([
    ['quarters', (_, t) => 2000 + t / 4, '2000-06-30'],
    ['the middles of months', (_, t) => (1871 + (t + 0.5) / 12).toFixed(2), '1871-02-28'],
    ['months without their zero', (_, t) => monthEnds(60)[t].slice(0, 7).replace(/-0?/, '.'), '2010-02-28'],
    ['Unix milliseconds around 1970', (_, t) => (t - 30) * DAY, '1969-12-03'],
  ])('reads %s as dates', async (_, style, second) => {
    const found = await readTable(table('x,A,B,C', (d, t) => [style(d, t), ...values[t]]));
    expect([found.dates?.[1], found.values]).toEqual([second, values]);
  });

  it.each([
    ['093000', '103000'],
    ['93000', '103000'],
    ['930', '1030'],
  ])('reads the times %s and %s', async (...times) => {
    const found = await readTable(
      table('<DATE>,<TIME>,A', (_, t) => [digits(dates[t >> 1]).slice(2), times[t % 2], closes[t]]),
    );
    expect(found.dates?.slice(1, 3)).toEqual(['2021-03-01T10:30:00.000Z', '2021-03-02T09:30:00.000Z']);
  });
});

describe('one asset', () => {
  const adjusted = closes.map(([close], t) => [+(close * (t < 20 ? 0.97 : t < 40 ? 0.985 : 1)).toFixed(4)]);
  it.each<[string, string, number[][]?]>([
    ['bars in an unknown order', table('', (d, t) => [d, bars[t].low, bars[t].high, bars[t].open, bars[t].close])],
    [
      'an adjusted close of unknown name',
      table('날짜,시가,고가,저가,종가,수정종가', (d, t) => [d, ...ohlc(bars[t]), adjusted[t]]),
      adjusted,
    ],
    ['a contract that rolls', table('Date,Symbol,Close', (d, t) => [d, t < 30 ? 'ESH' : 'ESM', closes[t]])],
    ['a settlement beside a last price', table('Date,Last,Settle', (d, t) => [d, bars[t].open, closes[t]])],
    [
      'thousands that another column shows',
      table('Datum,Kurs,Vol.', (d, t) => [d, `1.${100 + t}`, '6,70M']),
      closes.map((_, t) => [1100 + t]),
    ],
  ])('reads %s', async (_, text, expected = closes) => {
    const dataset = await read(text, { name: 'A' });
    expect(tableOf(dataset)).toEqual({ assets: ['A'], dates, values: expected });
    expect(dataset.warnings).toEqual([]);
  });

  it('warns when its price jumps between levels', async () => {
    const { warnings } = await read(['Close', ...values.flat()].join('\n'));
    expect(warnings.map(({ code }) => code)).toContain('several-levels');
  });
});

it.each<[string, string, ReadOptions, unknown[][]]>([
  ['a volume', table('Дата,Цена,Объём', (d, t) => [d, closes[t], bars[t].volume]), { ignore: '3' }, closes],
  ['an open', table('Pvm,Avaus,Päätös', (d, t) => [d, bars[t].open, closes[t]]), { valueColumn: '3' }, closes],
  [
    'a stranger',
    table('Date,Close,Volume,Gold', (d, t) => [d, closes[t], bars[t].volume, values[t][1]]),
    { valueColumn: '2,4' },
    values.map((row) => row.slice(0, 2)),
  ],
  ['a title', `Closing prices of three stocks\n\n${wide('', String, ' ')}`, { header: 0 }, values],
  [
    'a thousand',
    table('Date,A', (d, t) => [d, (990 + t).toLocaleString('de')]),
    { decimal: 'comma' },
    closes.map((_, t) => [990 + t]),
  ],
  [
    'tickers in turn',
    table('Date,Ticker,Close', (d, t) => [d, assets[Math.floor(t / 30)], values[t][Math.floor(t / 30)]]),
    { assetColumn: '2' },
    values.map(([a, b], t) => (t < 30 ? [a, NaN] : [NaN, b])),
  ],
])('asks about %s, and its advice reads right', async (_, text, answer, expected) => {
  const [[key, value]] = Object.entries(answer);
  await expect(read(text)).rejects.toMatchObject({
    code: expect.stringMatching(/^ambiguous/),
    message: expect.stringContaining(`${key}=${value}`),
  });
  expect((await readTable(text, answer)).values).toEqual(expected);
});

it('reads CRSP’s codes for a missing return', async () => {
  const text =
    'PERMNO,date,RET\n1,20240102,C\n1,20240103,0.01\n1,20240104,-99.0\n2,20240102,0.02\n2,20240103,B\n2,20240104,0.03';
  expect((await readTable(text, { kind: 'returns' })).values).toEqual([
    [NaN, 0.02],
    [0.01, NaN],
    [NaN, 0.03],
  ]);
});

it('does not take a price that falls below zero for a midpoint', () =>
  expectRefusal(
    read(table('Date,Oil', (d, t) => [d, t === 30 ? -37.63 : closes[t]])),
    'impossible-value',
    /returns=difference/,
  ));

describe('likely-split', () => {
  const calm = walks(3, 100, [100, 100, 100, 100, 100], 0.3);
  const splitsAfter = (factors: number[]) =>
    datasetFromInline({
      kind: 'prices',
      assets: [...'ABCDE'],
      values: calm.map((row, t) => row.map((price, j) => (t < 50 ? price : price * factors[j]))),
    }).warnings.find(({ code }) => code === 'likely-split')?.assets;

  it('is not given for a fall by a third in a crash', () =>
    expect(splitsAfter([2 / 3, 0.8, 0.78, 0.83, 0.8])).toBeUndefined());
  it('is given for the same fall in a calm', () => expect(splitsAfter([2 / 3, 1, 1, 1, 1])).toEqual(['A']));
  it('is given for a split in a crash', () => expect(splitsAfter([0.4, 0.8, 0.78, 0.83, 0.8])).toEqual(['A']));
  it('is given when most assets split together', () =>
    expect(splitsAfter([0.5, 0.5, 0.5, 0.5, 1])).toEqual([...'ABCD']));
});
