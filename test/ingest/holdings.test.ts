// Positions files. Each expected book is read off its file by eye.
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import type { HoldingsOptions } from '../../src/ingest/holdings/options.js';
import { readHoldings } from '../../src/ingest/holdings/read.js';
import { locateAssets } from '../../src/ingest/by-name.js';

const ASSETS = ['AA', 'BB', 'CC', 'Müller', '7203', '__proto__'];
const bytesOf = (lines: string): Buffer => Buffer.from(`${lines.replaceAll('|', '\n')}\n`);

async function read(file: string | Uint8Array, options: HoldingsOptions = {}, assets: string[] = ASSETS) {
  const { book, warnings } = await readHoldings(typeof file === 'string' ? bytesOf(file) : file, assets, options);
  const held = book.amounts.map(({ asset, amount, group }) => [asset, amount, group ?? []].flat().join(' '));
  const text = [book.kind, ...held, ...(book.cash ? [`cash ${book.cash}`] : []), ...warnings.map(({ code }) => code)];
  return { text: text.join(', '), notes: book.notes.join(' ') };
}

describe('a positions file', () => {
  it.each([
    ['Ticker,Value|AA,100|BB,-50|AA,25', 'positions, AA 125, BB -50'],
    [
      'Name,ISIN,Symbol,Qty,Price,Cost basis,Market value,% of account|A Inc,US1,AA,5,20,90,100,100%',
      'positions, AA 100',
    ],
    ['asset,Value|AA,"$250,000"|BB,"($1,000)"', 'positions, AA 250000, BB -1000'],
    ['asset,Value|AA,-9999|BB,-999|__proto__,1', 'positions, AA -9999, BB -999, __proto__ 1'],
    ['Titel;Branche;Kurswert|AA;Bank;1.000,50 €|BB;Öl;200,00- €', 'positions, AA 1000.5 Bank, BB -200 Öl'],
    ['AA,$10,Tech|BB,$20,Oil', 'positions, AA 10 Tech, BB 20 Oil'],
    ['Code,Exposure|7203,500|AA,300', 'positions, 7203 500, AA 300'],
    ['Account:,12345|As of,2024-01-31||Ticker,Value|AA,10|Ticker,Value|BB,5||Not advice', 'positions, AA 10, BB 5'],
    ['asset,Shares,Price|AA,10,2.5', 'positions, AA 25'],
    ['asset,Qty,value|AA,-1,10', 'positions, AA -10'],
    ['asset,Desk,value|AA,x,1|AA,y,2', 'positions, AA 3'],
    [',weight|AA,0.6|BB,0.4', 'weights, AA 0.6, BB 0.4'],
    ['AA,0.6|BB,0.4', 'weights, AA 0.6, BB 0.4'],
    ['AA,BB|0.6,0.4', 'weights, AA 0.6, BB 0.4'],
    ['asset,weight|AA,60|BB,30|Cash,10', 'weights, AA 0.6, BB 0.3, cash 0.1'],
    ['asset,weight|AA,2%|BB,(1%)', 'weights, AA 0.02, BB -0.01'],
    ['asset,Weight (%)|AA,20|BB,-20', 'weights, AA 0.2, BB -0.2'],
    ['asset,weight|AA,1.3|BB,-0.3', 'weights, AA 1.3, BB -0.3'],
    ['asset,L/S,value|AA,L,10|BB,S,20|CC,S,-5', 'positions, AA 10, BB -20, CC -5'],
    ['asset,value|Short-term bonds,|AA,10|Short equities,|BB,20', 'positions, AA 10, BB -20'],
    ['asset,Book,value|AA,Long equity,10|BB,Short equity,20', 'positions, AA 10, BB -20'],
    ['asset,Type,value|AA,Long,10|BB,Short,20', 'positions, AA 10, BB -20'],
    ['asset,Long MV,Short MV|AA,10,|BB,,20|CC,5,-2', 'positions, AA 10, BB -20, CC 3'],
    ['asset,value|Longs,|AA,10|Shorts,|BB,20|Total shorts,20|Cash,7', 'positions, AA 10, BB -20, cash 7'],
    ['asset,value|AA,10|USD Cash,5|Cash & equivalents,-2|Total,13', 'positions, AA 10, cash 3'],
    [
      'asset,sector,value|AA,Oil,10|BB,Oil,5|Oil total,,15|CC,Gas,7|Total Gas,,7|,,22',
      'positions, AA 10 Oil, BB 5 Oil, CC 7 Gas',
    ],
    ['asset,value|Total,30|AA,10.4|BB,19.3', 'positions, AA 10.4, BB 19.3, total-mismatch'],
    ['asset,value|AA,1000|BB,-400|Net,600|Gross exposure,1400', 'positions, AA 1000, BB -400'],
    ['asset,value|AA,10|Total SA,10|Cash Converters,3', 'positions, AA 10, Total SA 10, Cash Converters 3'],
    ['asset,Type,value|AA,Cash,10|ZZ,Cash,5|YY,Cash,0', 'positions, AA 10, ZZ 5'],
    ['[{"symbol": "AA", "marketValue": 10.5}, {"symbol": "BB", "marketValue": -2}]', 'positions, AA 10.5, BB -2'],
  ])('%s', async (file, expected) => expect((await read(file)).text).toBe(expected));

  it.each<[string, string, HoldingsOptions, string]>([
    ['asset,Position,Price|AA,10,2.5', 'quantityColumn=Position', { quantityColumn: 'Position' }, 'positions, AA 25'],
    ['asset,Position|AA,10', 'kind=positions', { kind: 'positions' }, 'positions, AA 10'],
    ['AA,100|BB,200', 'kind=positions', { kind: 'positions' }, 'positions, AA 100, BB 200'],
    ['asset,Value,Exposure|AA,1,2', 'valueColumn=Exposure', { valueColumn: 'Exposure' }, 'positions, AA 2'],
    ['asset,weight|AA,3|BB,-2.5', 'unit=percent', { unit: 'percent' }, 'weights, AA 0.03, BB -0.025'],
    ['asset;value|AA;1,000', 'decimal=point', { decimal: 'point' }, 'positions, AA 1000'],
    ['asset,value|Shorts,|AA,-1|Funds,|BB,2', 'sideColumn=none', { sideColumn: 'none' }, 'positions, AA -1, BB 2'],
    [
      'asset,value|Shorts,|AA,-1|Total shorts,-1|BB,2',
      'sideColumn=none',
      { sideColumn: 'none' },
      'positions, AA -1, BB 2',
    ],
    ['asset,X,value|AA,L,1|BB,S,2', 'sideColumn=X', { sideColumn: 'X' }, 'positions, AA 1, BB -2'],
    ['asset,Ccy,value|AA,USD,1|BB,JPY,2', 'ignore=Ccy', { ignore: 'Ccy' }, 'positions, AA 1, BB 2'],
    ['Day,asset,value|2024-01-02,AA,1|2024-01-03,AA,2', 'ignore=Day', { ignore: 'Day' }, 'positions, AA 3'],
  ])('asks about %s', async (file, advice, options, expected) => {
    await expect(read(file)).rejects.toMatchObject({
      code: expect.stringMatching(/^ambiguous-/),
      message: expect.stringContaining(advice),
    });
    expect((await read(file, options)).text).toBe(expected);
  });

  it.each([
    ['asset,value|AA,10|BB,', '"BB" in line 3 has no amount'],
    ['asset,value|AA,10|ZZ,#N/A|BB,1', '"ZZ" in line 3 has the amount "#N/A"'],
    ['asset,value|AA,10|BB,3|,7', 'line 4 has an amount and no name'],
    ['asset,value|AA,1,500|BB,3', 'more fields in line 2'],
    ['asset,value|AA,$10|BB,€3', 'baseCurrency=USD'],
    ['asset,side,value|AA,long,-10', 'is long, and its amount is negative'],
    ['asset,weight|AA,10%|BB,0.3', 'lacks the percent sign'],
    ['asset,value|Cash,10', 'no position that carries risk'],
  ])('refuses %s', (file, fault) => expect(read(file)).rejects.toThrow(fault));

  it('tells cash from an asset called CASH only when told', async () => {
    const file = 'asset,value|AA,1|CASH,2|EUR,4';
    await expect(read(file, {}, ['AA', 'CASH'])).rejects.toThrow('cash=none');
    expect((await read(file, { cash: 'none' }, ['AA', 'CASH'])).text).toBe('positions, AA 1, CASH 2, EUR 4');
    expect((await read(file, { cash: 'CASH,EUR' }, ['AA', 'CASH'])).text).toBe('positions, AA 1, cash 6');
  });

  it('says what it left out', async () => {
    const { notes } = await read('asset,value|Banks,|AA,1|AA,2|Cash,4|Total,7');
    for (const part of ['without an amount: "Banks"', '1 total: "Total"', 'cash: "Cash"', '"AA" were summed'])
      expect(notes).toContain(part);
  });

  it('is read in other encodings, and from a workbook', async () => {
    const text = 'Name\tWert\r\nMüller\t12,5\r\n';
    for (const encoding of ['utf-16', 'windows-1252'])
      expect((await read(iconv.encode(text, encoding))).text).toBe('positions, Müller 12.5');
    const rows = [
      ['Code', 'Weight %'],
      [7203, 0.75],
      ['AA', 0.25],
    ];
    const workbook = await writeWorkbook(rows.map((row) => row.map((value) => ({ value })))).toBuffer();
    expect((await read(workbook)).text).toBe('weights, 7203 0.75, AA 0.25');
  });
});

describe('an unknown name', () => {
  const assets = ['AAPL', 'MSFT', 'BRK-B', 'VOD.L', 'XOM'];
  it.each([
    ['APPL', 'AAPL'],
    ['MFST', 'MSFT'],
    ['brk.b', 'BRK-B'],
    ['VOD', 'VOD.L'],
    ['XOM US Equity', 'XOM'],
  ])('%s is nearest to %s', (name, nearest) =>
    expect(() => locateAssets([name], assets)).toThrow(`Did you mean "${nearest}" for "${name}"?`),
  );
  it('that is near to none gets the model’s names', () =>
    expect(() => locateAssets(['GOLD'], assets)).toThrow('It has "AAPL"'));
});
