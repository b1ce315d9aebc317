import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { parseNumber, plainNumber } from '../../src/ingest/cells/numbers.js';
import type { ReadOptions } from '../../src/ingest/options.js';
import { expectRefusal, read, readTable } from './support.js';

const ofNumbers = (cells: string[], separator = '\t') =>
  [`date${separator}A${separator}B`, ...cells.map((cell, t) => [`2024-01-1${t}`, `"${cell}"`, 1].join(separator))].join(
    '\n',
  );
const numbersOf = async (cells: string[], options?: ReadOptions, separator?: string) =>
  (await readTable(ofNumbers(cells, separator), { kind: 'returns', ...options })).values.map(([value]) => value);
const ofDates = (cells: string[]) => ['date;A', ...cells.map((cell, t) => `${cell};${t + 1}.5`)].join('\n');
const datesOf = async (cells: string[], options?: ReadOptions) => (await readTable(ofDates(cells), options)).dates;

describe('numbers', () => {
  it.each<[string[], number[], ReadOptions?]>([
    [
      ['1,234.5', '1,234', '1,23,456.5'],
      [1234.5, 1234, 123456.5],
    ],
    [
      ['1.234', '1.234,5', '2,5'],
      [1234, 1234.5, 2.5],
    ],
    [
      ['1.234', '0.987'],
      [1.234, 0.987],
    ],
    [
      ['1\u202f234,5', "1'234,5", '1\u00a0234,5 €'],
      [1234.5, 1234.5, 1234.5],
    ],
    [
      ['$1,234.50', '-$2.50', '$-2.50', 'USD 3.5', '3.5 CHF', 'R$ 4.5'],
      [1234.5, -2.5, -2.5, 3.5, 3.5, 4.5],
    ],
    [
      ['(1.5)', '−1.5', '1.5-', '+1.5', '１.５', '.5', '1.5E-03'],
      [-1.5, -1.5, -1.5, 1.5, 1.5, 0.5, 0.0015],
    ],
    [
      ['1.5%', '-2.5 %', '0'],
      [0.015, -0.025, 0],
    ],
    [['50%', '25'], [0.5, 0.25], { unit: 'percent' }],
    [['1.234', '2.345'], [1234, 2345], { decimal: 'comma' }],
    [
      ['1.5', 'N/A', '#N/A', 'null', '.', '-', '#DIV/0!', '-99.99', 'NaN'],
      [1.5, ...Array(8).fill(NaN)],
    ],
    [['1.5', 'C', '-66'], [1.5, NaN, NaN], { missing: 'C,-66' }],
  ])('reads %j', async (cells, values, options) => expect(await numbersOf(cells, options)).toEqual(values));

  it.each<[string[], string, RegExp]>([
    [['1.234', '2.345'], 'ambiguous-numbers', /"1.234" in line 2.*decimal=point or decimal=comma/],
    [['1,234', '998'], 'ambiguous-numbers', /decimal=/],
    [['1.5', '2,5'], 'unreadable-file', /"2,5" in line 3.*decimal point of "1.5" in line 2/],
    [['1.5%', '2.5'], 'ambiguous-numbers', /"2.5" in line 3.*unit=/],
    [['1.5', '1e999'], 'unreadable-file', /not a finite number/],
    [['1.5', '0x10'], 'unreadable-file', /not a number/],
    [['1.5', '1,2,3'], 'unreadable-file', /not a number/],
  ])('refuses %j', (cells, code, message) => expectRefusal(numbersOf(cells), code, message));

  it('takes 1.234 between commas for a decimal, and says so', async () => {
    expect(await numbersOf(['1.234', '2.345'], {}, ',')).toEqual([1.234, 2.345]);
    expect((await read(ofNumbers(['1.234', '2.345'], ','))).notes.join()).toMatch(/With a comma as the decimal mark/);
  });

  it('rounds as Number does', () => {
    const digits = fc.stringMatching(/^-?\d{1,12}\.\d{0,12}$/);
    fc.assert(
      fc.property(digits, (text) => Object.is(plainNumber(text, 'point'), Number(text))),
      { numRuns: 2000 },
    );
  });

  it.each([
    ['en-US', 'point'],
    ['en-IN', 'point'],
    ['de-CH', 'point'],
    ['de-DE', 'comma'],
    ['fr-FR', 'comma'],
    ['sv-SE', 'comma'],
    ['pt-BR', 'comma'],
  ] as const)('reads back what Intl writes for %s', (locale, mark) => {
    const formats = [
      { minimumFractionDigits: 2 },
      { style: 'currency', currency: 'EUR', currencySign: 'accounting' } as const,
    ].map((options) => new Intl.NumberFormat(locale, options));
    fc.assert(
      fc.property(fc.integer(), (cents) =>
        formats.every((format) => parseNumber(format.format(cents / 100), mark) === cents / 100),
      ),
    );
  });
});

