import { z } from 'zod';

const ISO = /^(\d{4}-\d{2}-\d{2})(?:[T ](\d{2}:\d{2}(?::\d{2}(?:\.\d{1,3})?)?)(Z|[+-]\d{2}:\d{2})?)?$/;

/**
 * The stored form of an ISO 8601 date or timestamp, which sorts as text; null if it is neither. A date stays
 * `YYYY-MM-DD`. A timestamp becomes UTC with milliseconds, and one without an offset is taken to be UTC already.
 */
export function canonicalDate(text: string): string | null {
  const [, day, time, zone = 'Z'] = ISO.exec(text) ?? [];
  if (!day || new Date(day).toJSON()?.slice(0, 10) !== day) return null;
  return time ? new Date(`${day}T${time}${zone}`).toJSON() : day;
}

/** A date as it was written, with its own offset. */
export const writtenDateSchema = z
  .string()
  .max(40)
  .refine((text) => canonicalDate(text) !== null, 'must be an ISO 8601 date, such as 2024-12-31, or timestamp');

export const dateSchema = writtenDateSchema.overwrite((text) => canonicalDate(text) ?? text);
