import { z } from 'zod';
import { option, say } from '../core/advice.js';
import type { Warning } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import { warningsSchema } from '../core/problem.js';
import { column, zeros } from '../numerics/matrix.js';

export type ReturnType = 'log' | 'simple' | 'difference';

/** A panel as it is stored. Prices stay prices, so that a model fitted to them can be given more. */
export interface Dataset {
  kind: 'prices' | 'returns';
  /** How prices become returns, or what the caller says that the returns are. */
  returns: ReturnType | null;
  /** The series that are differences, if the others are not. */
  differences?: string[];
  table: Panel;
  /** The places in the table's values of the prices that were carried forward. Release 0.1.0 kept no such record. */
  carried?: Uint32Array;
  /** The lead on UTC, in minutes, with which the file wrote its times. It helps a join to tell their trading days. */
  utcOffset?: number;
  label?: string;
  notes: string[];
  warnings: Warning<string>[];
  /** Set if the warnings hold those of `screenReturns`, so that a job on all of it need not look again. */
  screened?: true;
}

/** What a table's returns are: those of all its series, but for some differences. */
export type Typed = Pick<Dataset, 'returns' | 'differences'>;
export type ReturnTypes = readonly (ReturnType | null)[];

/** What each of these assets' returns are. */
export function returnTypes({ returns, differences }: Typed, assets: readonly string[]): (ReturnType | null)[] {
  if (!differences) return new Array<ReturnType | null>(assets.length).fill(returns);
  const others = new Set(differences);
  return assets.map((asset) => (others.has(asset) ? 'difference' : returns));
}

/** Those of these assets that are differences. */
export function differencesAmong(typed: Typed, assets: readonly string[]): string[] {
  const types = returnTypes(typed, assets);
  return assets.filter((_, j) => types[j] === 'difference');
}

/** For some of a table's assets. `differences` is there only if they are of both kinds. */
export function typedAs(typed: Typed, assets: readonly string[]): Typed {
  const differences = differencesAmong(typed, assets);
  if (differences.length === 0) return { returns: typed.returns };
  return differences.length === assets.length ? { returns: 'difference' } : { returns: typed.returns, differences };
}

export const differencesSchema = z
  .array(z.string())
  .optional()
  .describe('The series, if any, whose returns are changes of a level, such as a yield.');

/** Two returns in a row, as one. */
export function compound(first: number, second: number, type: ReturnType | null): number {
  return first + second + (type === 'log' || type === 'difference' ? 0 : first * second);
}

export function priceReturn(before: number, after: number, type: ReturnType | null): number {
  if (type === 'difference') return after - before;
  return type === 'simple' ? after / before - 1 : Math.log(after / before);
}

/** The inverse of `priceReturn`. */
export function priceAfter(before: number, change: number, type: ReturnType | null): number {
  if (type === 'difference') return before + change;
  return before * (type === 'simple' ? 1 + change : Math.exp(change));
}

/** The least that a price or a return can be. Yields and spreads, whose differences are taken, have no floor. */
export function leastValue(kind: Dataset['kind'], type: ReturnType | null | undefined): number {
  if (type === 'difference') return -Infinity;
  if (kind === 'prices') return Number.MIN_VALUE;
  return type === 'simple' ? -1 : -Infinity;
}

/** Return t of a price table runs from its row t to its row t + 1, and carries the later date. */
export function returnsOf(dataset: Dataset): Panel {
  const { kind, table } = dataset;
  if (kind === 'returns') return table;
  const { rows, cols, data } = table.values;
  const [values, types] = [zeros(rows - 1, cols), returnTypes(dataset, table.assets)];
  for (let k = 0; k < values.data.length;)
    for (let j = 0; j < cols; j++, k++) values.data[k] = priceReturn(data[k], data[k + cols], types[j]);
  return { assets: table.assets, dates: table.dates?.slice(1) ?? null, values };
}

/** One asset's returns, without the memory that all would take. */
export function returnsOfAsset(
  { kind, table }: Pick<Dataset, 'kind' | 'table'>,
  j: number,
  type: ReturnType | null,
): Float64Array {
  const series = column(table.values, j);
  if (kind === 'returns') return series;
  for (let t = 1; t < series.length; t++) series[t - 1] = priceReturn(series[t - 1], series[t], type);
  return series.subarray(0, -1);
}

/** A dataset's returns without their values: enough to check and cost a job. */
export interface Outline {
  assets: string[];
  dates: string[] | null;
  rows: number;
}

export function outlineOf({ kind, table }: Dataset): Outline {
  const skipped = kind === 'prices' ? 1 : 0;
  return { assets: table.assets, dates: table.dates?.slice(skipped) ?? null, rows: table.values.rows - skipped };
}

export const datasetSummarySchema = z.strictObject({
  label: z.string().optional(),
  kind: z.enum(['prices', 'returns']),
  assets: z.array(z.string()),
  differences: differencesSchema,
  rows: z.int().describe('The number of rows of returns.'),
  firstDate: z.string().nullable(),
  lastDate: z.string().nullable(),
  notes: z.array(z.string()).describe('How the data were read.'),
  warnings: warningsSchema,
});
export type DatasetSummary = z.output<typeof datasetSummarySchema>;

export function summariseDataset(dataset: Dataset): DatasetSummary {
  const { assets, dates, rows } = outlineOf(dataset);
  const { kind, label, notes, warnings } = dataset;
  const span = { firstDate: dates?.[0] ?? null, lastDate: dates?.at(-1) ?? null };
  const differences = differencesAmong(dataset, assets);
  const named = { ...(label && { label }), kind, assets, ...(differences.length > 0 && { differences }) };
  return { ...named, rows, ...span, notes, warnings };
}

export const ASSUMED_SIMPLE =
  'Nobody has said whether these returns are log or simple. Where they become money or are compounded, they are taken as simple.';
export const ASSUMED_SIMPLE_ADVICE = say`${ASSUMED_SIMPLE.slice(0, -1)}: upload them with ${option('returns', 'log', 'simple')} to say which.`;
