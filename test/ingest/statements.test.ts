// Made-up files in the layouts of brokers and funds. Each expected book is worked out from its file.
import { describe, expect, it } from 'vitest';
import { readAssetTable, readWeights } from '../../src/ingest/holdings/by-asset.js';
import { readDatedHoldings, readHoldings, type BookOptions } from '../../src/ingest/holdings/read.js';

const ASSETS = ['AA', 'BB', 'CC', 'BRK-B', 'VOD.L', 'ABCL', 'IDX', 'USB', '037833100'];
const bytesOf = (lines: string): Buffer => Buffer.from(`${lines.replaceAll('|', '\n')}\n`);

/** Each line as "asset type amount ×quantity *multiplier @price Δdelta currency (group)", and then the warnings. */
async function read(file: string, options: BookOptions = {}): Promise<string> {
  const { book, groupTag = '', warnings } = await readHoldings(bytesOf(file), ASSETS, options);
  const lines = book.holdings.map(
    ({ asset = 'cash', type, amount, quantity, multiplier, price, delta, currency, tags }) =>
      Object.entries({
        '': [asset, type, amount].filter((part) => part !== undefined).join(' '),
        '×': quantity,
        '*': multiplier,
        '@': price,
        Δ: delta,
        'in ': currency,
        '#': tags?.[groupTag],
      })
        .flatMap(([mark, value]) => (value === undefined ? [] : `${mark}${value}`))
        .join(' '),
  );
  return [...lines, ...warnings.map(({ code }) => code)].join(', ');
}

const reads = (cases: [string, string, BookOptions?][]): void =>
  it.each(cases.map(([file, expected, options = {}]) => [file, options, expected] as const))(
    'reads %s %j',
    async (file, options, expected) => expect(await read(file, options)).toBe(expected),
  );

/** The question offers the option, and with it the reading is right. */
const asks = (cases: [string, BookOptions, string][]): void =>
  it.each(cases)('asks about %s for %j', async (file, options, expected) => {
    const advice = Object.entries(options).map(([option, value]) =>
      expect.objectContaining({ option, values: [String(value)] }),
    );
    await expect(read(file)).rejects.toMatchObject({ details: { advice: expect.arrayContaining(advice) } });
    expect(await read(file, options)).toBe(expected);
  });

