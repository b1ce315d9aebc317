import type { Locator, Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { buildMatrix, toRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';
import { useService } from '../support/service.js';
import { skipBrowser, useBrowser } from './browser.js';
import { FAMILIES } from './families.js';
import { downloadCsv, expectDrawn, finishJob, press, region, tooltipAt, tooltipOfLink } from './page.js';

const HOSTILE = ['<img src=x onerror=alert(1)>', '=1+1', '__proto__', '{a|b} {c} "</script>", &amp;'];

async function tabTo(page: Page, target: Locator): Promise<void> {
  await target.waitFor();
  for (let presses = 0; !(await target.evaluate((node) => node === document.activeElement)); presses++) {
    expect(presses).toBeLessThan(30);
    await page.keyboard.press('Tab');
  }
}

describe.skipIf(skipBrowser)('the console', () => {
  const service = useService();
  const browser = useBrowser();

  it('fits the example with auto by keyboard alone, and shows the API’s numbers at a lasting address', async () => {
    const page = await browser.open(service.url);
    await tabTo(page, page.getByRole('button', { name: 'Use the example' }));
    await page.keyboard.press('Enter');
    await page.getByText('How it was read').waitFor();
    await tabTo(page, page.getByRole('button', { name: 'Fit the model' }));
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: 'Fit: auto' }).waitFor();
    await page.reload();
    for (const title of [
      'Correlation',
      'Minimum-variance weights',
      'Volatility paths',
      'Blend weights',
      'Blend weights through time',
    ])
      await expectDrawn(page, title);

    const { assets, forecast, modelId } = (await service.api.get(`/v1${new URL(page.url()).hash.slice(1)}/result`))
      .body;
    const [head, ...rows] = await downloadCsv(page, 'Download covariance as CSV');
    expect(head.slice(1)).toEqual(assets);
    expect(rows.map((row) => row.slice(1).map(Number))).toEqual(forecast.covariance);
    const { weights } = (await service.api.post(`/v1/models/${modelId}/portfolio`).send({})).body;
    expect((await downloadCsv(page, 'Download weights as CSV')).slice(1).map(([, weight]) => +weight)).toEqual(weights);

    const { correlation } = (await service.api.get(`/v1/models/${modelId}/forecast?matrix=correlation`)).body;
    await page.getByRole('button', { name: 'Download correlation as CSV' }).focus();
    for (const key of ['Tab', 'ArrowDown', 'ArrowDown', 'ArrowRight']) await page.keyboard.press(key);
    const reading = await region(page, 'Correlation').getByRole('status').innerText();
    const [, row, column, value] = /^(\S+) × (\S+)\s+Correlation\s+(\S+)$/.exec(reading)!;
    expect(row).not.toBe(column);
    expect(value).toBe(correlation[assets.indexOf(row)][assets.indexOf(column)].toFixed(2));

    await service.api
      .post(`/v1/models/${modelId}/observations`)
      .send({ dates: ['2030-01-02'], values: [assets.map(() => 0.01)] })
      .expect(200);
    await page.getByRole('radio', { name: 'Long only' }).check();
    await page.getByText('These weights are of version 2, as of 2030-01-02').waitFor();

    await service.api.delete(`/v1/models/${modelId}`).expect(204);
    await page.reload();
    await page.getByText('Only the forecast’s volatilities are drawn.').waitFor();
    await expectDrawn(page, 'Volatility paths');
  });

  it('takes a dropped file, lets its ambiguity be settled, and sends the options of the chosen model', async () => {
    const page = await browser.open(service.url);
    const csv =
      'date,A,B\n01/02/2020,0.01,0.02\n02/03/2020,-0.02,0.01\n03/04/2020,0.005,-0.03\n04/05/2020,0.01,0.004\n';
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'returns.csv'));
      return transfer;
    }, csv);
    await page.locator('.drop-zone').dispatchEvent('drop', { dataTransfer });
    await page.getByRole('radio', { name: 'Returns' }).check();
    expect(await page.getByRole('alert').innerText()).toContain('dateOrder');
    expect(await page.getByRole('button', { name: 'Fit the model' }).isDisabled()).toBe(true);
    await page.getByLabel('Date order').selectOption('dmy');
    await page.getByText('2020-05-04', { exact: true }).waitFor();

    const model = page.getByRole('combobox', { name: 'Model' });
    const { items } = (await service.api.get('/v1/estimators')).body;
    expect(await model.locator('option').allTextContents()).toEqual(items.map(({ name }: { name: string }) => name));
    await model.selectOption('dcc');
    await press(page, 'Fit the model');
    expect(await page.getByRole('alert').innerText()).toMatch(/dcc needs at least/);
    await model.selectOption('ewma');
    await page.getByLabel('Half life').fill('42');
    await press(page, 'Fit the model');
    expect(await region(page, 'Model').innerText()).toMatch(/Half life\s+42/);
  });

  it('fits over a thousand assets without their matrix, and draws the correlations of some', async () => {
    const random = Random.fromSeed(1);
    const market = random.normals(20);
    const values = buildMatrix(20, 1200, (t) => 0.01 * (market[t] + random.normal()));
    const lines = [range(1200).map((j) => `A${j}`), ...toRows(values)].map((line) => line.join());
    const page = await browser.open(service.url);
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'wide.csv', mimeType: 'text/csv', buffer: Buffer.from(lines.join('\n')) });
    await page.getByRole('radio', { name: 'Returns' }).check();
    await page.getByText('How it was read').waitFor();
    await press(page, 'Fit the model');
    await page.getByText('100 of 1,200 assets, evenly spread, from the model as it stands now.').waitFor();
    for (const title of ['Correlation', 'Minimum-variance weights']) await expectDrawn(page, title);
  });

  it('shows progress through a broken stream, cancels, and lists the job', async () => {
    const data = inlineData(simulateDcc({ rows: 4000, assets: 5 }));
    const job = { type: 'backtest', data, models: [{ name: 'dcc' }], window: 1000, refitEvery: 1 };
    const { id } = (await service.api.post('/v1/jobs').send(job).expect(202)).body;
    const page = await browser.open(service.url);
    await page.route('**/events', (route) => route.fulfill({ body: '' }));
    await page.goto(`${service.url}/#/jobs/${id}`);
    await page.getByText('Reconnecting').waitFor();
    await page.unroute('**/events');
    await page.waitForFunction(() => (document.querySelector('progress')?.value ?? 0) > 0);
    await press(page, 'Cancel the job');
    await page.getByText('The job was cancelled.').waitFor();
    expect((await service.api.get(`/v1/jobs/${id}`)).body.status).toBe('cancelled');
    await page.getByRole('link', { name: 'Jobs' }).click();
    expect(await page.locator(`tr:has(a[href$="${id}"])`).innerText()).toContain('cancelled');
    await page.goto(`${service.url}/#/jobs/job_gone`);
    expect(await page.getByRole('alert').innerText()).toBe((await service.api.get('/v1/jobs/job_gone')).body.detail);
  });

  it('runs a backtest from the form, and ranks the models as the API scored them', async () => {
    const page = await browser.open(service.url);
    await press(page, 'Use the example');
    await page.getByRole('radio', { name: 'Backtest' }).check();
    await page.getByRole('button', { name: 'Remove' }).first().click();
    await page.getByLabel('Window').fill('1050');
    await press(page, 'Run the backtest');
    for (const title of ['Cumulative log score', 'Portfolio returns', 'Value-at-risk breaches'])
      await expectDrawn(page, title);
    const { models } = (await service.api.get(`/v1${new URL(page.url()).hash.slice(1)}/result`)).body;
    const ranked: { label: string; logScore: number; inConfidenceSet: boolean }[] = models;
    ranked.sort((a, b) => b.logScore - a.logScore);
    const rows = await region(page, 'League table').locator('tbody tr').allInnerTexts();
    expect(rows.slice(0, -1).map((row) => row.split('\t').filter((_, j) => [0, 1, 3].includes(j)))).toEqual(
      ranked.map((entry) => [entry.label, entry.inConfidenceSet ? 'in the set' : 'out', entry.logScore.toFixed(3)]),
    );
    expect(await downloadCsv(page, 'Series CSV')).toHaveLength(1 + 200);
  });

  it('shows hostile names as text in tooltips, legends and downloads, and refuses markup', async () => {
    const data = { ...inlineData(simulateDcc({ rows: 200, assets: 4 })), assets: HOSTILE };
    const page = await browser.open((await finishJob(service, { type: 'fit', data, model: { name: 'ewma' } })).address);
    await expectDrawn(page, 'Volatility paths');
    expect(await page.locator('.legend button').allTextContents()).toEqual(HOSTILE);
    const paths = await tooltipAt(page, 'Volatility paths', 0.5, 0.5);
    for (const name of HOSTILE) expect(paths).toContain(name);
    const bar = await tooltipAt(page, 'Minimum-variance weights', 0.7, 0.1);
    expect(HOSTILE).toContain(bar.split('Weight')[0]);
    const cell = await tooltipAt(page, 'Correlation', 0.9, 0.1);
    for (const name of cell.split('Correlation')[0].split(' × ')) expect(HOSTILE).toContain(name);
    expect(await page.locator('main img').count()).toBe(0);
    const [head] = await downloadCsv(page, 'Download covariance as CSV');
    expect(head.slice(1)).toEqual(HOSTILE.with(1, "'=1+1"));

    expect(browser.faults).toEqual([]);
    await expect(page.evaluate(() => (document.body.innerHTML = '<b>markup</b>'))).rejects.toThrow(/TrustedHTML/);
    await expect.poll(() => browser.faults.splice(0).join()).toMatch(/TrustedHTML/);
    const policy = (await service.api.get('/')).headers['content-security-policy'];
    expect(policy).toContain("default-src 'none'");
    expect(policy).not.toMatch(/unsafe|https?:|\*/);
  });

  it('draws each family’s own charts', async () => {
    const data = { ...inlineData(simulateDcc({ rows: 250, assets: 4 })), assets: HOSTILE };
    const page = await browser.open(service.url);
    for (const { model, charts } of FAMILIES) {
      await page.goto((await finishJob(service, { type: 'fit', data, model })).address);
      await page.getByRole('heading', { name: `Fit: ${model.name}`, exact: true }).waitFor();
      for (const title of charts) await expectDrawn(page, title);
      if (charts.includes('Graph')) {
        const names = (await tooltipOfLink(page)).split(/Probability|Partial/)[0].split(' – ');
        expect(names.filter((name) => HOSTILE.includes(name))).toHaveLength(2);
      }
      await page.locator('.loading').first().waitFor({ state: 'detached' });
      expect(await page.getByRole('alert').allTextContents(), model.name).toEqual([]);
    }
  });

  it('draws 452 assets in few elements, zooms their heat map, and fits a narrow window', async () => {
    const data = inlineData(simulateDcc({ rows: 40, assets: 452 }));
    const page = await browser.open((await finishJob(service, { type: 'fit', data, model: { name: 'oas' } })).address);
    for (const title of ['Correlation', 'Minimum-variance weights']) await expectDrawn(page, title);
    expect(await page.locator('*').count()).toBeLessThan(500);
    const neighbours = async () => [
      await tooltipAt(page, 'Correlation', 0.5, 0.4),
      await tooltipAt(page, 'Correlation', 0.51, 0.4),
    ];
    expect(new Set(await neighbours()).size).toBe(2);
    for (let k = 0; k < 6; k++) await page.getByRole('application').press('+');
    const [first, second] = await neighbours();
    expect(second).toBe(first);
    await page.setViewportSize({ width: 390, height: 800 });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth), { timeout: 10_000 }).toBe(390);
  });

  it('renders the API reference under its policy', async () => {
    const page = await browser.open(`${service.url}/docs`);
    await page.getByText('Measure a portfolio’s risk').click();
    await page.getByText('"expectedShortfall"').first().waitFor();
  });

  describe('with API keys', () => {
    const key = 'a-key-that-is-long-enough-for-the-service';
    const guarded = useService({ COVARIA_API_KEYS: `desk:${key}` });

    it('asks for one, asks again if it is wrong, and keeps it out of addresses', async () => {
      const page = await browser.open(guarded.url);
      const addresses: string[] = [];
      page.on('request', (request) => addresses.push(request.url()));
      for (const [reason, answer] of [
        ['needs an API key', 'wrong'],
        ['refused that key', key],
      ]) {
        await page.getByText(reason).waitFor();
        await page.keyboard.insertText(answer);
        await page.keyboard.press('Enter');
      }
      await press(page, 'Use the example');
      await page.getByRole('combobox', { name: 'Model' }).selectOption('dcc');
      await press(page, 'Fit the model');
      await expectDrawn(page, 'Volatility paths');
      await page.reload();
      await expectDrawn(page, 'Correlation');
      expect(addresses.join()).not.toContain(key);
    });
  });
});
