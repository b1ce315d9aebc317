import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { returnsOf, type Dataset } from '../../src/ingest/dataset.js';
import type { ReadOptions } from '../../src/ingest/options.js';
import { readDataset } from '../../src/ingest/read.js';
import { toRows } from '../../src/numerics/matrix.js';

export const fixture = (name: string, folder = 'layouts') =>
  readFileSync(new URL(`../fixtures/${folder}/${name}`, import.meta.url));

export const read = (content: string | Uint8Array, options: ReadOptions = {}) =>
  readDataset(Buffer.from(content), { kind: 'prices', ...options });

export const tableOf = ({ table }: Dataset) => ({ ...table, values: toRows(table.values) });

export const readTable = async (content: string | Uint8Array, options?: ReadOptions) =>
  tableOf(await read(content, options));

export function returnRows(dataset: Dataset) {
  return toRows(returnsOf(dataset).values);
}

/** clean.csv, split without the reader. */
const [header, ...rows] = fixture('clean.csv')
  .toString()
  .trim()
  .split('\n')
  .map((line) => line.split(','));
export const clean = {
  assets: header.slice(1),
  dates: rows.map(([date]) => date),
  values: rows.map((row) => row.slice(1).map(Number)),
};

export async function expectRefusal(reading: Promise<unknown>, code: string, message: RegExp) {
  await expect(reading).rejects.toMatchObject({ name: 'CovariaError', code, message: expect.stringMatching(message) });
}