describe('dates', () => {
  afterEach(() => vi.unstubAllEnvs());
  const days = ['2024-02-01', '2024-02-13'];
  it.each([
    ['2024/2/1', '2024/2/13'],
    ['01/02/2024', '13/02/2024'],
    ['2/1/2024', '2/13/2024'],
    ['01.02.2024', '13.02.2024'],
    ['2/1/24', '2/13/24'],
    ['1 Feb 2024', '13 February 2024'],
    ['01-Feb-24', '13-Feb-24'],
    ['01FEB2024', '13FEB2024'],
    ['Feb 1, 2024', 'Tuesday, February 13th, 2024'],
    ['1. Februar 2024', '13 févr. 2024'],
    ['2024年2月1日', '2024年2月13日'],
    ['20240201', '20240213'],
    ['45323', '45335'],
    ['1706745600', '1707782400'],
    ['1706745600000', '1707782400000'],
    ['2024-02-01 00:00:00+09:00', '2024-02-13 00:00:00-05:00'],
    ['2/1/2024 12:00:00 AM', '2/13/2024 0:00'],
  ])('reads %s and %s', async (...cells) => expect(await datesOf(cells)).toEqual(days));

  it.each([
    ['2024-02', '2024-03'],
    ['202402', '202403'],
    ['Feb 2024', 'Mar 2024'],
    ['Feb-24', 'Mar-24'],
    ['02/2024', '2024M03'],
  ])('dates the months %s and %s by their last days', async (...cells) =>
    expect(await datesOf(cells)).toEqual(['2024-02-29', '2024-03-31']),
  );

  it.each(['UTC', 'America/New_York', 'Asia/Kolkata'])('keeps times of day under TZ=%s', async (zone) => {
    vi.stubEnv('TZ', zone);
    expect(
      await datesOf(['2024-03-10 02:30', '2024-03-10T09:30:00.25-04:00', '10 Mar 2024 2:00 PM', '2024-03-11']),
    ).toEqual([
      '2024-03-10T02:30:00.000Z',
      '2024-03-10T13:30:00.250Z',
      '2024-03-10T14:00:00.000Z',
      '2024-03-11T00:00:00.000Z',
    ]);
  });

  it.each(['2024.03.11', '20240311'])('joins a column of times to dates like %s', async (day) => {
    expect(await readTable(`Date,Time,A\n${day},09:30,1.5\n${day},09:35,2.5`)).toEqual({
      assets: ['A'],
      dates: ['2024-03-11T09:30:00.000Z', '2024-03-11T09:35:00.000Z'],
      values: [[1.5], [2.5]],
    });
  });

  it('asks for the order when no date settles it', async () => {
    const cells = ['01/02/2024', '01/03/2024'];
    await expectRefusal(
      datesOf(cells),
      'ambiguous-dates',
      /dateOrder=dmy for 2024-02-01, or dateOrder=mdy for 2024-01-02/,
    );
    expect(await datesOf(cells, { dateOrder: 'mdy' })).toEqual(['2024-01-02', '2024-01-03']);
    await expectRefusal(
      datesOf(['13/02/2024', '14/02/2024'], { dateOrder: 'mdy' }),
      'unreadable-file',
      /line 2.*dateOrder=mdy/,
    );
  });

  it('refuses orders that contradict each other', () =>
    expectRefusal(
      datesOf(['13/02/2024', '02/14/2024']),
      'unreadable-file',
      /"02\/14\/2024" in line 3 cannot be day first/,
    ));
  it('refuses two-digit years that cross 1950', () =>
    expectRefusal(datesOf(['31-Dec-49', '03-Jan-50']), 'ambiguous-dates', /century/));
});
