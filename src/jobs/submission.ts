import { createHash } from 'node:crypto';
import { encode, type Encoded } from '../core/encoding.js';
import { parseJson } from '../core/json.js';
import { validate } from '../core/validate.js';
import { datasetFromInline } from '../ingest/build.js';
import { outlineOf, type Dataset, type Outline } from '../ingest/dataset.js';
import { inlineDataSchema } from '../ingest/options.js';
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
}

function separateInline(request: JobRequest): Omit<Submission, 'fingerprint'> {
  const { data } = request;
  if (!data || 'datasetId' in data) return { request };
  const dataset = datasetFromInline(data);
  const selection = Object.fromEntries(Object.entries(data).filter(([key]) => !(key in inlineDataSchema.shape)));
  return {
    request: { ...request, data: { ...selection, datasetId: INLINE } },
    inline: { outline: outlineOf(dataset), dataset: encode(dataset) },
  };
}

/** Validates the body of a job request. */
export function readSubmission(body: Uint8Array): Submission {
  const { request, inline } = separateInline(validate(jobRequestSchema, parseJson(body)));
  const fingerprint = createHash('sha256')
    .update(JSON.stringify(request))
    .update(inline?.dataset ?? '')
    .digest('hex');
  return { request, inline, fingerprint };
}
