// What the form of a job keeps, and how jobs are told.
import { expect, it } from 'vitest';
import { number } from '../../src/console/format.js';
import { tinyFit } from '../support/service.js';
import { finishJob, giveFile, press, region, rowsOf, saved } from './page.js';
import { csvOf, simulatePrices, type Stage } from './stage.js';

export function jobTests({ service, browser }: Stage): void {
  it('runs jobs on the chosen part of a file of yields, in their own unit, and lists each as it was', async () => {
    const assets = ['Y1', 'Y5', 'Y10'];
    const { dates, levels } = simulatePrices(assets, 120);
    const page = await browser.open(`${service.url}/#/new`);
    await page.clock.install();
    const resultShown = async () => (await service.api.get(`/v1${new URL(page.url()).hash.slice(1)}/result`)).body;
    await giveFile(page, 'yields.csv', csvOf([['date', ...assets], ...levels.map((row, t) => [dates[t], ...row])]));
    await page.getByRole('radio', { name: 'Prices' }).check();
    await page.getByText('How it was read').waitFor();
    for (const title of ['Assets and dates', 'Reading options']) await page.getByText(title).click();
    await page.getByRole('listbox', { name: 'Assets' }).selectOption(['Y1', 'Y10']);
    await page.getByLabel('To', { exact: true }).fill(dates[100]);
    await page.locator('select[name=returns]').selectOption('difference');
    await page.getByRole('radio', { name: 'Backtest' }).check();
    await page.getByRole('button', { name: 'Remove' }).last().click();
    for (const [k, halfLife] of ['2', '30', ''].entries()) {
      const picker = page.locator('.model').nth(k);
      await picker.getByRole('combobox', { name: 'Model' }).selectOption('ewma');
      await picker.getByText('Options').click();
      await picker.getByLabel('Half life').fill(halfLife);
    }
    await page.getByLabel('Window').fill('40');
    await page.getByText('Backtest settings').click();
    await page.getByLabel('Label').fill('trial');
    await page.getByLabel('Max gap').fill('7');
    await page.getByRole('button', { name: 'Run the backtest' }).click({ delay: 100 });

    const league = await rowsOf(page, 'League table');
    const backtest = await resultShown();
    const [best] = backtest.models.toSorted(
      (a: { logScore: number }, b: { logScore: number }) => b.logScore - a.logScore,
    );
    expect([backtest.assets, backtest.lastDate]).toEqual([['Y1', 'Y10'], dates[100]]);
    expect(league[0][5]).toBe(number(best.minVariance.volatility * Math.sqrt(252)));
    expect(await page.locator('main .card p').first().innerText()).toMatch(
      `“${best.label}” did best by log score. Its lead`,
    );
    expect((await saved(page, () => press(page, 'Series CSV'))).name).toMatch(/^trial-backtest-\w{6}-series\.csv$/);

    await page.getByRole('link', { name: 'New job' }).click();
    const stored = page.getByRole('combobox', { name: 'Stored datasets' });
    expect(await stored.locator('option').nth(1).innerText()).toMatch(/^yields.csv: 3 assets/);
    expect(await page.getByLabel('Label').inputValue()).toBe('');
    await page.getByRole('radio', { name: 'Fit' }).check();
    await page.getByRole('combobox', { name: 'Model' }).selectOption('sample');
    await press(page, 'Fit the model');
    await region(page, 'Volatilities').waitFor();
    const { modelId, forecast } = await resultShown();
    await service.api.delete(`/v1/models/${modelId}`).expect(204);
    await page.reload();
    expect((await rowsOf(page, 'Volatilities'))[0][1]).toBe(number(Math.max(...forecast.volatility)));

    await page.getByRole('link', { name: 'Jobs' }).click();
    const part = `2 assets × 100 rows · ${dates[1]} to ${dates[100]}`;
    expect((await rowsOf(page, 'Jobs')).slice(0, 2).map(([job]) => job)).toEqual([
      `Fit: sample · yields.csv${part}`,
      `Backtest · trialewma, half life 2; ewma, half life 30; ewma · ${part}`,
    ]);
    await finishJob(service, { ...tinyFit, label: 'from elsewhere' });
    await page.clock.fastForward(3000);
    await page.getByRole('link', { name: 'from elsewhere' }).waitFor();
  });
}