describe('derivatives', () => {
  reads([
    ['Symbol,Quantity,Price,Multiplier|AA,200,52,1|IDX,-4,2330,50', 'AA ×200 *1 @52, IDX ×-4 *50 @2330'],
    [
      'Symbol,Type,Qty,Mult,Delta,Market value|AA,Stock,10,1,1,520|AA,Put,5,100,-0.4,2000',
      'AA 520, AA option 2000 ×5 *100 Δ-0.4',
    ],
    ['Symbol,Quantity,Mark,Delta|AA  250620P00050000,-2,1.5,0.3', 'AA option -300 ×-2 *100 Δ-0.3'],
    ['Symbol,Quantity,Delta,/ Delta|AA  250620P00050000,-2,30,-0.15', 'AA option ×-2 *100 Δ-0.15'],
    ['Symbol,Qty,Price,Value,Delta|BB 20JUN25 80 C,3,2,60,0.5', 'BB option 60 ×3 *10 Δ0.5'],
    ['Underlying,Put/Call,Side,Contracts,Contract size,Delta|AA,C,Short,3,100,0.5', 'AA option ×-3 *100 Δ0.5'],
    ['Ticker,Market Value,Notional Value,Shares|AA,500,500,10|IDX,0,250,1', 'AA 500, IDX future 250'],
    [
      'Ticker,Type,Market Value,Notional|AA,Equity,500,500|IDX,Futures,-7,250',
      'AA 500, IDX future 250',
      { valueColumn: 'Market Value' },
    ],
    ['Ticker,Type,Qty,Price,Multiplier,Market Value|IDX,Future,-2,5000,50,0', 'IDX future ×-2 *50 @5000'],
    ['Ticker,Type,Market Value|IDX,Future,250', 'IDX future 250, guessed-reading'],
    ['Ticker,Name,Value|AA,Oak S&P 500 Covered Call ETF,5|BB,Birch PutWrite Fund,6', 'AA 5, BB 6'],
  ]);
  const shares = 'AA 100, positions-left-out';
  asks([
    ['ticker,value,putCall|AA,100,|AA,900,Put', { exclude: 'options' }, shares],
    ['ticker,Security Type,value|AA,Equity,100|AA,Option,9', { exclude: 'options' }, shares],
    ['ticker,Strike,value|AA,,100|AA,50,9', { exclude: 'options' }, shares],
    ['ticker,Description,value|AA,ALDER INC,100|AA,ALDER INC (CALL),9', { exclude: 'options' }, shares],
    ...[
      ' -AA250620C150',
      'AA 06/20/2025 150.00 C',
      "AA Jun 20 '25 $150 Put",
      'AA P150.00 20JUN25',
      'AA US 06/20/25 C150 Equity',
    ].map((symbol): [string, BookOptions, string] => [
      `Symbol,Value|AA,100|${symbol},9`,
      { exclude: 'options' },
      shares,
    ]),
    ['Symbol,Qty,Price,Value|AA,2,50,100|IDX,3,5000,0', { exclude: 'line3' }, shares],
    ['Symbol,Type,Qty,Price,Value|AA,Stock,2,50,100|IDX,Future,3,5000,-40', { exclude: 'line3' }, shares],
    ['Symbol,Qty,Price,Multiplier,Value|IDX,3,5000,50,15000', { quantityColumn: 'Qty' }, 'IDX ×3 *50 @5000'],
    ['Symbol,Value,Delta|AA,100,0.02', { ignore: 'Delta' }, 'AA 100'],
  ]);
});

describe('quantities and values', () => {
  reads([
    ['ticker,shares,avg_cost|AA,10,40|Cash,500,', 'AA ×10, cash 500'],
    ['Ticker,Shares,Price,Purchase Date|AA,10,40,2024-01-02|AA,5,45,2024-03-04', 'AA ×10, AA ×5'],
    [
      'Symbol,Current Price,Trade Date,Purchase Price,Quantity|AA,9,20210129,5,2|AA,9,20210419,6,1',
      'AA ×2 @9, AA ×1 @9',
    ],
    ['Ticker,Value,Other Manager|AA,"1,200","4,11"', 'AA 1200'],
    ['Ticker,Shares,Status|AA,10,Open|BB,5,Closed', 'AA ×10, guessed-reading'],
    ['Ticker,Weight (bps)|AA,60|BB,40', 'AA 0.006, BB 0.004'],
    ['Date,Ticker,Type,Shares,Price|2024-01-02,AA,Buy,10,5', 'AA ×10'],
    ['Ticker,Shares,Buy Price,Amount|AA,10,40,400', 'AA ×10'],
    ['Instrument,Qty.,Avg. cost,LTP,Invested,Cur. val,P&L|AA,2,40,50,80,100,20', 'AA 100'],
    ['Ticker,Shares|AA,"1,000"', 'AA ×1000'],
    ['Name,$ Delta,$ Gamma,$ Theta|AA,2400,161,4', 'AA 2400'],
    ['Ticker,Value (x$1000)|AA,5', 'AA 5000'],
    [',Cost,Market|Ticker,Value,Value|AA,5,7', 'AA 7'],
    ['Ticker,Market Value,Notional Value|AA,5,5|BB,6,6', 'AA 5, BB 6'],
    ['Symbol,Value,Term|AA,10,Long|BB,9,Short', 'AA 10, BB 9'],
    ['Side,Symbol,Value|Long,AA,10|Short,BB,9|,CC,8', 'AA 10, BB -9, CC -8'],
  ]);
  asks([
    ['Symbol,Value,Rating|AA,10,Long|BB,9,Short', { sideColumn: 'none' }, 'AA 10, BB 9'],
    ['Ticker,Value,Leverage|AA,100,3', { ignore: 'Leverage' }, 'AA 100'],
    ['Symbol,Par,Price|AA,1000,99.5', { priceColumn: 'Price' }, 'AA ×1000 @99.5'],
  ]);
  it.each([
    'Date,Action,Symbol,Quantity,Price,Amount|2024-01-02,Buy,AA,1,5,-5',
    'date,ticker,side,quantity,price|2024-01-02,AA,SELL,4,6',
  ])('refuses the trades %s', (file) => expect(read(file)).rejects.toThrow('lists trades'));
});

