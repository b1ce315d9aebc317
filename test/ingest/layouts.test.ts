import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { ReadOptions } from '../../src/ingest/options.js';
import { clean, expectRefusal, fixture, read, readTable, returnRows, tableOf } from './support.js';

const lines = (text: string) => text.replaceAll(' / ', '\n');
const [D1, D2, D3] = ['2024-01-12', '2024-01-15', '2024-01-16'];
const VALUES = [
  [10.5, 20.25],
  [11.5, 21.25],
  [12.5, 22.25],
];
const BODY = `${D1},10.5,20.25 / ${D2},11.5,21.25 / ${D3},12.5,22.25`;
const UNDATED = '10.5,20.25 / 11.5,21.25 / 12.5,22.25';
/** One line for each row, from its date and its two prices. */
const each = (line: (date: string, a: number, b: number, t: number) => string) =>
  [D1, D2, D3].map((date, t) => line(date, VALUES[t][0], VALUES[t][1], t)).join(' / ');

describe('one panel in vendors’ layouts', () => {
  const names = readdirSync(new URL('../fixtures/layouts', import.meta.url)).filter((name) =>
    /\.(csv|txt)$/.test(name),
  );
  it.each(names)('reads %s', async (name) => {
    const dataset = await read(fixture(name));
    expect(tableOf(dataset)).toEqual(clean);
    expect(dataset.warnings).toEqual([]);
    expect(returnRows(dataset)[0][1]).toBe(Math.log(86.5 / 88.16));
  });
});

