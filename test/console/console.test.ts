import type { Locator, Page } from 'playwright-core';
import { describe, expect, it } from 'vitest';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { buildMatrix, toRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';
import { hasRedisServer, useService } from '../support/service.js';
import { bookTests } from './books.js';
import { skipBrowser, useBrowser } from './browser.js';
import { changeTests } from './changes.js';
import { FAMILIES } from './families.js';
import { jobTests } from './jobs.js';
import {
  downloadCsv,
  expectDrawn,
  expectToFitPhone,
  finishJob,
  giveFile,
  press,
  region,
  rowsOf,
  tooltipAt,
  tooltipOfLink,
} from './page.js';

const HOSTILE = ['<img src=x onerror=alert(1)>', '=1+1', '__proto__', '{a|b} {c} "</script>", &amp;'];

async function tabTo(page: Page, target: Locator): Promise<void> {
  await target.waitFor();
  for (let presses = 0; !(await target.evaluate((node) => node === document.activeElement)); presses++) {
    expect(presses).toBeLessThan(30);
    await page.keyboard.press('Tab');
  }
}

describe.skipIf(skipBrowser)('the console', () => {
  const service = useService({ COVARIA_STORE_ENGINE: hasRedisServer ? 'redis-server' : 'wasm' });
  const browser = useBrowser();

  it('fits the example with auto by keyboard alone, and shows the API’s numbers at a lasting address', async () => {
    const page = await browser.open(service.url);
    await tabTo(page, page.getByRole('link', { name: 'Fit a model' }));
    await page.keyboard.press('Enter');
    await tabTo(page, page.getByRole('button', { name: 'Use the example' }));
    await page.keyboard.press('Enter');
    await page.getByText('How it was read').waitFor();
    await tabTo(page, page.getByRole('button', { name: 'Fit the model' }));
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: 'Fit: auto · history.csv' }).waitFor();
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
    const then = await service.api.post(`/v1/models/${modelId}/portfolio`).send({ longOnly: true, version: 1 });
    expect((await downloadCsv(page, 'Download long-only weights as CSV')).slice(1).map(([, w]) => +w)).toEqual(
      then.body.weights,
    );
    await page.reload();
    await page.getByText('is now at version 2, as of 2030-01-02').waitFor();
    expect(await region(page, 'Minimum-variance weights').count()).toBe(0);

    await service.api.delete(`/v1/models/${modelId}`).expect(204);
    await page.reload();
    await page.getByText('The model has expired or was deleted').waitFor();
    await expectDrawn(page, 'Correlation');
  });

  it('runs a desk’s day: a ragged upload, a bad price and its correction, a refit, and a report', async () => {
    const { dates, values } = inlineData(simulateDcc({ rows: 121, assets: 3 }));
    const names = ['<b>A</b>', '=1+1', 'LATE'];
    let prices = [100, 50, 20];
    const lines = values.map((row, t) => {
      prices = prices.map((price, j) => Number((price * Math.exp(row[j])).toFixed(4)));
      return [dates![t], prices[0], prices[1], t < 30 ? '' : prices[2]];
    });
    const csv = (rows: unknown[][]) => [['date', ...names], ...rows].join('\n');
    const today = lines[120];
    const page = await browser.open(`${service.url}/#/new`);
    await giveFile(page, 'history.csv', csv(lines.slice(0, 120)));
    await page.getByRole('radio', { name: 'Prices' }).check();
    expect((await rowsOf(page, 'Assets'))[0]).toEqual(['LATE', '', dates![30], dates![119], '90', '0']);
    await page.getByLabel('Alias').fill('desk');
    await press(page, 'Fit the model');
    await page.getByRole('link', { name: 'Open the model' }).waitFor();
    const { volatility } = (await service.api.get('/v1/models/desk/forecast?periodsPerYear=252')).body;
    expect((await rowsOf(page, 'Volatilities')).find(([name]) => name === 'LATE')?.[2]).toBe(
      `${(100 * volatility[2]).toFixed(2)}%`,
    );

    await page.getByRole('link', { name: 'New job' }).click();
    expect(await page.getByLabel('Alias').inputValue()).toBe('');
    await page.getByLabel('Alias').fill('desk');
    await page.getByText('This name is in use, by a model of 3 assets.').waitFor();

    const version = async () => (await service.api.get('/v1/models/desk')).body.version;
    await page.goto(`${service.url}/#/models/desk/update`);
    await page.getByText('Drop today’s prices here').waitFor();
    await giveFile(page, 'today.csv', csv([today.with(3, prices[2] / 10)]));
    await page.getByText('Some values look wrong.').waitFor();
    expect(await region(page, 'Warnings').innerText()).toContain(`"LATE" at ${today[0]}`);
    expect(await version()).toBe(1);
    await press(page, 'Apply anyway');
    await page.getByText('Suspect rows still weigh').waitFor();
    await page.getByRole('link', { name: 'Models' }).click();
    await page.getByText('1 suspect value').waitFor();
    expect((await rowsOf(page, 'Live models')).find(([name]) => name.startsWith('desk'))?.slice(0, 3)).toEqual([
      'deskhistory.csv · auto · 3 assets',
      expect.stringMatching(`^${today[0]}\\d+ years behind`),
      `1 suspect value, to ${today[0]}`,
    ]);

    await page.goBack();
    await press(page, 'Correct');
    await page.keyboard.type(`${prices[2]}\n`);
    await press(page, 'Apply');
    await page.getByText('The model is at version 3.').waitFor();
    expect(await page.getByText('Suspect rows still weigh').count()).toBe(0);
    await press(page, 'Refit');
    await page.getByRole('link', { name: 'Open the model' }).click();
    await page.getByRole('link', { name: 'Journal' }).click();
    const journal = (await rowsOf(page, 'Journal')).map(([, change]) => change);
    expect(journal).toEqual(
      [/^Refitted/, `→ ${prices[2]}.`, /^Applied 1 row/, 'Fitted to 119 rows.'].map((text) =>
        expect.stringMatching(text),
      ),
    );

    await page.getByRole('link', { name: 'Risk report' }).click();
    await page.getByText('Drop a file of positions').waitFor();
    const book = `Ticker,Sector,Market value\n${names[0]},@Banks,1000000\n${names[1]},@Banks,-400000\nLATE,Oil,500000`;
    await giveFile(page, 'book.csv', book);
    await page.getByLabel('Level').selectOption('95%');
    await page.getByText('Value at risk, 95%, 1 day').waitFor();
    await expectDrawn(page, 'Past breaches');
    await page.getByLabel('Asset', { exact: true }).fill('LATE');
    await page.getByLabel('Move in %').fill('-20');
    await press(page, 'Add the shock');
    await page.getByRole('cell', { name: 'LATE falls 20%' }).waitFor();
    const positions = { [names[0]]: 1e6, [names[1]]: -4e5, LATE: 5e5 };
    const scenarios = [{ label: 'fall', change: { LATE: -0.2 } }];
    const risk = (
      await service.api.post('/v1/models/desk/risk').send({ positions, level: 0.95, scenarios, pastRows: 250 })
    ).body;
    expect(await region(page, `Risk of book.csv as of ${today[0]}`).innerText()).toContain(
      `loses more than ${Math.round(risk.valueAtRisk).toLocaleString('en-US')} over the next day`,
    );
    const [head, ...sheet] = await downloadCsv(page, 'Download CSV');
    const figure = (name: string, column: string) =>
      Number(sheet.find((row) => row[head.indexOf('name')] === name)?.[head.indexOf(column)]);
    const parts = risk.valueAtRiskContributions;
    expect([
      figure('', 'valueAtRisk'),
      figure("'=1+1", 'valueAtRisk'),
      figure("'@Banks", 'valueAtRisk'),
      figure('LATE falls 20%', 'profit'),
      figure(`${today[0]}`, 'valueAtRisk'),
    ]).toEqual([
      risk.valueAtRisk,
      parts[1],
      parts[0] + parts[1],
      risk.scenarios[0].profit,
      risk.past.valueAtRisk.at(-1),
    ]);
    expect(await page.locator('main b').count()).toBe(0);
    await expectToFitPhone(page);
    await page.emulateMedia({ media: 'print' });
    expect(await page.locator(':is(button:not(.legend *), input, select, nav):visible').count()).toBe(0);
  });

  // They are in files of their own, but share this service and browser, which take seconds to start.
  for (const tests of [bookTests, changeTests, jobTests]) tests({ service, browser });

  it('takes a dropped file, lets its ambiguity be settled, and sends the options of the chosen model', async () => {
    const page = await browser.open(`${service.url}/#/new`);
    const csv =
      'date,A,B\n01/02/2020,0.01,0.02\n02/03/2020,-0.02,0.01\n03/04/2020,0.005,-0.03\n04/05/2020,0.01,0.004\n';
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'returns.csv'));
      return transfer;
    }, csv);
    await page.locator('.drop-zone').dispatchEvent('drop', { dataTransfer });
    await page.getByRole('radio', { name: 'Returns' }).check();
    expect(await page.getByRole('alert').innerText()).toContain('“Date order”');
    expect(await page.getByRole('button', { name: 'Fit the model' }).isDisabled()).toBe(true);
    await page.getByLabel('Date order').selectOption('dmy');
    await page.getByText('Every asset has a value in every row.').waitFor();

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

  it('fits over a thousand assets without their matrix, and shows them in few elements', async () => {
    const random = Random.fromSeed(1);
    const market = random.normals(20);
    const values = buildMatrix(20, 1200, (t) => 0.01 * (market[t] + random.normal()));
    const lines = [range(1200).map((j) => `A${j}`), ...toRows(values)].map((line) => line.join());
    const page = await browser.open(`${service.url}/#/new`);
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'wide.csv', mimeType: 'text/csv', buffer: Buffer.from(lines.join('\n')) });
    await page.getByRole('radio', { name: 'Returns' }).check();
    await page.getByText('How it was read').waitFor();
    await press(page, 'Fit the model');
    const asked: string[] = [];
    page.on('request', (request) => asked.push(request.url()));
    await page.getByRole('link', { name: 'Open the model' }).click();
    await page.getByRole('link', { name: 'Overview' }).waitFor();
    await page.getByText('100 of 1,200 assets, evenly spread').waitFor();
    for (const title of ['Correlation', 'Minimum-variance weights']) await expectDrawn(page, title);
    expect(asked.filter((url) => /forecast\?/.test(url) && !/assets=|form=volatility/.test(url))).toEqual([]);
    expect(await page.locator('*').count()).toBeLessThan(500);
    await page.getByLabel('Search Volatilities').fill('a1199');
    expect(await rowsOf(page, 'Volatilities')).toEqual([['A1199', expect.stringMatching(/%$/), '20']]);

    const neighbours = async () => [
      await tooltipAt(page, 'Correlation', 0.5, 0.4),
      await tooltipAt(page, 'Correlation', 0.515, 0.4),
      await tooltipAt(page, 'Correlation', 0.53, 0.4),
    ];
    expect(new Set(await neighbours()).size).toBe(3);
    await page.getByRole('application').focus();
    for (let k = 0; k < 4; k++) await page.keyboard.press('+');
    expect(new Set(await neighbours()).size).toBeLessThan(3);
    await expectToFitPhone(page);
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
    const page = await browser.open(`${service.url}/#/new`);
    await press(page, 'Backtest example');
    await page.getByRole('radio', { name: 'Backtest' }).check();
    for (const place of [3, 0]) await page.getByRole('button', { name: 'Remove' }).nth(place).click();
    await page.getByLabel('Window').fill('1200');
    await press(page, 'Run the backtest');
    for (const title of ['Cumulative log score', 'Portfolio returns', 'Value-at-risk breaches'])
      await expectDrawn(page, title);
    const { models } = (await service.api.get(`/v1${new URL(page.url()).hash.slice(1)}/result`)).body;
    const ranked: { label: string; logScore: number; inConfidenceSet: boolean }[] = models;
    ranked.sort((a, b) => b.logScore - a.logScore);
    const rows = await rowsOf(page, 'League table');
    expect(rows.slice(0, -1).map((row) => row.filter((_, j) => [0, 1, 3].includes(j)))).toEqual(
      ranked.map((entry) => [entry.label, entry.inConfidenceSet ? 'in the set' : 'out', entry.logScore.toFixed(3)]),
    );
    expect(await downloadCsv(page, 'Series CSV')).toHaveLength(1 + 50);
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
      const { address, result } = await finishJob(service, { type: 'fit', data, model });
      await page.goto(address);
      await page.getByRole('heading', { name: `Fit: ${model.name}`, exact: true }).waitFor();
      for (const title of charts) await expectDrawn(page, title);
      if (charts.includes('Graph')) {
        const names = (await tooltipOfLink(page)).split(/Probability|Partial/)[0].split(' – ');
        expect(names.filter((name) => HOSTILE.includes(name))).toHaveLength(2);
      }
      if (model.lambda) {
        const { A } = result.parameters as { A: number[][] };
        await region(page, 'Coefficients').getByRole('application').focus();
        await page.keyboard.press('ArrowRight');
        const shown = await region(page, 'Coefficients').locator('.tip b').innerText();
        expect([A[0][1] !== 0, Number(shown.replace('−', '-'))]).toEqual([true, Number(A[0][1].toPrecision(2))]);
      }
      await page.locator('.loading').first().waitFor({ state: 'detached' });
      expect(await page.getByRole('alert').allTextContents(), model.name).toEqual([]);
    }
  });

  it('renders the API reference under its policy', async () => {
    const page = await browser.open(`${service.url}/docs`);
    await page.locator('#operations-models-measureRisk button').first().click();
    await page.locator('#operations-models-measureRisk').getByText('"expectedShortfall"').first().waitFor();
  });

  describe('with API keys', () => {
    const key = 'a-key-that-is-long-enough-for-the-service';
    const guarded = useService({ COVARIA_API_KEYS: `desk:${key},fund:other-${key}`, COVARIA_WORKERS: 0 });

    it('asks for one, asks again if it is wrong, keeps it out of addresses, and shows one tenant at a time', async () => {
      const page = await browser.open(`${guarded.url}/#/new`);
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
      await page.getByText('Tenant: desk').waitFor();
      await press(page, 'Use the example');
      const stream = page.waitForResponse(/\/events$/);
      await press(page, 'Fit the model');
      expect((await stream).status()).toBe(200);
      await page.reload();
      await page.getByText('Waiting for a worker').waitFor();
      expect(addresses.join()).not.toContain(key);

      // The key is revoked, and the one that is given in its place is another tenant's.
      await page.evaluate(() => sessionStorage.setItem('covaria-api-key', 'revoked'));
      await press(page, 'Cancel the job');
      await page.getByLabel('Key', { exact: true }).fill(`other-${key}`);
      await page.keyboard.press('Enter');
      await page.getByText('Tenant: fund').waitFor();
      expect(await page.getByText('history.csv').count()).toBe(0);
    });
  });
});