describe('currencies', () => {
  const both =
    'Product,Symbol,Aantal,Slotkoers,Lokale waarde,,Waarde in EUR|CASH & CASH FUND (USD),,,,USD,10,9|Alder,AA,2,50,USD,100,90|Birch,BB,1,7,EUR,7,7';
  reads([
    [both, 'cash 9 in EUR, AA 90 in EUR, BB 7 in EUR, currency-risk-left-out'],
    [both, 'cash 10 in USD, AA 100 in USD, BB 7 in EUR', { baseCurrency: 'EUR' }],
    [
      'Ticker,Market Value,Weight (%),Market Currency|AA,750,75.00,USD|BB,250,25.00,JPY',
      'AA 750, BB 250, currency-risk-left-out',
    ],
    ['Ticker,Qty,Price,Currency,Value|AA,2,50,USD,100|BB,10,1500,JPY,100', 'AA 100, BB 100, currency-risk-left-out'],
    ['Ticker,Qty,Price,Currency,Value|VOD.L,1000,70,GBX,700', 'VOD.L 700 in GBP'],
    ['Ticker,Units held,Price (pence)|VOD.L,1000,70', 'VOD.L ×1000 @70 in GBp'],
    ['Ticker,Value|AA,$5|BB,€6', 'AA 5 in USD, BB 6 in EUR', { baseCurrency: 'EUR' }],
  ]);
  asks([
    [
      'Ticker,Qty,Price,Ccy,Value|AA,2,50,USD,100|BB,10,1500,JPY,15000',
      { baseCurrency: 'USD' },
      'AA 100 in USD, BB 15000 in JPY',
    ],
    ['Ticker,Currency,Value|AA,CAD,$5|BB,USD,$6', { baseCurrency: 'CAD' }, 'AA 5 in CAD, BB 6 in USD'],
    ['Ticker,Shares,Last|AA,5,9|VOD.L,6,70', { priceColumn: 'none' }, 'AA ×5, VOD.L ×6'],
    ['Ticker,Market,Shares|AA,US,5|BB,KR,6', { priceColumn: 'none' }, 'AA ×5, BB ×6'],
    ['Ticker,Shares,Currency|AA,5,USD|BB,6,EUR', { baseCurrency: 'USD' }, 'AA ×5 in USD, BB ×6 in EUR'],
  ]);
});