describe('layouts that give A and B by date', () => {
  it.each<[string, string, ReadOptions?]>([
    ['a sep= line', `sep=: / date:A:B / ${BODY.replaceAll(',', ':')}`],
    ['pipes', `| date | A | B | / |---|---|---| / ${each((d, a, b) => `| ${d} | ${a} | ${b} |`)}`],
    ['aligned columns', `date        A     B / ${each((d, a, b) => ` ${d}  ${a}  ${b}`)}`],
    ['export details', `Exported,2024-03-05 / Rows,3 / Source,Exchange / date,A,B / ${BODY}`],
    ['a dated title', `2024-03-05 /  / date,A,B / ${BODY}`],
    ['a title with quotes', `The "best" prices, daily / date,A,B / ${BODY}`],
    ['an empty line in the header', `Price,Close,Close / Ticker,A,B /  / Date,, / ${BODY}`],
    ['a code fence', `\`\`\`csv / date,A,B / ${BODY} / \`\`\``],
    ['a row of units', `date,A,B / ,USD,EUR / ${BODY}`],
    ['a row of groups', `,Equities, / date,A,B / ${BODY}`],
    ['labelled header rows', `Name,Alpha Inc,Beta plc / Code,A,B / Currency,U$,£ / ${BODY}`],
    ['a total and a footer', `date,A,B / ${BODY} / Total,34.5,63.75 /  / Source: exchange, 2024`],
    ['a remark among the rows', `date,A,B / ${BODY.replace(' / ', ' / # holiday / ')}`],
    ['a repeated header', `date,A,B / ${BODY.replace(' / ', ' / date,A,B / ')}`],
    ['a second table', `date,A,B / ${BODY} /  / Volumes / date,A,B / ${D1},5,6 / ${D2},7,8`],
    ['a chosen table', `date,X,Y / ${D1},5,6 / ${D2},7,8 /  / date,A,B / ${BODY}`, { table: 2 }],
    ['row numbers', `,date,A,B / ${each((d, a, b, t) => `${t},${d},${a},${b}`)}`],
    ['R’s short header', `"A" "B" / ${each((d, a, b) => `"${d}" ${a} ${b}`)}`],
    ['empty columns', `,,date,A,,B, / ${each((d, a, b) => `,,${d},${a},,${b},`)}`],
    ['dates last, and remarks', `A,B,note,date / ${each((d, a, b) => `${a},${b},"fine, ""really""",${d}`)}`],
    ['an ignored column', `date,A,C,B / ${each((d, a, b) => `${d},${a},1.2M,${b}`)}`, { ignore: 'C' }],
    ['a volume', `date,A,A Volume,B / ${each((d, a, b) => `${d},${a},900,${b}`)}`],
    ['year, month and day', `Year,Month,Day,A,B / ${each((d, a, b) => `${d.replaceAll('-', ',')},${a},${b}`)}`],
    ['YYYYMMDD', `Rows,3 / ,A,B / ${BODY.replaceAll('-', '')}`],
    ['dates across', `Prices / Ticker,${D1},${D2},${D3} / A,10.5,11.5,12.5 / B,20.25,21.25,22.25`],
    [
      'suffixed fields',
      `Index,A.Open,A.Close,A.Adjusted,B.Open,B.Close,B.Adjusted / ${each((d, a, b) => `${d},1,2,${a},3,4,${b}`)}`,
    ],
    ['prefixed fields', `Date,Close_A,Adj Close_A,Close_B,Adj Close_B / ${each((d, a, b) => `${d},2,${a},4,${b}`)}`],
    [
      'merged tickers over fields',
      `,A,,B, / Date,Close,Volume,Close,Volume / ${each((d, a, b) => `${d},${a},7,${b},8`)}`,
    ],
    [
      'an index without an adjusted close',
      `,A,A,B,B / Date,Close,Adj Close,Close,Volume / ${each((d, a, b) => `${d},1,${a},${b},8`)}`,
    ],
    ['named blocks', `Date,A,,Date,B / ${each((d, a, b) => `${d},${a},,${d},${b}`)}`],
    ['titled blocks', `A,,,B, / Date,PX_LAST,,Date,PX_LAST / ${each((d, a, b) => `${d},${a},,${d},${b}`)}`],
    ['blocks with closing times', `Date,A,Date,B / ${each((d, a, b) => `${d} 16:00:00,${a},${d} 17:30:00,${b}`)}`],
    ['long', `symbol,date,price / ${each((d, a, b) => `A,${d},${a} / B,${d},${b}`)}`],
    ['long with unknown names', `when,what,ccy,level / ${each((d, a, b) => `${d},A,USD,${a} / ${d},B,USD,${b}`)}`],
    ['long without a header', each((d, a, b) => `${d},A,${a} / ${d},B,${b}`)],
    [
      'long with a choice',
      `date,ticker,x,y / ${each((d, a, b) => `${d},A,1,${a} / ${d},B,2,${b}`)}`,
      { valueColumn: 'y' },
    ],
    [
      'long with YYYYMMDD',
      `<TICKER>,<DATE>,<OPEN>,<CLOSE>,<VOL> / ${each((d, a, b) => `A,${d},1,${a},5 / B,${d},2,${b},5`).replaceAll('-', '')}`,
    ],
    ['a given header', `date,A,B / x,Y,Z / ${BODY}`, { header: 1 }],
  ])('reads %s', async (_, text, options) => {
    expect(await readTable(lines(text), options)).toEqual({ assets: ['A', 'B'], dates: [D1, D2, D3], values: VALUES });
  });
});

describe('names', () => {
  it.each<[string, string[], ReadOptions?]>([
    [`date,7203,10 / ${BODY}`, ['7203', '10']],
    [`date,0.25,0.5 / ${BODY}`, ['0.25', '0.5']],
    [`date,__proto__,NA / ${BODY}`, ['__proto__', 'NA']],
    [`date,LOW,OPEN / ${BODY}`, ['LOW', 'OPEN']],
    [`date,PX,LOW / ${BODY}`, ['PX', 'LOW']],
    [`date,e\u0301,B / ${BODY}`, ['é', 'B']],
    [`date,T,ID / ${BODY}`, ['T', 'ID']],
    [`date,"Alpha,\nInc",'=1+1 / ${BODY}`, ['Alpha, Inc', '=1+1']],
    [`B,10 / ${UNDATED}`, ['B', '10']],
    [`MAX,TOTAL / ${UNDATED}`, ['MAX', 'TOTAL']],
    [`,0,1 / ${each((_, a, b, t) => `${t},${a},${b}`)}`, ['0', '1']],
    [`7203,6758 / ${UNDATED}`, ['7203', '6758'], { header: 1 }],
    [`date,permno,prc / ${each((d, a, b) => `${d},10107,${a} / ${d},14593,${b}`)}`, ['10107', '14593']],
    [`label,A,B / ${each((_, a, b, t) => `week ${t},${a},${b}`)}`, ['A', 'B'], { dateColumn: 'none' }],
  ])('finds those of %j', async (text, assets, options) => {
    expect(await readTable(lines(text), options)).toMatchObject({ assets, values: VALUES });
  });

  it.each([BODY, UNDATED, `Closing prices / ${BODY}`])(
    'keeps the first row of %j, and warns of the missing header',
    async (text) => {
      const dataset = await read(lines(text));
      expect(tableOf(dataset).values).toEqual(VALUES);
      expect(dataset.warnings.map(({ code }) => code)).toEqual(['no-header']);
    },
  );
});

