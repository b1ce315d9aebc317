// The data that the library's jobs take.
import { validate } from '../core/validate.js';
import { datasetFromInline } from '../ingest/build.js';
import type { Dataset } from '../ingest/dataset.js';
import { inlineDataSchema, type InlineData } from '../ingest/options.js';
import type { Selection } from '../ingest/select.js';

/** What `readDataset` gives, or the values themselves. */
export type Data = Dataset | InlineData;

export const toDataset = (data: Data): Dataset =>
  'table' in data ? data : datasetFromInline(validate(inlineDataSchema, data));

export interface RefitOptions {
  /** Fit only so many of the model's latest rows. */
  window?: number;
  /** A new history for the model, and the assets and dates to use of it. */
  data?: Data;
  select?: Selection;
  /** How many rows back versions, dates and revisions reach at least. */
  keepRows?: number;
  dryRun?: boolean;
}