describe('lots, blocks and tables', () => {
  const section = (...lines: string[]): string => lines.map((line) => `Open Positions,${line}`).join('|');
  const accounts =
    'All accounts||Individual ...123|Symbol,Market Value|AA,10|Account Total,10||Roth IRA ...456|Symbol,Market Value|AA,5|BB,2|Account Total,7';
  reads([
    ['Level,Symbol,Value|Summary,AA,100|Lot,AA,60|Lot,AA,40|Summary,BB,5|Lot,BB,5', 'AA 100, BB 5'],
    ['Symbol,Acquired,Value|AA,,100|AA,2024-01-02,60|AA,2024-02-02,40|BB,2024-02-02,5', 'AA 100, BB 5'],
    ['Symbol,Value|AA,100|02/05/2021,60|07/19/2022,40|BB,5|09/17/2024,5|TOTAL,105', 'AA 100, BB 5'],
    ['Symbol,Acquired,Value|AA,,|,2024-01-02,60|,2024-02-02,40', 'AA 60, AA 40'],
    ['Symbol,Value|AA,100|AA,60|AA,40|BB,9|BB,5|BB,4', 'AA 60, AA 40, BB 5, BB 4'],
    ['Symbol,Value|AA,100|AA,60|AA,40', 'AA 100, AA 60, AA 40, possible-total'],
    ['Symbol,Value|AA,50|AA,50', 'AA 50, AA 50'],
    [
      'Sector,Symbol,Value|Oil,AA,5|,BB,3|Oil Total,,8|Gas,CC,2|,USB,1|Gas Total,,3|Grand Total,,11',
      'AA 5 #Oil, BB 3 #Oil, CC 2 #Gas, USB 1 #Gas',
    ],
    ['Symbol,Sector,Value|AA,Oil,5|BB,,3|CC,OIL,2', 'AA 5 #Oil, BB 3, CC 2 #Oil'],
    ['Row Labels,Sum of Value|Oil,8|AA,5|BB,3|Gas,2|CC,2|Grand Total,10', 'AA 5 #Oil, BB 3 #Oil, CC 2 #Gas'],
    [
      'Account Type,Beginning Value,Ending Value|Brokerage,7,9||Symbol,Quantity,Ending Value|Stocks,,|AA,1,9|SubTotal of Stocks,,9',
      'AA 9',
    ],
    [
      'Symbol,Shares,Total Value|AA,1,9||Trade Date,Transaction Type,Symbol,Shares,Net Amount|2025-02-03,Buy,AA,1,-8',
      'AA 9',
    ],
    ['Symbol,Shares,Value|AA,1,9||CUSIP,Coupon,Market Value|037833100,4,20', 'AA 9, 037833100 20'],
    ['cusip,value,Sole,None|037833100,42,6,0', '037833100 42'],
    [
      `Performance,Header,Symbol,Current Quantity,Current Price|Performance,Data,AA,1,9|${section(
        'Header,Asset Category,Symbol,Quantity,Value',
        'Data,Stocks,AA,1,9',
        'Total,Stocks,,,9',
        'Header,Asset Category,Symbol,Quantity,Notional Value',
        'Data,Futures,IDX,-1,-500',
      )}`,
      'AA 9 #Stocks, IDX future -500 #Futures',
    ],
    [accounts, 'AA 10 #Individual ...123, AA 5 #Roth IRA ...456, BB 2 #Roth IRA ...456'],
    [accounts, 'AA 5, BB 2', { account: 'roth' }],
    ['Account,Symbol,Value|111,AA,5|222,AA,3|,BB,2', 'AA 3, BB 2', { account: '222' }],
  ]);
  asks([
    ['Symbol,Value|AA,9|BB,3||Symbol,Lot Value,Cost|AA,4,1|AA,5,2', { table: 1 }, 'AA 9, BB 3, other-tables'],
    ['Fund,Ticker,Weight|X,AA,60|X,BB,40|Y,AA,50|Y,CC,50', { account: 'X' }, 'AA 0.6, BB 0.4'],
    ['investor_id,ticker,weight|1,AA,30|1,BB,20|2,CC,15', { account: '1' }, 'AA 0.3, BB 0.2'],
    ['As of,Ticker,Value|2024-01-31,AA,5|2024-02-29,BB,6', { date: '2024-02-29' }, 'BB 6'],
    ['Date,Ticker,Value|20240131,AA,5|20240131,BB,5|20240229,CC,6|20240229,USB,7', { date: '20240229' }, 'CC 6, USB 7'],
    ['As of 2024-01-31|Ticker,Value|AA,5|As of 2024-02-29|Ticker,Value|AA,6', { date: '2024-02-29' }, 'AA 6'],
  ]);
});

