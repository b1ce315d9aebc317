// Stores, joins and describes datasets for the routes.
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { decode } from '../core/encoding.js';
import { datasetSummarySchema, type DatasetSummary } from '../ingest/dataset.js';
import { requireWithin } from '../ingest/report.js';
import type { DatasetFields } from '../jobs/products.js';
import type { Found } from '../store/collection.js';
import { lifetimeShape } from '../store/jobs.js';
import type { Ref } from '../store/keys.js';
import type { Services } from './services.js';

export const datasetSchema = z
  .strictObject({ ...lifetimeShape, ...datasetSummarySchema.shape })
  .meta({ id: 'Dataset', description: 'A stored panel.' });
type Described = z.output<typeof datasetSchema>;

export function toDataset({ fields, ...lifetime }: Found<'summary'>): Described {
  return { ...lifetime, ...decode<DatasetSummary>(fields.summary as Buffer) };
}

/** Stores it for the request's tenant, and makes the reply a 201 with its location. */
export async function createDataset(
  { store }: Services,
  reply: FastifyReply,
  fields: DatasetFields,
): Promise<Described> {
  await store.requireRoom(fields.dataset.length);
  const ref = await store.datasets.create(reply.request.tenant, fields);
  reply.code(201).header('location', `/v1/datasets/${ref.id}`);
  const dataset = toDataset(await store.datasets.read(ref, 'summary'));
  return { ...dataset, warnings: [...dataset.warnings, ...store.room.warnings] };
}

export async function readEncoded({ store }: Services, ref: Ref): Promise<Buffer> {
  return (await store.datasets.read(ref, 'dataset')).fields.dataset as Buffer;
}

/** Reads them one at a time, and refuses as soon as they add up to more than an upload may. */
export async function readForJoin(services: Services, tenant: string, ids: readonly string[]): Promise<Buffer[]> {
  const datasets: Buffer[] = [];
  let bytes = 0;
  for (const id of ids) {
    const dataset = await readEncoded(services, { tenant, id });
    requireWithin('bytes', (bytes += dataset.length));
    datasets.push(dataset);
  }
  return datasets;
}
