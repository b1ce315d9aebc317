// A file must give the report of the same book sent as JSON.
import { describe, expect, it } from 'vitest';
import { codes, factorRows, fitPrices, pricesEndingAt } from './support.js';

const ASSETS = ['AA', 'BB', 'IDX', 'GBPUSD'];
const rows = factorRows(
  200,
  ASSETS.map(() => [0.01, 0.5]),
);
const fitted = () => fitPrices(ASSETS, pricesEndingAt([50, 200, 4000, 1.25], rows), { name: 'auto' });
const model = await fitted();
const file = (lines: string): Buffer => Buffer.from(lines.replaceAll('|', '\n'));

describe('the risk of a file', () => {
  it('is that of its holdings, in the base currency', async () => {
    const lines =
      'Desk,Symbol,Type,Quantity,Multiplier,Delta,Currency|Core,aa,Stock,100,,,USD|Core,BB,Stock,1000,,,GBp|' +
      'Hedge,AA,Put,2,100,-0.4,USD|Hedge,IDX,Future,-1,5,,USD|Core,GBP,Cash,400,,,GBP';
    const question = { baseCurrency: 'USD', by: ['Desk'] };
    const [core, hedge] = [{ Desk: 'Core' }, { Desk: 'Hedge' }];
    const { valueAtRisk, breakdown, totals } = model.risk({
      ...question,
      holdings: [
        { asset: 'AA', quantity: 100, tags: core },
        { asset: 'BB', quantity: 1000, currency: 'GBp', tags: core },
        { asset: 'AA', type: 'option', quantity: 2, multiplier: 100, delta: -0.4, tags: hedge },
        { asset: 'IDX', type: 'future', quantity: -1, multiplier: 5, tags: hedge },
        { amount: 400, currency: 'GBP', tags: core },
      ],
    });
    const risk = await model.riskOfFile(file(lines), question);
    expect(risk).toMatchObject({ valueAtRisk, breakdown, totals, groups: [{ name: 'Core' }, { name: 'Hedge' }] });
    // 100·50 − 2·100·0.4·50; 1000·200 pence at 1.25; −5·4000; £400.
    expect([...risk.book.amounts.map(({ amount }) => amount), risk.book.cash]).toEqual(
      [1000, 2500, -20_000, 500].map((amount) => expect.closeTo(amount, 6)),
    );
  });

  it.each(['Base currency: USD||#', 'Account Information,Data,Base Currency,USD|#', '#|Reporting currency,USD'])(
    'is in the base currency of %s, unless another is asked for',
    async (layout) => {
      const bytes = file(layout.replace('#', 'Ticker,Shares,Currency|AA,10,|BB,2,GBP'));
      const [stated, asked] = [await model.riskOfFile(bytes), await model.riskOfFile(bytes, { baseCurrency: 'GBP' })];
      // 10·50 dollars and 2·200 pounds, at 1.25.
      expect(stated).toMatchObject({ baseCurrency: 'USD', totals: { net: expect.closeTo(1000, 6) } });
      expect(asked).toMatchObject({ baseCurrency: 'GBP', totals: { net: expect.closeTo(800, 6) } });
    },
  );

  it('takes weights as weights, and gives a baseline the file’s groups', async () => {
    const baseline = { weights: { AA: 0.5, BB: 0.5 } };
    const risk = await model.riskOfFile(file('Ticker,Sector,Weight|AA,Oil,70%|BB,Bank,20%|Cash,,10%'), { baseline });
    const same = model.risk({ weights: { AA: 0.7, BB: 0.2 }, groups: { AA: 'Oil', BB: 'Bank' }, baseline });
    expect(risk.valueAtRisk).toBe(same.valueAtRisk);
    expect(risk.change?.groups?.slice(0, 2)).toEqual(same.change?.groups);
  });

  it('says what became of a name, and what is left out without it', async () => {
    const changed = await fitted();
    changed.changeUniverse({ retire: ['BB'], rename: { IDX: 'INDEX' } });
    const bytes = file('Ticker,Value|AA,60|BB,-30|IDX,10');
    await expect(changed.riskOfFile(bytes)).rejects.toThrow(/"BB" was retired.*renamed "INDEX".*exclude=unknown/);
    const risk = await changed.riskOfFile(bytes, { exclude: 'unknown', names: 'IDX=INDEX' });
    expect([risk.book.leftOut?.shareOfGross, risk.totals.net, codes(risk)[0]]).toEqual([0.3, 70, 'positions-left-out']);
  });

  it('says that a name had ended before the fit', async () => {
    const prices = pricesEndingAt([50, 200, 4000, 1.25], rows).map((row, t) => row.with(1, t > 150 ? NaN : row[1]));
    const ended = await fitPrices(ASSETS, JSON.parse(JSON.stringify(prices)));
    await expect(ended.riskOfFile(file('Ticker,Value|AA,6|BB,3'))).rejects.toThrow(/"BB" was left out of the fit/);
  });

  it('values what is left out at the model’s prices and rates', async () => {
    const bytes = file('Ticker,Shares,Currency|AA,30,USD|BB,2,GBP|ZZ,0,USD');
    const { book, warnings } = await model.riskOfFile(bytes, { baseCurrency: 'USD', exclude: 'BB' });
    // 2·200·1.25 of 30·50 and that.
    expect(book.leftOut?.shareOfGross).toBeCloseTo(0.25, 9);
    expect(warnings[0].message).toContain('25% of the gross');
    const unknown = await model.riskOfFile(file('Ticker,Shares|AA,30|ZZ,5'), { exclude: 'unknown' });
    expect(unknown.book.leftOut?.shareOfGross).toBeNull();
  });

  it('keeps the groups and the unit that release 0.2.0 gave', async () => {
    const risk = await model.riskOfFile(
      file('asset,Sector,value,currency|AA,x,6,GBp|AA,,1,GBp|BB,y,0,GBp|IDX,x,2,GBp'),
    );
    expect(risk.groups?.map(({ name, totals }) => [name, totals.net])).toEqual([
      ['x', 9],
      ['y', 0],
    ]);
  });

  it('counts a small first lot among many', async () => {
    const lots = Array.from({ length: 30 }, (_, k) => `AA,${100 * k + 2}|BB,${100 * k + 3}`);
    expect((await model.riskOfFile(file(`Ticker,Value|${lots.join('|')}`))).lines).toHaveLength(60);
  });

  it('warns of a price that is far from the model’s', async () => {
    const { warnings } = await model.riskOfFile(file('Ticker,Shares,Price|AA,30,51|BB,2,120'));
    expect(warnings).toMatchObject([{ code: 'prices-differ', assets: ['BB'] }]);
  });
});