describe('cash and names', () => {
  reads([
    [
      'Ticker,Name,Asset Type,Value|USB,BIRCH BANK,Equity,9|XTS,OAK TREASURY,Money Market,2|USD,USD CASH,Cash,1',
      'USB 9, cash 2, cash 1',
    ],
    [
      'Symbol,Description,Value,Type|OAKXX**,HELD IN MONEY MARKET,5,Cash|ZZ,ZETA,3,Cash|AA,ALDER,9,Margin|Pending Activity,,-1,',
      'cash 5, ZZ 3, AA 9, cash -1',
    ],
    [
      'company,ticker,shares,value|ALDER,AA,1,9|OAK GOVT INSTL,,21,21|CEDAR WARRANTS,,3,4',
      'AA 9, cash 21, CEDAR WARRANTS 4',
    ],
    ['Ticker,Name,Value|NOK,NOKIA ADR,5|USD,US DOLLAR,2|COWZ,OAK US CASH COWS,3', 'NOK 5, cash 2, COWZ 3'],
    [
      'Ticker,Value|aa,1|BRK.B,2|BRKB,3|BRK/B US Equity,4|VOD LN Equity,5|US0378331005,6',
      'AA 1, BRK-B 2, BRK-B 3, BRK-B 4, VOD.L 5, 037833100 6',
    ],
    ['Ticker,Value|ABC.L,1|VOD,2|AA LN Equity,3|BB,4', 'ABC.L 1, VOD 2, AA LN Equity 3, BB 4'],
    ['Ticker,Value|**AA**,1|OAKXX,2', 'AA 1, cash 2'],
    ['Ticker,Value|VOD,2|AA,1', 'VOD.L 2, AA 1', { names: '*=*.L' }],
    ['Name,ISIN,Value|Alder,XS0000000001,2|Birch,XS0000000002,3', 'AA 2, BB 3', { names: 'XS0000000001=AA, Birch=BB' }],
    ['ISIN,Value|XS0000000001,2', 'AA 2', { names: 'ticker,isin\nAA,XS0000000001\n' }],
    ['ISIN,Value|XS0000000001,2', 'AA 2', { names: '{"XS0000000001": "AA"}' }],
    ['Ticker,Name,Value|AA,ALDER INC,5|AA,Alder Inc. Common,3', 'AA 5, AA 3'],
    ['Ticker,Value|AA,5', 'AA 5, nothing-excluded', { exclude: 'ZZ' }],
  ]);
  asks([
    ['Ticker,Name,Value|AA,ALDER PHARMA,5|AA,ALDENHOFF,3', { exclude: 'line3' }, 'AA 5, positions-left-out'],
    [
      'Ticker,Name,Exchange,Value|AA,ALDER & CO,NYSE,5|AA,ALDER KGAA,Xetra,3',
      { exclude: 'line2' },
      'AA 3, positions-left-out',
    ],
    ['Ticker,ISIN,Value|AA,XS0000000001,5|AA,XS0000000002,3', { ignore: 'ISIN' }, 'AA 5, AA 3'],
  ]);

  it('reports what is left out with its share of the gross, and not as cash', async () => {
    const { book, warnings } = await readHoldings(bytesOf('Ticker,Value|AA,60|ZZ,-30|YY,10|Cash,7|Total,47'), ASSETS, {
      exclude: 'unknown',
    });
    expect(book).toMatchObject({ amounts: [{ asset: 'AA', amount: 60 }], cash: 7 });
    expect(book.leftOut).toEqual({
      lines: [
        { name: 'ZZ', place: 'line 3', amount: -30 },
        { name: 'YY', place: 'line 4', amount: 10 },
      ],
      shareOfGross: 0.4,
    });
    expect(warnings).toMatchObject([
      { code: 'positions-left-out', message: expect.stringContaining('40% of the gross') },
    ]);
  });
});

