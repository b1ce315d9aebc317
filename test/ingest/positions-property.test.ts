// Random books, saved and retyped as people do. The reader must give the planted book or ask, and one of the answers
// that its question offers must then give the planted book.
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { CovariaError } from '../../src/core/errors.js';
import { readHoldings, type BookOptions } from '../../src/ingest/holdings/read.js';

const numRuns = Number(process.env.COVARIA_FUZZ_RUNS ?? 300);
const ASSETS = 'AAPL BRK-B TOTAL NAV NET NA LONG PUT SUM ALL KEY 7203 NOK MAR Müller C S __proto__ PRICE VAL'.split(
  ' ',
);
const pick = <Item>(...items: Item[]) => fc.constantFrom(...items);

const saved = fc.record({
  assets: fc.shuffledSubarray(ASSETS, { minLength: 3, maxLength: 7 }),
  shares: fc.uniqueArray(
    fc.integer({ min: -900, max: 4000 }).filter((n) => Math.abs(n) > 9),
    { minLength: 7, maxLength: 7 },
  ),
  titles: pick(
    ['Symbol', 'Description', 'Sector', 'Quantity', 'Last Price', 'Market Value', 'Cost Basis', 'Acquired', 'Side'],
    ['ticker', 'name', 'sector', 'shares', 'current_price', 'value', 'cost', 'purchase_date', 'direction'],
    ['TICKER', 'SECURITY NAME', 'GICS SECTOR', 'QTY', 'PX LAST', 'MKT VAL', 'BOOK VALUE', 'OPEN DATE', 'L/S'],
    ['Symbol', 'Bezeichnung', 'Branche', 'Stück', 'Kurs', 'Kurswert', 'Einstandswert', 'Kaufdatum', 'Long/Short'],
  ),
  order: fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6], { minLength: 7 }),
  dropped: fc.subarray([1, 2, 6]),
  sizes: pick('value', 'quantity', 'both'),
  numbers: pick('plain', 'grouped', 'dollars', 'german'),
  shorts: pick('minus', 'brackets', 'column'),
  groups: pick('each', 'retyped', 'once'),
  lots: pick('none', 'none', 'split', 'named', 'dates'),
  spelling: pick('same', 'lower', 'bloomberg'),
  separator: pick(',', ';', '\t'),
  encoding: pick('utf-8', 'utf-16', 'windows-1252'),
  above: pick('', 'Positions as of 03/03/2025\n\n', 'Account,X123\nTotal value,1\n'),
  below: pick(
    '',
    '\nPrices are delayed, and are not advice.',
    '\n\nTrade Date,Action,Symbol,Quantity,Amount\n2025-01-02,Buy,AAPL,1,-5',
  ),
  cash: fc.boolean(),
  total: fc.boolean(),
  padded: fc.boolean(),
});
type Saved = typeof saved extends fc.Arbitrary<infer Value> ? Value : never;

function save({ assets, shares, titles, numbers, shorts, groups, lots, spelling, separator, ...more }: Saved) {
  const book = assets.map((asset, j) => ({
    asset,
    quantity: shares[j],
    price: 12.25 + 31.5 * j,
    group: j < 2 ? 'Oil' : 'Banks',
  }));
  const written = (value: number, money: boolean): string => {
    const digits = { minimumFractionDigits: money ? 2 : 0, useGrouping: numbers !== 'plain' };
    const text =
      (numbers === 'dollars' && money ? '$' : '') +
      Math.abs(value).toLocaleString(numbers === 'german' ? 'de' : 'en', digits);
    return value >= 0 || shorts === 'column' ? text : shorts === 'minus' ? `-${text}` : `(${text})`;
  };
  const spelt = (asset: string): string =>
    spelling === 'lower' && asset === 'AAPL'
      ? 'aapl'
      : spelling === 'bloomberg'
        ? `${asset.replace('-', '/')} US Equity`
        : asset;
  const dropped = [...more.dropped, ...{ value: [3, 4], quantity: [5], both: [] }[more.sizes]];
  const order = more.order.filter((k) => !dropped.includes(k));
  // A pivot table has its groups in front.
  const columns = [
    ...(groups === 'once' ? order.toSorted((a, b) => +(b === 2) - +(a === 2)) : order),
    ...(lots === 'named' ? [7] : []),
    ...(shorts === 'column' ? [8] : []),
  ];

  const rows = book.flatMap(({ asset, quantity, price, group }, j) => {
    const line = (name: string, count: number, first: boolean, date: string = ''): string[] => [
      name,
      `Company ${'ABCDEFG'[j]} Inc`,
      groups === 'once' && !(first && (j === 0 || j === 2))
        ? ''
        : groups === 'retyped' && j % 2
          ? group.toUpperCase()
          : group,
      written(count, false),
      written(price, true),
      written(count * price, true),
      written(count * 7.5, true),
      date,
      count < 0 ? 'Short' : 'Long',
    ];
    const [name, part] = [spelt(asset), Math.trunc(quantity / 3)];
    const whole = line(name, quantity, true);
    return {
      none: [whole],
      split: [line(name, part, true), line(name, quantity - part, false)],
      named: [whole, line(name, part, false, '2024-01-15'), line(name, quantity - part, false, '2024-02-15')],
      dates: [whole, line('01/15/2024', part, false), line('02/15/2024', quantity - part, false)],
    }[lots];
  });
  const cash = more.cash && more.sizes !== 'quantity' ? 1234.5 : 0;
  const net = book.reduce((sum, { quantity, price }) => sum + quantity * price, cash);
  if (cash) rows.push(['Cash & Cash Investments', '--', '', '--', '--', written(cash, true), '--', '', '']);
  if (more.total) rows.push(['Account Total', '', '', '', '', written(net, true), '', '', '']);
  const field = (cell: string): string => (cell.includes(separator) ? `"${cell}"` : more.padded ? ` ${cell} ` : cell);
  const table = [titles, ...rows].map((row) => columns.map((k) => field(row[k])).join(separator)).join('\n');
  const text = more.above.replaceAll(',', separator) + table + more.below.replace(/,(?! )/g, separator);
  const amounts = book.map(({ asset, quantity, price, group }) => ({
    asset,
    amount: quantity * price,
    ...(order.includes(2) && { group }),
  }));
  return { text, bytes: iconv.encode(text, more.encoding), book: { amounts, cash } };
}

it('reads a random book in a random layout, or asks', async () => {
  let asked = 0;
  await fc.assert(
    fc.asyncProperty(saved, async (choices) => {
      const { text, bytes, book } = save(choices);
      const read = async (options?: BookOptions): Promise<object> => {
        const { amounts, cash } = (await readHoldings(bytes, choices.assets, options)).book;
        return { amounts, cash };
      };
      const first = await read().catch((error: unknown) => error);
      if (!(first instanceof CovariaError)) return void expect(first, text).toEqual(book);
      asked++;
      const offers = (first.details.advice ?? []).flatMap(({ option, values = [] }) =>
        values.map((value) => ({ [option]: value })),
      );
      expect(
        await Promise.all(offers.map((offer) => read(offer).catch(String))),
        `${first.message}\n${text}`,
      ).toContainEqual(book);
    }),
    { numRuns, seed: 33 },
  );
  expect(asked).toBeLessThan(numRuns / 10);
});
