import { parse } from 'csv-parse/sync';
import { CovariaError, listNames } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import { validate } from '../core/validate.js';
import { buildMatrix } from '../numerics/matrix.js';
import { buildDataset, datasetFromInline } from './build.js';
import type { Dataset } from './dataset.js';
import { canonicalDate } from './dates.js';
import { inlineDataSchema, meaningSchema, type ReadOptions } from './options.js';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function unreadable(detail: string): never {
  throw new CovariaError('unreadable-file', detail);
}

function readCsv(bytes: Uint8Array, options: ReadOptions): Dataset {
  const meaning = validate(meaningSchema, options);
  let records: string[][];
  try {
    records = parse(Buffer.from(bytes), { bom: true, trim: true, skip_empty_lines: true });
  } catch (error) {
    unreadable(`The file is not CSV: ${(error as Error).message}`);
  }
  const [header, ...rows] = records;
  if (rows.length === 0) unreadable('The file needs a header of asset names, and rows of values.');
  const first = canonicalDate(rows[0][0]) === null ? 0 : 1;
  const assets = header.slice(first);
  const dates = first
    ? rows.map(([text], t) => canonicalDate(text) ?? unreadable(`Row ${t + 1} has no ISO date.`))
    : null;
  const values = buildMatrix(rows.length, assets.length, (t, j) => {
    const text = rows[t][first + j];
    if (text === '') return NaN;
    return NUMBER.test(text) ? Number(text) : unreadable(`${listNames([assets[j]])} is not a number in row ${t + 1}.`);
  });
  return buildDataset({ assets, dates, values }, meaning, [
    dates ? 'The first column holds the dates.' : 'The rows are undated.',
  ]);
}

/** Reads an uploaded file, whose format is told by its content. */
export async function readDataset(bytes: Uint8Array, options: ReadOptions): Promise<Dataset> {
  if (!/^\s*\{/.test(new TextDecoder().decode(bytes.subarray(0, 64)))) return readCsv(bytes, options);
  return datasetFromInline(validate(inlineDataSchema, { ...options, ...(parseJson(bytes) as object) }));
}