describe('what looks like something else', () => {
  reads([
    ['Ticker,Name,Asset Class,Market Value,Notional|IDX,S&P500 EMINI SEP 26,Futures,0,250', 'IDX future 250 #Futures'],
    ['Symbol,Quantity,Last,Value|Cash (CORE),30,1.00,30|AA,5,9,45', 'cash 30, AA 45'],
    ['Ticker,Amount|AA,200|BB,133', 'AA 200, BB 133, guessed-reading'],
    ['ticker,value,price_asof|AA,5,2026-10-06|BB,6,2026-10-05|CC,7,2026-10-06', 'AA 5, BB 6, CC 7'],
    ['Ticker,Shares,Price,Value|AA,10,0,0|BB,1,6,6', 'AA 0, BB 6, guessed-reading'],
    ['As of,1 May|Ticker,Value,Weight|AA,6,60|As of,1 May|Ticker,Value,Weight|BB,4,40', 'AA 6, BB 4'],
    ['Symbol;Type;Qty;Mult;Delta;Value|AA;Put;5;100;-0,4;2000', 'AA option 2000 ×5 *100 Δ-0.4'],
    ['Simbolo,Tipo,Cantidad,Precio_Promedio|$,Efectivo Líquido,20,0|AA,Acciones,2,25', 'cash 20, AA ×2'],
    ['activo,cantidad,fecha_compra|AA,2,2024-03-06|AA,1,2024-03-25|AA,3,2025-01-14', 'AA ×2, AA ×1, AA ×3'],
    ['symbol,quantity,used_quantity|AA,12,0|BB,4,0', 'AA ×12, BB ×4'],
    ['Symbol,Position,Market Value,Delta Dollars|AA  250620P00050000,3,60,-900', 'AA future -900, no-volatility-risk'],
    ['Ticker,Value,Shares,Price,Market Currency|AA,65,10,1000,JPY', 'AA 65, currency-risk-left-out'],
    ['Ticker,Value,Shares,Price|AA,60,10,6|VOD.L,125,100,100', 'AA 60, VOD.L 125'],
  ]);
  asks([
    [
      'As of,1 May|Ticker,Value,Weight|AA,9,100|As of,1 May|Ticker,Value,Weight|BB,9,100',
      { table: 1 },
      'AA 9, other-tables',
    ],
    ['Ticker,Shares,Value|AA,10,|BB,1,6', { priceColumn: 'none' }, 'AA ×10, BB ×1'],
    ['ticker,instrument,notional|AA,Swap,5|BB,Options,6', { exclude: 'options' }, 'AA future 5, positions-left-out'],
    [
      'Ticker,Type,Market Value,Notional,Shares,Price|AA,Equity,50,50,5,10|BB,Forwards,9,9,6000,1',
      { exclude: 'line3' },
      'AA 50, positions-left-out',
    ],
    ['Symbol,Qty,Multiplier|AA,2,|IDX,3,x50', { exclude: 'line3' }, 'AA ×2, positions-left-out'],
    ['Base currency: USD|Ticker,Currency,Value|AA,USD,5|BB,EUR,6', { baseCurrency: 'USD' }, 'AA 5 in USD, BB 6 in EUR'],
    ['symbol,amount,initial|AA,800,9.84|BB,300,54', { quantityColumn: 'amount' }, 'AA ×800, BB ×300'],
    ['Symbol,Value,Weight|AA,$100,40.0%|VOD.L,$120,60.0%', { valueColumn: 'Weight' }, 'AA 0.4, VOD.L 0.6'],
    ['Ticker,Shares,Currency|VOD.L,100,GBP', { priceColumn: 'none' }, 'VOD.L ×100 in GBP'],
    [
      'Name,Currency,Face,Price,Value|AA,USD,1000,104,1040|BB,JPY,90000,113,102400',
      { baseCurrency: 'USD' },
      'AA 1040 in USD, BB 102400 in JPY',
    ],
    [
      'Symbol,Value,Delta Dollars|AA,100,100|AA  250620P00050000,60,0',
      { exclude: 'options' },
      'AA 100, positions-left-out',
    ],
  ]);
});

