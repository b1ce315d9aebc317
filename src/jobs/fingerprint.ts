// How a retry of a job is told from another request under the same key, also after an upgrade.
import { createHash } from 'node:crypto';
import { encode } from '../core/encoding.js';
import { ASSUMED_SIMPLE, type Dataset } from '../ingest/dataset.js';
import type { JobRequest } from './job-type.js';

/** A request's choice of models. */
export interface Chosen {
  model?: unknown;
  models?: unknown;
}

function digest(request: JobRequest, ...parts: (string | NodeJS.ArrayBufferView)[]): string {
  const hash = createHash('sha256').update(JSON.stringify(request));
  for (const part of parts) hash.update(part);
  return hash.digest('hex');
}

/** Inline data count by their content alone, since what is noted about them may change with a release. */
export function fingerprintOf(request: JobRequest, inline?: Dataset): string {
  if (!inline) return digest(request);
  const { kind, returns, differences = [], table, carried = '', label = '' } = inline;
  const meaning = JSON.stringify([kind, returns, table.assets, table.dates, ...differences]);
  return digest(request, meaning, table.values.data, carried, label);
}

/** Release 0.1.0 took in the whole dataset as it stored it. */
function firstFingerprintOf(request: JobRequest, { kind, returns, table, notes, warnings }: Dataset): string {
  const plain = warnings.map(({ code, message, assets }) => ({ code, message, ...(assets && { assets }) }));
  const stored = { kind, returns, table, notes: notes.filter((note) => note !== ASSUMED_SIMPLE), warnings: plain };
  return digest(request, encode(stored));
}

/** Whether `whole` has every value that `part` has. */
function holds(whole: unknown, part: unknown): boolean {
  if (typeof part !== 'object' || part === null) return part === undefined || part === whole;
  if (typeof whole !== 'object' || whole === null) return false;
  if (Array.isArray(part) && part.length !== (whole as unknown[]).length) return false;
  return Object.entries(part).every(([key, value]) => holds(Reflect.get(whole, key), value));
}

/**
 * What another release would have made of this request, had it filled in the models' options as they stand in `earlier`.
 * None if the options that were `sent` differ from those.
 */
export function fingerprintsAs(earlier: JobRequest, request: JobRequest, sent: Chosen, inline?: Dataset): string[] {
  if (!holds(earlier, sent)) return [];
  const { model, models } = earlier as Chosen;
  const filled = { ...request, model, models };
  return [fingerprintOf(filled, inline), ...(inline ? [firstFingerprintOf(filled, inline)] : [])];
}