it('takes a universe with tickers such as PX, LOW and BID for assets', async () => {
  const names = ['PX', 'LOW', 'BID', 'OPEN', 'NAV', 'IBM'];
  expect(
    (await readTable(lines(`date,${names} / ${each((d, a) => `${d},${names.map((_, j) => a + j)}`)}`))).assets,
  ).toEqual(names);
});

it('warns of two spellings of a name in a long file', async () => {
  const { warnings } = await read(lines(`date,ticker,close / ${each((d, a, b) => `${d},ab,${a} / ${d},AB,${b}`)}`));
  expect(warnings).toEqual([{ code: 'similar-names', message: expect.stringContaining('"ab" and "AB"') }]);
});

describe('one asset’s quotes', () => {
  const quotes = lines(
    `Date,Open,High,Low,Close,Adj Close,Volume / ${each((d, a, b) => `${d},${b},30,1,${b},${a},1.2M`)}`,
  );
  it('prefers the adjusted close, unless told otherwise', async () => {
    expect(await readTable(quotes, { name: 'A' })).toMatchObject({ assets: ['A'], values: [[10.5], [11.5], [12.5]] });
    expect((await readTable(quotes, { valueColumn: 'close' })).values).toEqual([[20.25], [21.25], [22.25]]);
  });
  it('does not take them for returns', () =>
    expectRefusal(read(quotes, { kind: 'returns' }), 'ambiguous-layout', /kind=prices/));
  it.each([
    'Price / 1,5 / 2,5 / 3,5',
    'S&P 500 / 1.5 / 2.5 / 3.5',
    'Date;Price;Vol. / 13.01.2024;1,5;2K / 14.01.2024;2,5;3K / 15.01.2024;3,5;1K',
  ])('reads one column from %j', async (text) =>
    expect((await readTable(lines(text))).values).toEqual([[1.5], [2.5], [3.5]]),
  );
});

