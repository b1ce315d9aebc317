// Each version of a model has one entry, which holds the rows as they arrived. Entries never change.
import { z } from 'zod';
import { warningsSchema } from '../../core/problem.js';
import { range } from '../../numerics/vector.js';
import { readValues, type Lookup } from './reading.js';

export type MissingRule = 'refuse' | 'skip' | 'impute' | 'allow';

export interface Row {
  /** The version at whose place in time it stands: for a revised row, an earlier one than its entry's. */
  place: number;
  date: string | null;
  kind: 'prices' | 'returns';
  missing: MissingRule;
  /** As sent, in the order of the assets at its place. NaN is missing. */
  values: Float64Array;
  /** Whether it came from the fit's dataset. */
  fitted?: boolean;
  /** What the model was given. Absent if the row was not applied. */
  returns?: Float64Array;
  spans?: Uint16Array;
}

export interface UniverseChange {
  place: number;
  before: string[];
  after: string[];
}

export type Step = Row | UniverseChange;
export const isRow = (step: Step): step is Row => 'values' in step;

export interface Entry {
  /** The stamp of the version before. */
  after: string;
  /** Earlier rows that it replaces or inserts, and those whose returns change with them. */
  revised: Row[];
  steps: Step[];
  /** Digests of the keys under which its rows came, and of those rows. */
  keys?: number[];
  batch?: number;
  /** Whether other parameters hold from this version on, and the job that fitted them. */
  refitted?: boolean;
  jobId?: string;
}

export const entryField = (version: number): string => `entry:${version}`;
export const changeField = (version: number): string => `change:${version}`;

/** The entries after version `since`, up to `version`. */
export function readEntries(since: number, version: number): Lookup<Entry[]> {
  return readValues<Entry>(range(version - since).map((k) => entryField(since + 1 + k)));
}

/** Where a row of this date stands, or would: at the first dated row that is not before it. */
export function findRow(steps: readonly Step[], date: string): number {
  const time = Date.parse(date);
  let position = -1;
  for (let k = steps.length - 1; k >= 0; k--) {
    const step = steps[k];
    if (!isRow(step) || step.date === null) continue;
    if (Date.parse(step.date) < time) break;
    position = k;
  }
  return position;
}

/** Puts a row in the place of the one of its date, or else before the next. */
export function putRow(steps: Step[], row: Row): void {
  const position = findRow(steps, row.date as string);
  steps.splice(position, Number((steps[position] as Row).date === row.date), row);
}

/** The steps after version `since` in order of time, as the last of these entries leaves them. */
export function timelineOf(entries: readonly Entry[], since: number): Step[] {
  const steps: Step[] = [];
  for (const entry of entries) {
    for (const row of entry.revised) if (row.place > since) putRow(steps, row);
    steps.push(...entry.steps);
  }
  return steps;
}

/** The assets of the step at a position, given those after the last step. */
export function assetsAt(steps: readonly Step[], position: number, latest: string[]): string[] {
  return steps.find((step, k): step is UniverseChange => k >= position && !isRow(step))?.before ?? latest;
}

const correctionSchema = z
  .strictObject({ date: z.string(), asset: z.string(), was: z.number().nullable(), now: z.number().nullable() })
  .meta({ id: 'Correction', description: 'One value that a revision changed. Null is none.' });
export type Correction = z.output<typeof correctionSchema>;

export const changeSchema = z
  .strictObject({
    version: z.int(),
    time: z.iso.datetime(),
    type: z.enum(['fit', 'rows', 'revision', 'universe', 'refit']),
    rows: z.int().describe('The rows fitted and applied, after it.'),
    asOf: z.string().nullable().describe('The date of the model’s last row, after it.'),
    from: z.string().optional().describe('The date of its first new row.'),
    applied: z.int().optional(),
    skipped: z.int().optional(),
    revised: z.int().optional().describe('The number of earlier rows that it replaced or inserted.'),
    corrections: z.array(correctionSchema).optional().describe('The first 100 values that it changed in them.'),
    added: z.array(z.string()).optional(),
    retired: z.array(z.string()).optional(),
    jobId: z.string().optional().describe('Of a refit.'),
    warnings: warningsSchema.optional(),
  })
  .meta({ id: 'Change', description: 'One version of a model, as its journal tells it.' });
export type Change = z.output<typeof changeSchema>;
