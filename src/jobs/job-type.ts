import { z } from 'zod';
import type { Series } from '../analysis/backtest/result.js';
import type { Generator } from '../analysis/simulate.js';
import type { Context, Task } from '../core/context.js';
import type { Shape } from '../core/panel.js';
import type { ModelRequest } from '../estimators/catalogue.js';
import type { Cost } from '../estimators/contract/estimator.js';
import type { Dataset } from '../ingest/dataset.js';
import { inlineDataSchema } from '../ingest/options.js';
import { selectionSchema } from '../ingest/select.js';
import type { NewModel } from '../live/fitting.js';
import type { StoredModel, Width } from '../live/model.js';
import type { ModelAccess } from '../live/refit.js';

export const idSchema = z.string().min(1).max(64);

export const dataSchema = z
  .union([selectionSchema.extend({ datasetId: idSchema }), selectionSchema.extend(inlineDataSchema.shape)])
  .meta({ id: 'JobData', description: 'A stored dataset, or the values themselves.' });

export const meanSchema = z
  .enum(['sample', 'zero'])
  .default('sample')
  .describe('Centre each asset on its sample mean, or take the mean as zero.');

/** A simulated dataset remembers what made it, which gives a backtest a known truth. */
export type StoredDataset = Dataset & { generator?: Generator };

/** A job names what it reads in these fields, and its host fetches them. */
export interface JobRequest {
  type: string;
  seed?: number;
  label?: string;
  /** For the model that it makes. */
  alias?: string;
  refitEvery?: number;
  data?: z.output<typeof dataSchema>;
  modelId?: string;
  jobIds?: string[];
}

/** What the request's `data`, `modelId` and `jobIds` stood for when it was accepted. */
export interface JobInputs {
  dataset?: StoredDataset;
  model?: StoredModel;
  /** Its id, where the request may have an alias. */
  modelId?: string;
  /** In its place, for a job that changes the model. */
  access?: ModelAccess;
  results?: unknown[];
}

export interface JobOutput {
  /** Plain data, with matrices and typed arrays where the JSON form has lists. */
  result: Record<string, unknown>;
  /** Stored beside the result for download by name, at /v1/jobs/{id}/series. */
  series?: Series;
  /** Stored under `ids.modelId`. */
  model?: NewModel;
  /** Stored under `ids.datasetId`. */
  dataset?: StoredDataset;
}

/** The ids that a job's products will have. */
export interface ProductIds {
  modelId: string;
  datasetId: string;
}

export interface JobType<Request extends JobRequest = JobRequest> {
  readonly name: string;
  /** A strict object whose `type` is the literal name. */
  readonly request: z.ZodObject & z.ZodType<Request>;
  /** The JSON form of the result. */
  readonly result: z.ZodType;
  /** Whether it changes the model that it names, which is then not copied. */
  readonly changesModel?: boolean;
  /** Its own tasks; the estimators' are known already. */
  readonly tasks?: readonly Task[];
  /** Runs before the job is queued, on the shape of its data or else its model. It throws if the job cannot work. */
  plan(request: Request, shape: Shape & Width & { model?: ModelRequest }): Cost;
  run(request: Request, inputs: JobInputs, context: Context, ids: ProductIds): Promise<JobOutput>;
}
