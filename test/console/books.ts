// The risk report and the rebalance, on one model. Reference values are the API's answers to the same book as JSON.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { scratchFolder } from '../../harness/processes.js';
import { range } from '../../src/numerics/vector.js';
import { downloadCsv, expectToFitPhone, figuresOf, finishJob, giveFile, press, region, rowsOf, saved } from './page.js';
import { csvOf, simulatePrices, type Stage } from './stage.js';

const STOCKS = range(24).map((j) => `STOCK${String.fromCharCode(65 + j).repeat(3)}`);
const whole = (amount: number) => Math.round(amount).toLocaleString('en-US').replace('-', '−');

export function bookTests({ service, browser }: Stage): void {
  const { dates, slice } = simulatePrices([...STOCKS, 'EURUSD'], 101);
  const ask = async (call: string, request: object) =>
    (await service.api.post(`/v1/models/books/${call}`).send(request).expect(200)).body;
  beforeAll(async () => {
    await finishJob(service, { type: 'fit', alias: 'books', model: { name: 'ewma' }, data: slice(0, 100) });
    await ask('observations', slice(100, 101));
  });

  it('reports on a book of desks and currencies, whatever the reader does meanwhile', async () => {
    const holdings = STOCKS.map((asset, j) => ({
      asset,
      amount: (j === 2 ? -1e5 : 1e5) * (j + 1),
      currency: j === 3 ? 'EUR' : 'USD',
      tags: { Desk: j % 2 ? 'Macro' : 'Core' },
    }));
    const head = ['Ticker', 'Desk', 'Currency', 'Market value'];
    const lines = holdings.map(({ asset, tags, currency, amount }) => [asset, tags.Desk, currency, amount]);
    const path = join(scratchFolder(), 'book.csv');
    writeFileSync(path, csvOf([head, lines[0].with(0, 'STOKAAA'), ...lines.slice(1), ['NOSUCH', 'Core', 'USD', 5]]));
    const page = await browser.open(`${service.url}/#/models/books/risk`);
    await page.locator('input[type=file]').first().setInputFiles(path);
    await page.getByLabel('Base currency').first().fill('USD');
    await page.keyboard.press('Enter');
    await press(page, 'STOCKAAA');
    await press(page, 'Go on');
    const title = `Risk of book.csv in USD as of ${dates[100]}`;
    const book = { holdings, baseCurrency: 'USD' };
    const daily = await ask('risk', book);
    expect(await figuresOf(region(page, title))).toMatchObject({
      'Value at risk, 99%, 1 day': whole(daily.valueAtRisk),
      Long: whole(daily.totals.long),
      Short: '−300,000',
    });
    expect(await region(page, 'Warnings').first().innerText()).toMatch(/leave out 1 line.*NOSUCH/);
    expect((await rowsOf(page, 'Currencies'))[0][2]).toBe(whole(daily.currencies[0].valueAtRiskContribution));

    // The file is saved again, and the button is pressed straight after typing, for longer than an answer takes.
    writeFileSync(path, 'saved again');
    await page.getByLabel('Break down by').selectOption('Desk');
    await region(page, 'Contributions by Desk').waitFor();
    await page.getByLabel('Horizon in days').fill('10');
    const { name, rows } = await saved(page, () =>
      page.getByRole('button', { name: 'Download CSV' }).click({ delay: 300 }),
    );
    const risk = await ask('risk', { ...book, by: ['Desk'], horizon: 10, pastRows: 250 });
    const cell = (type: string, column: string) => rows.find((row) => row[4] === type)?.[rows[0].indexOf(column)];
    expect(name).toBe(`books-${dates[100]}-v2-risk-book-parametric-99-10.csv`);
    expect(
      [cell('book', 'valueAtRisk'), cell('breakdown', 'ownValueAtRisk'), cell('past', 'profit')].map(Number),
    ).toEqual([risk.valueAtRisk, risk.breakdown[0].valueAtRisk, risk.past.profit[0]]);
    expect((await rowsOf(page, 'Scenarios')).map(([, span]) => span)).toEqual(['at once', '1 day', '10 days']);
    expect(await figuresOf(region(page, 'Past breaches'))).toMatchObject({
      'Basel traffic light': risk.past.coverage.trafficLight,
    });
    expect((await rowsOf(page, 'The model’s calibration'))[0].slice(1, 3)).toEqual([
      'too early to say',
      risk.calibration.books[0].bias.toFixed(2),
    ]);

    await page.getByLabel('Split the volatility by').selectOption('The model’s own');
    await page.getByText('Compare with earlier positions').click();
    await giveFile(region(page, 'Change in value at risk'), 'before.csv', csvOf([head, ...lines.slice(5)]));
    const baseline = { holdings: holdings.slice(5), version: 1 };
    const { change, attribution } = await ask('risk', { ...book, horizon: 10, factors: {}, baseline });
    await page.getByText('Against before.csv').waitFor();
    expect(await figuresOf(region(page, 'Change in value at risk'))).toMatchObject({
      'Value at risk before': whole(change.baseline.valueAtRisk),
      'From trades': `+${whole(change.trades)}`,
    });
    expect((await rowsOf(page, 'Factors')).at(-2)?.[2]).toBe(whole(attribution.specific));

    const largest = await rowsOf(page, 'Contributions by asset');
    await press(region(page, 'Contributions by asset'), 'Next');
    expect(await rowsOf(page, 'Contributions by asset')).toHaveLength(4 + 2);
    await page.emulateMedia({ media: 'print' });
    expect(await rowsOf(page, 'Contributions by asset')).toEqual(largest);
    await page.emulateMedia({ media: 'screen' });

    await page.getByRole('link', { name: 'Journal' }).click();
    await region(page, 'Journal').waitFor();
    await page.goBack();
    await page.getByText('Value at risk, 99%, 10 days').waitFor();
    await page.context().setOffline(true);
    await page.getByLabel('Level').selectOption('95%');
    await page.getByText('The service does not answer.').waitFor();
    await page.context().setOffline(false);
    await page.getByText('Value at risk, 95%, 10 days').waitFor();
    expect(await page.getByRole('alert').count()).toBe(0);
    expect(browser.faults.splice(0).filter((fault) => !fault.includes('ERR_INTERNET_DISCONNECTED'))).toEqual([]);

    // The next file is asked the same question, and is not read as the last one was.
    await giveFile(page, 'next.csv', 'Ticker,Market value\nSTOCKAAA,100\nNOSUCH,5');
    expect(await page.getByRole('alert').innerText()).toContain('The model has no "NOSUCH"');
    await press(page, 'Go on');
    await page.getByText('Risk of next.csv').waitFor();
    await page.getByText('Value at risk, 95%, 10 days').waitFor();
  });

  it('rebalances positions into trades that keep the cash and the limits', async () => {
    const held = STOCKS.slice(0, 4);
    const amounts = [6e5, 1e5, 1e5, 1e5];
    const page = await browser.open(`${service.url}/#/models/books/rebalance`);
    await giveFile(
      page,
      'fund.csv',
      csvOf([['Ticker', 'Market value'], ...held.map((name, j) => [name, amounts[j]]), ['Cash', 1e5]]),
    );
    await region(page, 'Trades').waitFor();
    await page.getByLabel('Max turnover').fill('20');
    const [head, ...trades] = await downloadCsv(page, 'Download CSV');
    const current = Object.fromEntries(held.map((name, j) => [name, amounts[j] / 1e6]));
    const request = { assets: held, current, budget: 0.9, longOnly: true, maxTurnover: 0.2 };
    const portfolio = await ask('portfolio', request);
    expect(head).toEqual(['asset', 'side', 'current', 'target', 'trade', 'amount']);
    expect(trades).toHaveLength(portfolio.trades.filter(Boolean).length);
    for (const [asset, , , , , amount] of trades)
      expect(+amount).toBeCloseTo(1e6 * portfolio.trades[held.indexOf(asset)], 1);
    expect((await rowsOf(page, 'Trades')).map((row) => [row[0], row[1], row[5]])).toEqual(
      trades.map(([asset, , , , , amount]) => [asset, +amount < 0 ? 'sell' : 'buy', whole(+amount)]),
    );
    await expectToFitPhone(page);
    await page.getByLabel('Max weight').fill('30');
    await page.keyboard.press('Tab');
    expect(await page.getByRole('alert').innerText()).toContain('“Max turnover”');
    expect(await region(page, 'Trades').count()).toBe(0);
  });
}
