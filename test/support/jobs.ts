import { localContext } from '../../src/core/context.js';
import { decode, encode } from '../../src/core/encoding.js';
import { toPlain } from '../../src/core/plain.js';
import { selectedShape } from '../../src/ingest/select.js';
import type { JobInputs } from '../../src/jobs/job-type.js';
import { findJobType } from '../../src/jobs/registry.js';
import { readSubmission } from '../../src/jobs/submission.js';

/** Runs a request with inline data as the service would, but without HTTP or Redis. */
export async function runJobForOutput(body: object, inputs: JobInputs = {}) {
  const { request, inline } = readSubmission(Buffer.from(JSON.stringify(body)));
  const type = findJobType(request.type);
  if (inline) type.plan(request, selectedShape(inline.outline, request.data!));
  const ids = { modelId: 'model', datasetId: 'dataset' };
  return decode(
    encode(
      await type.run(
        request,
        { dataset: inline && decode(inline.dataset), ...inputs },
        localContext(request.seed),
        ids,
      ),
    ),
  );
}

/** The JSON result of such a job, checked against its declared schema. */
export async function runJobInPlace(body: { type: string; [field: string]: unknown }, inputs: JobInputs = {}) {
  const plain = findJobType(body.type).result.parse(toPlain((await runJobForOutput(body, inputs)).result));
  return JSON.parse(JSON.stringify(plain));
}
