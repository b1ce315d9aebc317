// Every key of ours. Users' text enters none: tenants and ids are checked, and idempotency keys and aliases are hashed.
import { createHash, randomBytes } from 'node:crypto';
import type { ProductIds } from '../jobs/job-type.js';

export type Kind = 'dataset' | 'job' | 'model';

/** One tenant's dataset, job or model. */
export interface Ref {
  tenant: string;
  id: string;
}

export const PREFIX = 'covaria';
/** The tenant of a service without keys. Give a key this tenant to keep what was stored before. */
export const DEFAULT_TENANT = 'default';
const ID_PREFIXES: Record<Kind, string> = { dataset: 'ds', job: 'job', model: 'mdl' };

/** Time, then chance: ids sort by age. */
export function newId(kind: Kind): string {
  return `${ID_PREFIXES[kind]}_${Date.now().toString(36).padStart(9, '0')}${randomBytes(8).toString('hex')}`;
}

export function isId(kind: Kind, text: string): boolean {
  return new RegExp(`^${ID_PREFIXES[kind]}_[0-9a-z]{25}$`).test(text);
}

export function productIds(jobId: string): ProductIds {
  return { modelId: jobId.replace('job', ID_PREFIXES.model), datasetId: jobId.replace('job', ID_PREFIXES.dataset) };
}

export const keys = {
  /** A hash. */
  record: (kind: Kind, { tenant, id }: Ref): string => `${PREFIX}:tenant:${tenant}:${kind}:${id}`,
  /** A sorted set of ids, all with score 0. */
  index: (kind: Kind, tenant: string): string => `${PREFIX}:tenant:${tenant}:${kind}s`,
  /** The set of a tenant's queued and running jobs. */
  unfinished: (tenant: string): string => `${PREFIX}:tenant:${tenant}:unfinished`,
  /** A hash of the inputs and outputs of a running job's tasks. */
  tasks: (job: Ref): string => `${keys.record('job', job)}:tasks`,
  idempotency: (tenant: string, key: string): string =>
    `${PREFIX}:tenant:${tenant}:idempotency:${createHash('sha256').update(key).digest('hex')}`,
  /** A hash with the id of the model that has the alias. */
  alias: (tenant: string, alias: string): string =>
    `${PREFIX}:tenant:${tenant}:alias:${createHash('sha256').update(alias).digest('hex')}`,
  /** A short-lived hash of a live call's input and reply. */
  call: (id: string): string => `${PREFIX}:call:${id}`,
  tenants: `${PREFIX}:tenants`,
  /** A sorted set of workers, by the time of their last heartbeat. */
  workers: `${PREFIX}:workers`,
  /** A hash of counters, by JSON-encoded labels. */
  statistics: `${PREFIX}:statistics`,
  janitor: `${PREFIX}:janitor`,
  /** A publish–subscribe channel. */
  signals: `${PREFIX}:signals`,
  /** The channel on which one API process gets the replies to its calls. */
  replies: (listener: string): string => `${PREFIX}:replies:${listener}`,
};
