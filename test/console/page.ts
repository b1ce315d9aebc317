// Steps that the browser tests share.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { Locator, Page } from 'playwright-core';
import { expect } from 'vitest';
import type { useService } from '../support/service.js';

export const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
export const press = (scope: Page | Locator, name: string) => scope.getByRole('button', { name, exact: true }).click();

/** Runs a job through the API, and answers with its address in the console and its result. */
export async function finishJob(service: ReturnType<typeof useService>, job: object) {
  const { body } = await service.api.post('/v1/jobs').set('prefer', 'wait=100').send(job);
  expect(body, JSON.stringify(body)).toMatchObject({ status: 'succeeded' });
  const result = (await service.api.get(`/v1/jobs/${body.id}/result`)).body;
  return { address: `${service.url}/#/jobs/${body.id}`, result };
}

/** The pixels of a card's chart that are in colour, where axes and text are grey: their number, and where one is. */
function colouredPixels(page: Page, title: string) {
  const canvas = region(page, title).locator('canvas').first();
  return canvas.evaluate((node: HTMLCanvasElement) => {
    const { data, width, height } = node.getContext('2d')!.getImageData(0, 0, node.width, node.height);
    const found: number[] = [];
    for (let i = 0; i < data.length; i += 4)
      if (data[i + 3] > 30 && Math.abs(data[i] - data[i + 2]) > 60) found.push(i / 4);
    const at = found[found.length >> 2];
    return { count: found.length, across: (at % width) / width, down: Math.floor(at / width) / height };
  });
}

export async function expectDrawn(page: Page, title: string): Promise<void> {
  const count = async () => (await colouredPixels(page, title)).count;
  await expect.poll(count, { message: title, timeout: 30_000 }).toBeGreaterThan(50);
}

export async function saved(page: Page, act: () => Promise<void>): Promise<{ name: string; rows: string[][] }> {
  const [download] = await Promise.all([page.waitForEvent('download'), act()]);
  return { name: download.suggestedFilename(), rows: parse(readFileSync(await download.path()), { bom: true }) };
}

export const downloadCsv = async (page: Page, button: string) => (await saved(page, () => press(page, button))).rows;

/** A card's figures by their labels, once it has some. */
export async function figuresOf(card: Locator): Promise<Record<string, string>> {
  await card.locator('dd').first().waitFor();
  const [labels, values] = await Promise.all(['dt', 'dd'].map((tag) => card.locator(tag).allTextContents()));
  return Object.fromEntries(labels.map((label, k) => [label, values[k]]));
}

/** The text of a table's cells, once it is there. */
export async function rowsOf(page: Page, name: string): Promise<string[][]> {
  return page
    .locator(`table[aria-label="${name}"]:visible`)
    .evaluate((table: HTMLTableElement) =>
      [...table.rows].slice(1).map((row) => [...row.cells].map((cell) => cell.textContent)),
    );
}

export async function expectToFitPhone(page: Page): Promise<void> {
  await page.setViewportSize({ width: 390, height: 800 });
  await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth), { timeout: 10_000 }).toBe(390);
}

export const giveFile = (scope: Page | Locator, name: string, text: string) =>
  scope
    .locator('input[type=file]')
    .first()
    .setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });

/** The tooltip at a point of a card's chart, given as shares of its width and height. */
export async function tooltipAt(page: Page, title: string, across: number, down: number): Promise<string> {
  const chart = region(page, title).locator('canvas').first();
  const { width, height } = (await chart.boundingBox())!;
  await chart.hover({ position: { x: across * width, y: down * height } });
  return (await region(page, title).locator('.tip').textContent()) as string;
}

export async function tooltipOfLink(page: Page): Promise<string> {
  const { across, down } = await colouredPixels(page, 'Graph');
  return tooltipAt(page, 'Graph', across, down);
}
