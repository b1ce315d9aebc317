import { encode, type Encoded } from '../core/encoding.js';
import { parseJson } from '../core/json.js';
import { validate } from '../core/validate.js';
import { datasetFromInline } from '../ingest/build.js';
import { outlineOf, type Dataset, type Outline } from '../ingest/dataset.js';
import { inlineDataSchema } from '../ingest/options.js';
import { fingerprintOf, type Chosen } from './fingerprint.js';
import type { JobRequest } from './job-type.js';
import { jobRequestSchema } from './registry.js';

/** Stands for the dataset that came inside the request. */
export const INLINE = 'inline';

export interface Submission {
  /** With its defaults filled in. Inline values have moved to `inline`. */
  request: JobRequest;
  inline?: { outline: Outline; dataset: Encoded<Dataset> };
  /** Equal for equal requests, whatever their spacing and order of fields. */
  fingerprint: string;
  /** Its models as they were sent, without defaults. */
  sent: Chosen;
}

function separateInline(request: JobRequest): [JobRequest, Dataset?] {
  const { data } = request;
  if (!data || 'datasetId' in data) return [request];
  const selection = Object.fromEntries(Object.entries(data).filter(([key]) => !(key in inlineDataSchema.shape)));
  return [{ ...request, data: { ...selection, datasetId: INLINE } }, datasetFromInline(data)];
}

/** Validates the body of a job request. */
export function readSubmission(body: Uint8Array): Submission {
  const json = parseJson(body);
  const [request, dataset] = separateInline(validate(jobRequestSchema, json));
  const { model = (request as Chosen).model, models } = json as Chosen;
  return {
    request,
    inline: dataset && { outline: outlineOf(dataset), dataset: encode(dataset) },
    fingerprint: fingerprintOf(request, dataset),
    sent: { model, models },
  };
}
