import type { z } from 'zod';
import { field, joinTexts, say, type Text } from './advice.js';
import { codedError, listNames } from './errors.js';

type Issue = z.core.$ZodIssue;

function describePath(path: readonly PropertyKey[]): string {
  return path.map((key, i) => (typeof key === 'number' ? `[${key}]` : `${i ? '.' : ''}${String(key)}`)).join('');
}

function describeIssue(issue: Issue, parent: readonly PropertyKey[]): Text[] {
  const path = [...parent, ...issue.path];
  const place = describePath(path);
  if (issue.code === 'unrecognized_keys') return [`unknown field ${listNames(issue.keys)}${place && ` in ${place}`}`];
  if (issue.code === 'invalid_union' && issue.errors.length > 0) {
    // The alternative with the fewest faults at its top level is the one that the caller meant.
    const distance = (faults: Issue[]): number =>
      faults.reduce(
        (sum, fault) => sum + (fault.code === 'unrecognized_keys' ? fault.keys.length : fault.path.length < 2 ? 1 : 0),
        0,
      );
    const nearest = issue.errors.reduce((best, faults) => (distance(faults) < distance(best) ? faults : best));
    return nearest.slice(0, 5).flatMap((inner) => describeIssue(inner, path));
  }
  // A longer path may end in a name of the caller's own.
  const isOption = typeof path.at(-1) === 'string' && (path.length === 1 || (path.length === 2 && path[0] === 'data'));
  return [place ? say`${isOption ? field(place) : place}: ${issue.message}` : issue.message];
}

/** Parses a value, or throws a 400 that names each faulty field. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.slice(0, 5).flatMap((issue) => describeIssue(issue, []));
  throw codedError('invalid-request', say`Invalid request: ${joinTexts(faults, '; ')}.`);
}
