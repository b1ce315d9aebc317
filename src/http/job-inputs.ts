// Finds what a job's request refers to.
import { decode, encode } from '../core/encoding.js';
import type { Outline } from '../ingest/dataset.js';
import { selectedExtent } from '../ingest/select.js';
import type { JobRequest, JobType } from '../jobs/job-type.js';
import { findJobType } from '../jobs/registry.js';
import type { Submission } from '../jobs/submission.js';
import { entryFields } from '../live/journal/entries.js';
import { RecordMoved } from '../live/journal/reading.js';
import { assetCountOf } from '../live/journal/status.js';
import { startFor } from '../live/journal/states.js';
import type { ModelSummary } from '../live/model.js';
import type { NewJob } from '../store/jobs.js';
import type { Ref } from '../store/keys.js';
import type { Store } from '../store/store.js';
import { untilSettled } from '../store/turns.js';
import { readProduct } from './read-product.js';

interface Gathered {
  shape: Parameters<JobType['plan']>[1];
  inputs: Partial<NewJob>;
}

/** A refit notes the version that it is to fit. Any other job gets a copy, since the model may change or go. */
function gatherModel({ models }: Store, named: Ref, { type }: JobRequest): Promise<Gathered> {
  return untilSettled(models, named, { writes: false }, async ({ ref, head, status: bytes }): Promise<Gathered> => {
    const status = decode(bytes);
    const shape = { rows: status.rows, assets: assetCountOf(status), factors: status.factors };
    if (findJobType(type).changesModel) {
      const { model } = decode<ModelSummary>((await models.read(ref, 'summary')).fields.summary as Buffer);
      const inputs = { modelId: ref.id, modelVersion: head.version, seed: status.seed ?? 1, label: model.name };
      return { shape: { ...shape, model }, inputs };
    }
    const { field, since } = startFor(head, head.version);
    const names = [field, 'summary', ...entryFields(since, head.version)];
    const values = await models.values(ref, names);
    if (values.includes(null)) throw new RecordMoved(names[values.indexOf(null)]);
    const fields = Object.fromEntries(names.map((name, k) => [name, values[k]]));
    return { shape, inputs: { modelId: ref.id, record: encode({ head, fields }) } };
  });
}

/** A dataset is held, and results are copied. */
export async function gatherInputs(store: Store, tenant: string, { request, inline }: Submission): Promise<Gathered> {
  const model =
    request.modelId === undefined ? undefined : await gatherModel(store, { tenant, id: request.modelId }, request);
  const inputs: Partial<NewJob> = { ...model?.inputs, inline: inline?.dataset };
  let shape = model?.shape ?? { rows: 0, assets: 0 };
  if (request.jobIds)
    inputs.results = encode(
      await Promise.all(request.jobIds.map((id) => readProduct(store, { tenant, id }, 'result'))),
    );
  let outline = inline?.outline;
  if (!inline && request.data && 'datasetId' in request.data) {
    inputs.dataset = { tenant, id: request.data.datasetId };
    outline = decode<Outline>((await store.datasets.read(inputs.dataset, 'outline')).fields.outline as Buffer);
  }
  const data = request.data && outline && selectedExtent(outline, request.data);
  if (data) shape = { rows: data.rows, assets: data.assets };
  const { models } = request as { models?: { name: string; label?: string }[] };
  inputs.scope = { ...(models && { models: models.map(({ name, label }) => label ?? name) }), ...(data && { data }) };
  return { shape: { ...model?.shape, ...shape }, inputs };
}
