import { z } from 'zod';
import type { RecentMeans } from '../analysis/signs/recent-means.js';
import type { Signs } from '../analysis/signs/signs.js';
import type { ModelRequest } from '../estimators/catalogue.js';
import type { ModelSnapshot } from '../estimators/contract/model.js';
import type { MeanRule } from '../estimators/contract/sample.js';
import type { Schedule } from '../ingest/calendar/schedule.js';
import { returnTypes, type ReturnType, type ReturnTypes } from '../ingest/dataset.js';
import type { Rhythm } from '../ingest/rhythm.js';
import type { Doubt, Watch } from '../ingest/watch.js';
import type { Scorecard } from './calibration/scorecard.js';
import type { Digests } from './digests.js';
import type { Action } from './journal/steps.js';

/** What a checkpoint of any release holds. */
export interface StoredModel {
  snapshot: ModelSnapshot;
  /** 1 after the fit, and one more for each change. */
  version: number;
  /** Rows fitted and applied. */
  rows: number;
  fittedRows: number;
  asOf: string | null;
  /** Null if the data did not say. */
  returns: ReturnType | null;
  /** The series that are differences, retired ones too, if the others are not. */
  differences?: string[];
  /** Null unless the model was fitted from prices. NaN where the latest price is not known. */
  lastPrices: Float64Array | null;
  /** For a model that takes gaps: the number of rows since each of those prices. Default all 0. */
  priceAges?: Uint16Array;
  digests: Digests;
  /** Release 0.1.0 kept neither. */
  signs?: Signs;
  recentMeans?: RecentMeans;
}

export interface Suspect {
  code: Doubt['code'];
  /** Absent if it is the whole row. */
  asset?: string;
  /** The first and last rows, as a message names them, and the model's `rowsSeen` at the last. */
  from: string;
  to: string;
  rowsSeen: number;
  /** The return, if one alone is in doubt. */
  value?: number;
  confirmed?: boolean;
}

/** How to fit a model again. */
export interface Recipe {
  model: ModelRequest;
  mean: MeanRule;
  seed: number;
  /** The number of latest rows to fit (default all). */
  window?: number;
  /** How many rows back its journal reaches at least. */
  keepRows?: number;
}

/** A model at one version. Plain data. */
export interface LiveModel extends StoredModel {
  summary: ModelSummary;
  recipe: Recipe;
  /** The date of the last fitted row, and of the last row applied. */
  fittedTo: string | null;
  lastApplied: string | null;
  /** The rows that have come since the first fit, applied or not. */
  rowsSeen: number;
  schedule?: Schedule;
  watch: Watch;
  rhythm: Rhythm;
  suspects: Suspect[];
  retired: string[];
  /** The assets of its data that the first fit left out, most for having ended. */
  leftOut?: string[];
  renamed?: [from: string, to: string][];
  /** The splits and dividends that no row has reached yet. */
  pending?: Action[];
  /** From its `scoring` step on. */
  scorecard?: Scorecard;
}

/** What each asset's returns are. */
export const typesOf = (live: StoredModel): ReturnTypes => returnTypes(live, live.snapshot.assets);

/** What the cost of a call depends on. */
export interface Width {
  assets: number;
  /** Their number, if the model holds factors and not a matrix. */
  factors?: number;
}

export const aliasSchema = z
  .string()
  .regex(
    /^(?!mdl_)[A-Za-z0-9][\w.-]{0,63}$/,
    'must be up to 64 letters, digits and . _ -, from a letter or digit, and not from mdl_',
  )
  .describe('A name that serves wherever the model’s id does. A later fit takes it over. The model does not expire.');

export const keepRowsSchema = z
  .int()
  .min(10)
  .max(1_000_000)
  .optional()
  .describe('How many rows back version, asOf and revisions reach at least (default 2500, or as it was).');

export const observationCountsSchema = z
  .array(z.int())
  .describe('For each asset, the number of returns that it has had.');

/** What a fit says of its model. */
export const modelSummarySchema = z.strictObject({
  model: z.looseObject({ name: z.string() }).describe('The model’s name and options, as resolved.'),
  assets: z.array(z.string()),
  parameters: z.record(z.string(), z.unknown()).describe('In the form that /v1/estimators gives for this model.'),
});
export type ModelSummary = z.output<typeof modelSummarySchema>;
