import { field, say } from '../../core/advice.js';
import { decode } from '../../core/encoding.js';
import { codedError } from '../../core/errors.js';
import { range } from '../../numerics/vector.js';
import { changeField, type Change } from './entries.js';
import type { Lookup } from './reading.js';
import type { Head } from './record.js';

export interface ChangePage {
  items: Change[];
  /** Pass it as `before` for the next page. */
  next: string | null;
}

/** Newest first. */
export function* readChanges(
  { version }: Head,
  { limit, before }: { limit: number; before?: string },
): Lookup<ChangePage> {
  if (before !== undefined && !/^\d+$/.test(before))
    throw codedError('invalid-request', say`${field('before')} must be a version, such as the last page’s next.`);
  const latest = Math.min(version, Number(before ?? Infinity) - 1);
  const found = yield range(Math.max(0, Math.min(latest, limit + 1))).map((k) => changeField(latest - k));
  const changes = found.flatMap((bytes) => (bytes ? [decode<Change>(bytes as Uint8Array)] : []));
  return { items: changes.slice(0, limit), next: changes.length > limit ? String(changes[limit - 1].version) : null };
}
