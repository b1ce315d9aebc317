// The Update tab beyond a plain day, on one model.
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';
import { tinyFit } from '../support/service.js';
import { expectToFitPhone, finishJob, giveFile, press, region, rowsOf } from './page.js';
import { csvOf, simulatePrices, type Stage } from './stage.js';

async function openEdit(page: Page, title: string) {
  await page.getByText(title, { exact: true }).click();
  return page.getByRole('group', { name: title });
}

export function changeTests({ service, browser }: Stage): void {
  const assets = ['BANK', 'OIL', 'CHIPS'];
  const { dates, levels, slice } = simulatePrices(assets, 143);
  const model = async (name = 'live') => (await service.api.get(`/v1/models/${name}`)).body;
  const observe = (request: object) => service.api.post('/v1/models/live/observations').send(request).expect(200);
  const atVersion = (page: Page, version: number) => page.getByText(`The model is at version ${version}.`).waitFor();

  it('settles suspect values, renames, retires and keeps the calendar, and previews each', async () => {
    await finishJob(service, { type: 'fit', alias: 'live', data: slice(0, 100) });
    await observe(slice(100, 140));
    // BANK splits 4 for 1, and a day later OIL really loses 40%.
    const raw = (t: number) => [levels[t][0] / 4, levels[t][1] * (t > 140 ? 0.6 : 1), levels[t][2]];
    await observe({ ...slice(140, 142), values: [raw(140), raw(141)] });
    const page = await browser.open(service.url);
    await page.getByText(`2 suspect values, to ${dates[141]}`).waitFor();
    await page.goto(`${service.url}/#/models/live/update`);
    const suspects = region(page, 'Suspect values');
    await press(suspects.getByRole('row', { name: 'BANK' }), 'A split');
    await page.keyboard.type('4\n');
    await page.getByText(`BANK at ${dates[140]}: a split of 4 for 1.`).waitFor();
    await press(page, 'Apply');
    await atVersion(page, 4);
    await suspects.getByRole('row', { name: 'BANK' }).waitFor({ state: 'detached' });
    await press(suspects, 'It is real');
    await press(page, 'Apply');
    await suspects.getByText('None is left.').waitFor();

    const renaming = await openEdit(page, 'Rename an asset');
    await renaming.getByLabel('Asset').fill('OIL');
    await renaming.getByLabel('New name').fill('ENERGY');
    await press(renaming, 'Preview');
    await press(renaming, 'Apply');
    await atVersion(page, 6);
    await (await openEdit(page, 'Retire an asset')).getByLabel('Asset').fill('CHIPS');
    await page.keyboard.press('Enter');
    await page.getByText('CHIPS will leave').waitFor();
    expect((await model()).assets).toEqual(['BANK', 'ENERGY', 'CHIPS']);
    await press(page, 'Retire CHIPS');
    await atVersion(page, 7);

    const calendar = await openEdit(page, 'Calendar of events');
    await giveFile(calendar, 'events.csv', `date,asset,kind\n${dates[142]},BANK,earnings\n2040-01-03,ENERGY,earnings`);
    await press(calendar, 'Apply');
    await press(calendar.getByRole('row', { name: 'ENERGY' }), 'Remove');
    await press(calendar, 'Apply');
    await calendar.getByText('It holds 1 event').waitFor();
    expect((await service.api.get('/v1/models/live/events')).body.events).toEqual([
      { date: dates[142], asset: 'BANK', kind: 'earnings' },
    ]);

    const withNew = (name: string) =>
      csvOf([
        ['date', 'BANK', 'ENERGY', name],
        [dates[142], ...raw(142)],
      ]);
    await giveFile(page, 'today.csv', withNew('NEW'));
    await page.getByLabel('Unknown assets').selectOption('Add them');
    await page.getByText('NEW added').waitFor();
    await giveFile(page, 'other.csv', withNew('TYPO'));
    expect(await page.getByRole('alert').innerText()).toContain('"TYPO"');

    const { values, ...known } = slice(80, 140);
    const nudged = values.map(([bank, oil], t) => [bank + 0.01 * (t + 1), oil + 0.01 * (t + 1)]);
    await observe({ ...known, assets: ['BANK', 'ENERGY'], values: nudged, revise: true, missing: 'allow' });
    await page.getByRole('link', { name: 'Journal' }).click();
    await expectToFitPhone(page);
    const journal = (await rowsOf(page, 'Journal')).map(([, change]) => change);
    expect(journal.slice(0, 7)).toEqual(
      [
        /Only the first 100 corrected values/,
        /lost 1/,
        /gained 2 events/,
        /Retired CHIPS/,
        /OIL → ENERGY/,
        /confirmed as real/,
        /a split of 4/,
      ].map((text) => expect.stringMatching(text)),
    );
    expect(await page.getByRole('cell', { name: dates[139], exact: true }).isVisible()).toBe(true);
  });

  it('changes no model that has lost its alias or its dates, and deletes one only when asked twice', async () => {
    const fit = { type: 'fit', alias: 'stale', model: { name: 'ewma' }, data: slice(0, 100) };
    const { modelId } = (await finishJob(service, fit)).result;
    await service.api.post('/v1/models/stale/observations').send(slice(100, 101)).expect(200);
    const page = await browser.open(`${service.url}/#/models/stale/update`);
    const correction = await openEdit(page, 'Correct a row');
    expect(await correction.getByLabel('Date').getAttribute('type')).toBe('date');
    await correction.getByLabel('Asset').fill('OIL');
    await correction.getByLabel('Right value').fill(`${levels[100][1] + 0.01}`);
    await press(correction, 'Preview');
    await correction.getByRole('button', { name: 'Apply' }).waitFor();
    await finishJob(service, { ...tinyFit, alias: 'stale' });
    await press(correction, 'Apply');
    expect(await page.getByRole('alert').innerText()).toContain('taken over the name stale, so nothing was done');
    expect([(await model(modelId)).version, (await model('stale')).version]).toEqual([2, 1]);

    await page.goto(`${service.url}/#/models/${modelId}/update`);
    await page.getByRole('heading', { name: 'ewma …' }).waitFor();
    await (await openEdit(page, 'Correct a row')).getByLabel('Asset').fill('OIL');
    await service.api
      .post(`/v1/models/${modelId}/observations`)
      .send({ values: [[0.01, 0, -0.01]] })
      .expect(200);
    await correction.getByLabel('Right value').fill('100');
    await press(correction, 'Preview');
    expect(await page.getByRole('alert').innerText()).toContain('undated');

    await page.goto(`${service.url}/#/models/stale/update`);
    await page.getByText('The rows are undated').waitFor();
    await press(await openEdit(page, 'Delete the model'), 'Preview');
    await page.getByText('This cannot be undone.').waitFor();
    await service.api.get('/v1/models/stale').expect(200);
    await press(page, 'Delete stale');
    await page.getByRole('heading', { name: 'Models', exact: true }).waitFor();
    await service.api.get('/v1/models/stale').expect(404);
  });
}
