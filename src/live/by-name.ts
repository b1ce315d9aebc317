// Numbers that a caller keys by asset. They travel as pairs, since an asset may be named __proto__.
import { z } from 'zod';
import { CovariaError, listNames } from '../core/errors.js';
import { refuseRepeatedNames } from '../ingest/build.js';
import { LIMITS } from '../ingest/options.js';

export type ByName<Value = number> = [name: string, value: Value][];

const LARGEST = 1e50;

/** Object.entries is several times slower on thousands of keys. */
function entriesOf<Value>(value: object): ByName<Value> {
  return Object.keys(value).map((name) => [name, Reflect.get(value, name) as Value]);
}

/** `{ "asset": value }`. Zod's own record drops a key named __proto__ without a word. */
function keyedByName<Value>(
  type: 'number' | 'string',
  accepts: (entry: unknown) => boolean,
  demand: string,
): z.ZodType<ByName<Value>, unknown> {
  return z
    .unknown()
    .superRefine((value, context) => {
      if (typeof value !== 'object' || value === null || Array.isArray(value))
        return context.addIssue({ code: 'custom', message: `must be an object of ${type}s by asset name` });
      for (const name of Object.keys(value))
        if (!accepts(Reflect.get(value, name)))
          context.addIssue({ code: 'custom', path: [name], message: `must be ${demand}` });
    })
    .meta({ type: 'object', additionalProperties: { type } })
    .transform((value) => entriesOf<Value>(value as object));
}

export const byNameSchema = keyedByName<number>(
  'number',
  (entry) => typeof entry === 'number' && Math.abs(entry) < LARGEST,
  `a number within ±${LARGEST}`,
);

export const namesByNameSchema = keyedByName<string>(
  'string',
  (entry) => typeof entry === 'string' && entry.length > 0 && entry.length <= LIMITS.nameLength,
  `a name of 1 to ${LIMITS.nameLength} characters`,
);

/** Where each name stands among the model's assets. Repeats and unknown names are refused. */
export function locateAssets(names: readonly string[], assets: readonly string[]): number[] {
  refuseRepeatedNames(names);
  const positions = new Map(assets.map((name, j) => [name, j]));
  const unknown = names.filter((name) => !positions.has(name));
  if (unknown.length > 0)
    throw new CovariaError('unknown-asset', `The model has no ${listNames(unknown)}. It has ${listNames(assets)}.`, {
      assets: unknown,
    });
  return names.map((name) => positions.get(name) as number);
}

/** The numbers in the order of the assets, with `absent` for those not named. */
export function inAssetOrder(entries: ByName, assets: readonly string[], absent: number): Float64Array {
  const values = new Float64Array(assets.length).fill(absent);
  const names = entries.map(([name]) => name);
  locateAssets(names, assets).forEach((j, k) => (values[j] = entries[k][1]));
  return values;
}