describe('other files by asset', () => {
  it('gives a book for each date', async () => {
    const days = await readDatedHoldings(
      bytesOf('date,asset,weight|29/02/2024,AA,100|31/01/2024,AA,60|31/01/2024,bb,40'),
      ASSETS,
    );
    expect(days.map(({ date, book }) => [date, book.amounts])).toEqual([
      [
        '2024-01-31',
        [
          { asset: 'AA', amount: 0.6 },
          { asset: 'BB', amount: 0.4 },
        ],
      ],
      ['2024-02-29', [{ asset: 'AA', amount: 1 }]],
    ]);
  });

  it('gives money as shares of its net value', async () =>
    expect((await readWeights(bytesOf('Ticker,Value|AA,30|Cash,10'), ASSETS)).weights).toEqual([['AA', 0.75]]));

  it('gives every column of a table', async () => {
    const { numbers, labels } = await readAssetTable(bytesOf(';Value;Return;Sector|aa;1,5;5%;Oil|BB;;-2%;OIL'), ASSETS);
    expect(Object.fromEntries(numbers)).toEqual({
      Value: [['AA', 1.5]],
      Return: [
        ['AA', 0.05],
        ['BB', -0.02],
      ],
    });
    expect(Object.fromEntries(labels)).toEqual({
      Sector: [
        ['AA', 'Oil'],
        ['BB', 'Oil'],
      ],
    });
    await expect(readAssetTable(bytesOf('asset,beta|AA,1|aa,2'), ASSETS)).rejects.toThrow('more than once');
  });
});

describe('cash apart from the positions', () => {
  const held = 'Open Positions,Header,Currency,Symbol,Quantity,Value|Open Positions,Data,USD,AA,2,90';
  const report = (...rows: string[]): string =>
    `${held}|Cash Report,Header,Currency Summary,Currency,Total,Futures|${rows.map((row) => `Cash Report,Data,${row},0`).join('|')}`;
  const assets = 'Net Assets,Header,Asset Class,Prior Total,Current Long,Current Total|Net Assets,Data,Cash,3,8,7';
  const twoCurrencies = report('Ending Cash,Base Currency Summary,12', 'Ending Cash,USD,-4', 'Ending Cash,CHF,15');
  reads([
    ['Stock value:,90|Total cash:,25||Code,Units,Value (£)|AA,2,90', 'AA 90 in GBP, cash 25 in GBP'],
    ['Total cash:,25||Code,Units,Value|AA,2,90', 'AA 90', { cash: 'none' }],
    ['Symbol,Qty,Mark,Gain|AA,2,45,1||Cash & Sweep Vehicle,$25|Buying power,$50', 'AA ×2 @45, cash 25'],
    ['Account,ToDate,EndingCash|U1,20240131,25|Symbol,Quantity,Value|AA,2,90', 'AA 90, cash 25'],
    [`${assets}|${held}`, 'AA 90 in USD, cash 7 in USD'],
    [
      `${assets}|${report('Starting Cash,USD,3', 'Ending Cash,USD,7', 'Ending Settled Cash,USD,6')}`,
      'AA 90 in USD, cash 7 in USD',
    ],
    [twoCurrencies, 'AA 90 in USD, cash -4 in USD, cash 15 in CHF', { baseCurrency: 'CHF' }],
    ['Total cash:,25||Symbol,Value|AA,90|Cash,25', 'AA 90, cash 25'],
    // What is in doubt is not counted, and warned of.
    [twoCurrencies, 'AA 90 in USD, cash -4 in USD, other-tables'],
    [report('Ending Cash,Base Currency Summary,12'), 'AA 90 in USD, other-tables'],
    [`${held}|Forex Balances,Header,Description,Quantity|Forex Balances,Data,CHF,5`, 'AA 90 in USD, other-tables'],
    ['Total cash:,25|Cash balance:,30||Symbol,Value|AA,90', 'AA 90, other-tables'],
    ['Total cash:,25|Margin balance:,-30||Symbol,Value|AA,90', 'AA 90, cash 25, other-tables'],
    ['Total cash:,25||Symbol,Value|AA,90|Cash,10', 'AA 90, cash 10, other-tables'],
    ['Total cash:,25||Symbol,Weight|AA,60%|BB,40%', 'AA 0.6, BB 0.4, other-tables'],
    ['Total cash:,25||Account,Symbol,Value|X,AA,90|Y,BB,5', 'AA 90, other-tables', { account: 'X' }],
  ]);
});

