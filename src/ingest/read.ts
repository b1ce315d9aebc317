// From the bytes of files to a dataset: formats/ gives a grid of cells, layout/ a panel, and build.ts checks it.
import { option, say } from '../core/advice.js';
import { amended, codedError, CovariaError, type Warning } from '../core/errors.js';
import { validate } from '../core/validate.js';
import { alignPanels, realign, sortByDate } from './align.js';
import { buildDataset, datasetFromInline, requireSeries } from './build.js';
import type { ZonedPanel } from './calendar/match.js';
import { resample } from './calendar/resample.js';
import type { Dataset } from './dataset.js';
import type { Grid } from './grid.js';
import { openFile } from './formats/open.js';
import { dropEmptyColumns, dropEmptyRows } from './gaps.js';
import { joinDatasets } from './join.js';
import { readPanel } from './layout/panel.js';
import {
  inlineDataSchema,
  LIMITS,
  meaningSchema,
  readOptionsSchema,
  type Meaning,
  type ReadOptions,
} from './options.js';
import { badOption, quote, Report, requireWithin } from './report.js';

export interface NamedFile {
  bytes: Uint8Array;
  /** Without its folder and endings, it names the asset of a file that has one and does not name it. */
  name?: string;
}

const differencesIn = ({ differences }: ReadOptions): string[] | undefined =>
  differences?.split(',').map((name) => name.trim());

function readInline(body: Record<string, unknown>, options: ReadOptions): Dataset {
  for (const [key, value] of Object.entries(options).filter(([, given]) => given !== undefined)) {
    if (!(key in meaningSchema.shape))
      badOption(say`${option(key)} is for files, and does not apply to {assets, values}.`);
    if (key in body && body[key] !== value) badOption(`The query and the body give different values for ${key}.`);
  }
  return datasetFromInline(validate(inlineDataSchema, { ...options, differences: differencesIn(options), ...body }));
}

function readTable(
  grid: Grid,
  { name }: NamedFile,
  options: ReadOptions,
  report: Report,
): ReturnType<typeof readPanel> {
  if (!options.kind)
    badOption(say`Say what the file holds, with ${option('kind', 'prices')} or ${option('kind', 'returns')}.`);
  const stem = name
    ?.replace(/^.*[\\/]/, '')
    .replace(/(\.(csv|tsv|txt|dat|xlsx?|parquet|jsonl?|ndjson|arrow|feather|gz|zip)){1,3}$/i, '');
  // Any column may then hold percentages or negative levels. Those of prices are checked when the names are known.
  const reading: ReadOptions = options.differences ? { ...options, returns: 'difference' } : options;
  const panel = readPanel(grid, reading, report, stem?.slice(0, LIMITS.nameLength));
  return { ...panel, ...dropEmptyRows(dropEmptyColumns(panel, report), report) };
}

/** A file among `several` need not have all the series that the options name. */
async function readFile(file: NamedFile, options: ReadOptions, several: boolean = false): Promise<Dataset> {
  const report = new Report();
  const content = await openFile(file.bytes, options, report);
  if ('inline' in content) return readInline(content.inline, options);
  const table = readTable(content.grid, file, options, report);
  const differences = differencesIn(options)?.filter((name) => !several || table.assets.includes(name));
  const unit = differences?.length === 0 && options.kind === 'prices' ? undefined : options.unit;
  return buildDataset(table, { ...options, differences, unit } as Meaning, report);
}

function checked(options: ReadOptions): ReadOptions {
  return validate(
    readOptionsSchema,
    Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
  );
}

/** Reads a file, whose format is told by its content. */
export async function readDataset(bytes: Uint8Array, options: ReadOptions): Promise<Dataset> {
  return readFile({ bytes }, checked(options));
}

/** Reads files with the same options, and joins them by date if there are several. */
export async function readFiles(files: readonly NamedFile[], given: ReadOptions): Promise<Dataset> {
  const options = checked(given);
  if (files.length === 1) return readFile(files[0], options);
  requireWithin('files', files.length);
  const report = new Report();
  const datasets: Dataset[] = [];
  let values = 0;
  for (const [k, file] of files.entries()) {
    const label = file.name ? quote(file.name) : `File ${k + 1}`;
    // Gaps are bridged and prices resampled once, on the joint calendar.
    const dataset = await readFile(file, { ...options, maxGap: 0, frequency: undefined }, true).catch(
      (error: unknown) => {
        throw error instanceof CovariaError ? amended(error, (text) => say`${label}: ${text}`) : error;
      },
    );
    requireWithin('values', (values += dataset.table.values.data.length));
    for (const note of dataset.notes) report.note(note);
    for (const own of (dataset.warnings as Warning[]).filter(({ assets }) => !assets))
      report.warn(own.code, say`${label}: ${own}`);
    datasets.push(dataset);
  }
  requireSeries(
    differencesIn(options) ?? [],
    datasets.flatMap(({ table }) => table.assets),
  );
  return joinDatasets(datasets, { maxGap: options.maxGap, frequency: options.frequency, label: options.label }, report);
}

/** The rows of files as they stand, in order of time, for a live model: it has the prices before them, and checks them. */
export async function readRows(
  files: readonly NamedFile[],
  given: ReadOptions,
): Promise<ZonedPanel & { adjusted: boolean; warnings: Warning[] }> {
  const options = checked(given);
  const report = new Report();
  requireWithin('files', files.length);
  const tables: ReturnType<typeof readPanel>[] = [];
  for (const file of files) {
    const content = await openFile(file.bytes, options, report);
    if ('inline' in content) badOption('Send {assets, values} as a JSON body, with its options in it.');
    tables.push(readTable(content.grid, file, options, report));
  }
  if (tables.length > 1 && tables.some(({ dates }) => !dates))
    throw codedError('undated-data', 'One of the files has no dates, so they cannot be joined.');
  const table = tables.length > 1 ? alignPanels(tables, report) : realign(sortByDate(tables[0], report), report);
  return {
    ...(options.frequency ? resample(table, options.frequency, report) : table),
    adjusted: tables.every(({ adjusted }) => adjusted),
    warnings: report.warnings,
  };
}
