import { z } from 'zod';
import type { RecentMeans } from '../analysis/signs/recent-means.js';
import type { Signs } from '../analysis/signs/signs.js';
import type { ModelSnapshot } from '../estimators/contract/model.js';
import type { ReturnType } from '../ingest/dataset.js';
import type { Ledger } from './ledger.js';

/** The part of a stored model that every call reads, and that an update rewrites. */
export interface LiveModel {
  snapshot: ModelSnapshot;
  /** 1 after the fit, and one more for each call that applied rows. */
  version: number;
  /** Rows fitted and applied. */
  rows: number;
  fittedRows: number;
  asOf: string | null;
  /** Null if the data did not say. */
  returns: ReturnType | null;
  /** Null unless the model was fitted from prices. NaN where the latest price is not known. */
  lastPrices: Float64Array | null;
  /** For a model that takes gaps: the number of rows since each of those prices. Default all 0. */
  priceAges?: Uint16Array;
  ledger: Ledger;
  /** Release 0.1.0 kept neither. */
  signs?: Signs;
  recentMeans?: RecentMeans;
}

/** What the cost of a call depends on. */
export interface Width {
  assets: number;
  /** Their number, if the model holds factors and not a matrix. */
  factors?: number;
}

export const observationCountsSchema = z
  .array(z.int())
  .describe('For each asset, the number of returns that it has had.');

/** The part that stays as the fit left it. */
export const modelSummarySchema = z.strictObject({
  model: z.looseObject({ name: z.string() }).describe('The model’s name and options, as resolved.'),
  assets: z.array(z.string()),
  parameters: z.record(z.string(), z.unknown()).describe('In the form that /v1/estimators gives for this model.'),
});
export type ModelSummary = z.output<typeof modelSummarySchema>;
