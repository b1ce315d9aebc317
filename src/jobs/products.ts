// What a computation leaves to be stored, already encoded, so that no serving thread has to.
import { encode, type Encoded } from '../core/encoding.js';
import type { Panel } from '../core/panel.js';
import { outlineOf, summariseDataset, type Dataset, type DatasetSummary, type Outline } from '../ingest/dataset.js';
import type { JobOutput } from './job-type.js';
import type { LiveModel, ModelSummary } from '../live/model.js';
import { widthOf } from '../live/call.js';
import { openModel } from '../live/open.js';

export interface DatasetFields {
  summary: Encoded<DatasetSummary>;
  outline: Encoded<Outline>;
  dataset: Encoded<Dataset>;
}

/** What a list of models shows, and what an update moves on. */
export type ModelStatus = Pick<LiveModel, 'version' | 'rows' | 'asOf'> & {
  name: string;
  assets: string[];
  /** Only for a model that takes gaps: every asset of another has had all the rows. */
  observations?: Int32Array;
  /** Their number, if the model holds factors. */
  factors?: number;
  /** The parameters that updates move, as they stand. */
  current?: Record<string, unknown>;
};

export interface LiveFields {
  version: number;
  status: Encoded<ModelStatus>;
  live: Encoded<LiveModel>;
}

export interface Products {
  job: { result: Encoded<unknown>; series?: Encoded<JobOutput['series']> };
  model?: LiveFields & { summary: Encoded<ModelSummary>; history: Encoded<Panel> };
  dataset?: DatasetFields;
}

export function encodeDataset(dataset: Dataset): DatasetFields {
  return { summary: encode(summariseDataset(dataset)), outline: encode(outlineOf(dataset)), dataset: encode(dataset) };
}

export function encodeLive(live: LiveModel): LiveFields {
  const { version, rows, asOf, snapshot } = live;
  const model = openModel(snapshot);
  const { estimator, assets } = model;
  const current = estimator.current?.(model.snapshot.state);
  const { factors } = widthOf(model);
  const { name, observations } = snapshot;
  return {
    version,
    status: encode({ name, assets, version, rows, asOf, observations, factors, current }),
    live: encode(live),
  };
}

export function encodeProducts({ result, series, model, dataset }: JobOutput): Products {
  return {
    job: { result: encode(result), series: series && encode(series) },
    model: model && { ...encodeLive(model.live), summary: encode(model.summary), history: encode(model.history) },
    dataset: dataset && encodeDataset(dataset),
  };
}
