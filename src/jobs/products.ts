// What a computation leaves to be stored, already encoded, so that no serving thread has to.
import { encode, type Encoded } from '../core/encoding.js';
import { outlineOf, summariseDataset, type Dataset, type DatasetSummary, type Outline } from '../ingest/dataset.js';
import type { JobOutput } from './job-type.js';
import { firstFields } from '../live/fitting.js';

export interface DatasetFields {
  summary: Encoded<DatasetSummary>;
  outline: Encoded<Outline>;
  dataset: Encoded<Dataset>;
}

export interface Products {
  job: { result: Encoded<unknown>; series?: Encoded<JobOutput['series']> };
  model?: Record<string, Uint8Array>;
  dataset?: DatasetFields;
}

export function encodeDataset(dataset: Dataset): DatasetFields {
  return { summary: encode(summariseDataset(dataset)), outline: encode(outlineOf(dataset)), dataset: encode(dataset) };
}

export function encodeProducts({ result, series, model, dataset }: JobOutput): Products {
  return {
    job: { result: encode(result), series: series && encode(series) },
    model: model && { ...firstFields(model), history: encode(model.history) },
    dataset: dataset && encodeDataset(dataset),
  };
}