describe('exports of brokers and funds', () => {
  const platform = 'Instrument,Qty,Trade Price,Mark';
  reads([
    [
      `${platform},Net Liq|AA,,,,$700|ALDER MOTORS,+10,40,50,$500|100 16 OCT 26 55 CALL,+1,1,2,$200|BB,,,,$300|100 16 OCT 26 9 PUT,+1,1,3,$300`,
      'AA 500, positions-left-out',
      { exclude: 'options' },
    ],
    [`${platform},P/L Open|AA,,,,$100|ALDER MOTORS,+10,40,50,$100`, 'AA ×10 @50'],
    [`${platform},Delta,Net Liq|AA,,,,,$200|100 16 OCT 26 55 CALL,+1,1,2,0.4,$200`, 'AA option 200 ×1 *100 Δ0.4'],
    ['Name,Quantity,Value|AA,,50|Unknown Co,3,70', 'AA 50, Unknown Co 70'],
    ['Symbol,Qty,Value|AA,2,90||Symbol,P/L Open,P/L Day,P/L YTD,Value|AA,1,2,3,90|BB,0,0,4,0', 'AA 90'],
    [
      'Symbol,Quantity,Price,Value,Currency,FXRateToBase|AA,2,5,10,EUR,1|BB,3,5,15,USD,0.9',
      'AA 10 in EUR, BB 15 in USD',
    ],
    ['Symbol,Wert,Wert in EUR|AA,USD 110.25,"100,50"', 'AA 100.5 in EUR'],
    ['Symbol,Wert,Wert in EUR|AA,USD 110.25,"100,50"', 'AA 110.25 in USD', { baseCurrency: 'EUR' }],
    ['Ticker,Account Number,Value|AA,7777-7,5|AA,1111-1,3', 'AA 5, AA 3'],
    ['Ticker,Value,MoneyMarketFlag|AA,5,|GOVT1,3,Y|Other payable & receivables,2,', 'AA 5, cash 3, cash 2'],
    ['Symbol,Value|AA,5|BB,3|All Investments,8', 'AA 5, BB 3'],
    ['Symbol,Value|Funds abroad|AA,5|Total funds abroad,8', 'AA 5, total-mismatch'],
    ['Symbol,Value|Plan X|Total balance: $5|AA,5|Plan Y|Total balance: $3|BB,3', 'AA 5 #Plan X, BB 3 #Plan Y'],
    ['Name,Value|Alder (AA),5|Birch Bond Fund (NYSE:BB),3|CC-EQ,1', 'AA 5, BB 3, CC 1'],
    ['Name,Value|BB,1|Alder warrant (AA),5', 'BB 1, Alder warrant (AA) 5'],
    ['Ticker,Name,Value|BB,Birch,1|CC,Cedar,2|AAUP,Daily Bull (AA),5', 'BB 1, CC 2, AAUP 5'],
    ['# mine|symbol:shares:group|AA:600:X|BB:30:Y', 'AA ×600 #X, BB ×30 #Y'],
  ]);
  asks([['Symbol;Value;Cost (SEK);Currency|AA;2400;2000;USD', { ignore: 'Currency' }, 'AA 2400']]);

  asks([['Date,Symbol,Value|45198,AA,5|45199,AA,6', { date: '45199' }, 'AA 6']]);
  reads([['Date,Symbol,Value|45198,AA,5|45199,AA,6', 'AA 6', { date: '2023-09-30' }]]);

  it('takes no class of shares in brackets for a ticker', async () => {
    const { book } = await readHoldings(bytesOf('Name,Value|Birch (A),5|World (ACC),3'), ['A', 'ACC']);
    expect(book.amounts.map(({ asset }) => asset)).toEqual(['Birch (A)', 'World (ACC)']);
  });
});