describe('refusals', () => {
  it.each<[string, string, RegExp]>([
    [`date,A,B / ${BODY.replace(D1, '2024-01-1x')}`, 'unreadable-file', /"2024-01-1x" is not a date in line 2/],
    [`date,A,B / ${BODY.replace(D2, 'Monday')}`, 'unreadable-file', /"Monday" is not a date in line 3/],
    [`date,A,B / ${BODY.replace(D2, '')}`, 'unreadable-file', /date is missing in line 3/],
    [`date,A,B / ${BODY.replace(D3, '2024-02-30')}`, 'unreadable-file', /"2024-02-30" in line 4 is not a date/],
    [`date,A,B / ${BODY.replace(D3, '2024-1')}`, 'unreadable-file', /change their form/],
    [`date,A,B / ${BODY.replace('11.5,', '')}`, 'unreadable-file', /only 2 fields in line 3/],
    [`date,A,B / ${BODY.replace('11.5', '1,011.5')}`, 'unreadable-file', /4 fields in line 3, and only 3/],
    [`date,A,B / ${BODY.replace('11.5,21.25', '1,011.5,')}`, 'unreadable-file', /4 fields in line 3/],
    [
      `Date,Open,Close,Volume / ${each((d, a, b) => `${d},1,${a},${b},7`)}`,
      'unreadable-file',
      /Column 5 has a value in line 2, but no name/,
    ],
    [
      `Tag,Erst,Spitze,Boden,Ende / ${each((d, a) => `${d},${a},${a + 1},${a - 1},${a}`)}`,
      'ambiguous-layout',
      /valueColumn=5/,
    ],
    ['A / about 1.5 / 2.5 / 3.5', 'unreadable-file', /"about 1.5" in line 2/],
    [
      `date,A,B / ${each((d, a, b) => `${d},1,${a}${b}`).replaceAll('.5', '')}`.replace('A,B', 'A'),
      'unreadable-file',
      /no name/,
    ],
    [`date,A,B / ${each((d, a) => `${d},${a},1.2M`)}`, 'unreadable-file', /"1.2M" in line 2, under "B"/],
    [`A,B / ${UNDATED.replace('10.5', 'about 10')}`, 'unreadable-file', /"about 10" in line 2/],
    [`A,B / ${UNDATED.replace('11.5', 'about 11')}`, 'unreadable-file', /"about 11" in line 3/],
    [`A,B / ${UNDATED.replace('12.5', 'about 12')}`, 'unreadable-file', /"about 12" in line 4/],
    ['A / 1.5 / oops / 2.5 / 3.5', 'unreadable-file', /"oops" in line 3/],
    [`date,A,A / ${BODY}`, 'duplicate-asset', /"A"/],
    [`date,A,B / ${BODY} / ${D2},11.5,99`, 'duplicate-date', /2024-01-15.*"B"/],
    [`7203,6758 / ${UNDATED}`, 'ambiguous-layout', /header=1.*header=0/],
    ['1,5 / 2,5 / 3,5', 'ambiguous-layout', /separator=/],
    [`when,A,B / ${each((_, a, b, t) => `week ${9 - t},${a},${b}`)}`, 'ambiguous-layout', /dateColumn=none/],
    [each((d, a) => `${d},${a},13,10,${a},5000`), 'ambiguous-layout', /valueColumn=5/],
    [`Date,Open,High,Low / ${each((d, a) => `${d},${a},13,10`)}`, 'ambiguous-layout', /valueColumn=/],
    [`date,ticker,x,y / ${each((d, a, b) => `${d},A,1,${a} / ${d},B,2,${b}`)}`, 'ambiguous-layout', /valueColumn=/],
    [`start,end,A / ${each((d, a) => `${d},${d},${a}`)}`, 'ambiguous-layout', /dateColumn=/],
    [`date,A,B / "${BODY}`, 'unreadable-file', /quotes do not pair up, from line 2/],
    ['date,A,B / ', 'unreadable-file', /no rows of numbers/],
    [`date,A,B${BODY.replaceAll(' / ', '')}`, 'unreadable-file', /--data-binary/],
    [' \n', 'unreadable-file', /empty/],
    ['<!DOCTYPE html><html>', 'unreadable-file', /web page/],
  ])('refuses %j', (text, code, message) => expectRefusal(read(lines(text)), code, message));

  it('names the columns when an option finds none', () =>
    expectRefusal(read(lines(`date,A,B / ${BODY}`), { ignore: 'C' }), 'invalid-request', /"date", "A", "B"/));
});

it('reads the first of a data library’s tables, and says that there are more', async () => {
  const text = lines(
    'Made from the 202112 database. /  /   Monthly / ,Food ,Soda  / 192607,  2.96, -99.99 / 192608, -2.64,  1.50 /  / ' +
      ' Annual  / ,Food ,Soda  /   1927, 29.47, -2.46 /   1928, 35.39,  4.41 /  / Copyright 2021',
  );
  const dataset = await read(text, { kind: 'returns' });
  expect(tableOf(dataset)).toEqual({
    assets: ['Food', 'Soda'],
    dates: ['1926-07-31', '1926-08-31'],
    values: [
      [2.96, NaN],
      [-2.64, 1.5],
    ],
  });
  expect(dataset.warnings[0]).toMatchObject({ code: 'other-tables', message: expect.stringContaining('table=') });
  expect(await readTable(text, { kind: 'returns', table: 2 })).toMatchObject({
    dates: ['1927-12-31', '1928-12-31'],
    values: [
      [29.47, -2.46],
      [35.39, 4.41],
    ],
  });
});
