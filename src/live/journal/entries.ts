// Each version of a model has one entry, which holds its steps as they arrived. Entries never change.
import { z } from 'zod';
import { encode } from '../../core/encoding.js';
import { warningsSchema } from '../../core/problem.js';
import type { ReturnType } from '../../ingest/dataset.js';
import { range } from '../../numerics/vector.js';
import { packSteps, unpackSteps } from './packing.js';
import { readValues, type Lookup } from './reading.js';
import { putStep, type Step } from './steps.js';

const ENTRIES_AT_ONCE = 4096;

export interface Entry {
  /** The stamp of the version before. */
  after: string;
  /** What it puts into the past, and the rows whose returns change with that. */
  revised: Step[];
  steps: Step[];
  /** Digests of the keys under which it came, and of its request. */
  keys?: number[];
  batch?: number;
  /** Whether other parameters hold from this version on, and the job that fitted them. */
  refitted?: boolean;
  jobId?: string;
  /** Whether its state rests on more than its steps, so that no refit can catch up with it. */
  afresh?: boolean;
}

export const entryField = (version: number): string => `entry:${version}`;
export const changeField = (version: number): string => `change:${version}`;

/** Of the entries that hold the steps after the place `since`, up to `version`. */
export function entryFields(since: number, version: number): string[] {
  const before = Math.floor(since);
  return range(version - before).map((k) => entryField(before + 1 + k));
}

export function encodeEntry(entry: Entry, type: ReturnType | null): Uint8Array {
  return encode({ ...entry, revised: packSteps(entry.revised, type), steps: packSteps(entry.steps, type) });
}

export function* readEntries(since: number, version: number): Lookup<Entry[]> {
  const fields = entryFields(since, version);
  const entries: Entry[] = [];
  for (let k = 0; k < fields.length; k += ENTRIES_AT_ONCE)
    entries.push(...(yield* readValues<Entry>(fields.slice(k, k + ENTRIES_AT_ONCE))));
  return entries.map((entry) => ({ ...entry, revised: unpackSteps(entry.revised), steps: unpackSteps(entry.steps) }));
}

/** The steps after the place `since` in order of time, as the last of these entries leaves them. */
export function timelineOf(entries: readonly Entry[], since: number): Step[] {
  const steps: Step[] = [];
  for (const entry of entries) {
    for (const step of entry.revised) if (step.place > since) putStep(steps, step);
    for (const step of entry.steps) if (step.place > since) steps.push(step);
  }
  return steps;
}

export function* readTimeline(since: number, version: number): Lookup<Step[]> {
  return timelineOf(yield* readEntries(since, version), since);
}

const correctionSchema = z
  .strictObject({ date: z.string(), asset: z.string(), was: z.number().nullable(), now: z.number().nullable() })
  .meta({ id: 'Correction', description: 'One value that a revision changed. Null is none.' });
export type Correction = z.output<typeof correctionSchema>;

const restatedSchema = z
  .strictObject({
    asset: z.string(),
    factor: z.number().describe('What its earlier prices are multiplied by. For a series of differences it is 1.'),
    shift: z.number().optional().describe('What the earlier levels of a series of differences have risen by.'),
  })
  .meta({ id: 'Restated', description: 'An asset whose past prices a vendor has rescaled.' });
export type Restated = z.output<typeof restatedSchema>;

const actionSchema = z
  .strictObject({ date: z.string(), asset: z.string(), split: z.number().optional(), dividend: z.number().optional() })
  .meta({ id: 'RecordedAction', description: 'A split or a dividend that a model has taken in.' });

/** What an update did beside applying rows, as its answer and the journal both tell it. Each is absent if empty. */
export const effectsShape = {
  corrections: z.array(correctionSchema).optional().describe('The first 100 earlier values that it changed.'),
  inserted: z.array(z.string()).optional().describe('The dates of the rows that it put among earlier ones.'),
  removed: z.array(z.string()).optional().describe('The dates of the rows that it took out.'),
  restated: z.array(restatedSchema).optional().describe('With adjusted prices: the assets that have been rescaled.'),
  actions: z.array(actionSchema).optional().describe('The splits and dividends that were new to the model.'),
  confirmed: z
    .array(z.strictObject({ date: z.string(), asset: z.string().optional() }))
    .optional()
    .describe('The suspect values that it confirmed.'),
};

export const renamedSchema = z
  .array(z.strictObject({ from: z.string(), to: z.string() }).meta({ id: 'Renamed', description: 'A change of name.' }))
  .optional();

export const changeSchema = z
  .strictObject({
    version: z.int(),
    time: z.iso.datetime(),
    type: z.enum(['fit', 'rows', 'revision', 'universe', 'refit', 'events']),
    rows: z.int().describe('The rows fitted and applied, after it.'),
    asOf: z.string().nullable().describe('The date of the model’s last row, after it.'),
    from: z.string().optional().describe('The date of its first new row.'),
    applied: z.int().optional(),
    skipped: z.int().optional(),
    revised: z.int().optional().describe('The number of earlier rows that it replaced or inserted.'),
    ...effectsShape,
    added: z.array(z.string()).optional(),
    retired: z.array(z.string()).optional(),
    renamed: renamedSchema,
    events: z.strictObject({ added: z.int(), removed: z.int() }).optional().describe('Of a change of the calendar.'),
    jobId: z.string().optional().describe('Of a refit.'),
    newHistory: z.literal(true).optional().describe('Present if a refit was given data.'),
    warnings: warningsSchema.optional(),
  })
  .meta({ id: 'Change', description: 'One version of a model, as its journal tells it.' });
export type Change = z.output<typeof changeSchema>;
