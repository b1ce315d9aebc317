// Numbers that a caller keys by asset. They travel as pairs, since an asset may be named __proto__.
import { z } from 'zod';
import { joinTexts, type Text } from '../core/advice.js';
import { codedError, listNames, type CovariaError } from '../core/errors.js';
import { refuseRepeatedNames } from './build.js';
import { nearestNames } from './nearest-names.js';
import { LIMITS } from './options.js';

export type ByName<Value = number> = [name: string, value: Value][];

const LARGEST = 1e50;

type Issues = z.core.$RefinementCtx;

/** The keys of `{ "asset": value }`. Zod's own record drops one named __proto__ without a word. */
function keysOf(value: unknown, what: string, context: Issues, path: string[] = []): string[] {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return Object.keys(value);
  context.addIssue({ code: 'custom', path, message: `must be an object of ${what} by asset name` });
  return [];
}

function keyedByName<Value>(
  type: 'number' | 'string',
  accepts: (entry: unknown) => boolean,
  demand: string,
): z.ZodType<ByName<Value>, unknown> {
  return (
    z
      .unknown()
      .transform((value, context): ByName<Value> =>
        keysOf(value, `${type}s`, context).map((name) => {
          const entry = (value as Record<string, Value>)[name];
          if (!accepts(entry)) context.addIssue({ code: 'custom', path: [name], message: `must be ${demand}` });
          return [name, entry];
        }),
      )
      // Last, or a union may find this member still empty, and leave it out of the API's document.
      .meta({ type: 'object', additionalProperties: { type } })
  );
}

const isAmount = (entry: unknown): boolean => typeof entry === 'number' && Math.abs(entry) < LARGEST;
const AN_AMOUNT = `a number within ±${LARGEST}`;

export const byNameSchema = keyedByName<number>('number', isAmount, AN_AMOUNT);

export const namesByNameSchema = keyedByName<string>(
  'string',
  (entry) => typeof entry === 'string' && entry.length > 0 && entry.length <= LIMITS.nameLength,
  `a name of 1 to ${LIMITS.nameLength} characters`,
);

/** Columns of numbers by asset. They are many, so each asset is named once, and a column gives its places among them. */
export interface TableByName {
  assets: string[];
  columns: { name: string; places: Int32Array; values: Float64Array }[];
}

/** `{ "name": { "asset": number } }`. */
export const tableByNameSchema = z
  .unknown()
  .transform((value, context): TableByName => {
    const assets: string[] = [];
    const known = new Map<string, number>();
    const columns = keysOf(value, 'objects of numbers', context).map((name) => {
      const entries = (value as Record<string, Record<string, number>>)[name];
      const keys = keysOf(entries, 'numbers', context, [name]);
      const [places, values] = [new Int32Array(keys.length), new Float64Array(keys.length)];
      for (let k = 0; k < keys.length; k++) {
        const [asset, entry] = [keys[k], entries[keys[k]]];
        if (isAmount(entry)) values[k] = entry;
        else context.addIssue({ code: 'custom', path: [name, asset], message: `must be ${AN_AMOUNT}` });
        places[k] = assets[k] === asset ? k : (known.get(asset) ?? assets.length);
        if (places[k] === assets.length) known.set(asset, assets.push(asset) - 1);
      }
      return { name, places, values };
    });
    return { assets, columns };
  })
  .meta({ type: 'object', additionalProperties: { type: 'object', additionalProperties: { type: 'number' } } });

const MOST_MATCHED = 8;

export function unknownAssets(unknown: string[], assets: readonly string[], advice?: Text): CovariaError {
  const matches = unknown.slice(0, MOST_MATCHED).flatMap((name) => {
    const nearest = nearestNames(name, assets).map((asset) => listNames([asset]));
    return nearest.length > 0 ? `${nearest.join(' or ')} for ${listNames([name])}` : [];
  });
  const help = matches.length > 0 ? `Did you mean ${matches.join(', and ')}?` : `It has ${listNames(assets)}.`;
  const detail = joinTexts([`The model has no ${listNames(unknown)}.`, help, ...(advice ? [advice] : [])]);
  return codedError('unknown-asset', detail, { assets: unknown });
}

/** Where each name stands among the model's assets. Repeats and unknown names are refused. */
export function locateAssets(names: readonly string[], assets: readonly string[], advice?: Text): number[] {
  refuseRepeatedNames(names);
  const positions = new Map(assets.map((name, j) => [name, j]));
  const unknown = names.filter((name) => !positions.has(name));
  if (unknown.length > 0) throw unknownAssets(unknown, assets, advice);
  return names.map((name) => positions.get(name) as number);
}

/** The numbers in the order of the assets, with `absent` for those not named. */
export function inAssetOrder(entries: ByName, assets: readonly string[], absent: number, advice?: Text): Float64Array {
  const values = new Float64Array(assets.length).fill(absent);
  const names = entries.map(([name]) => name);
  locateAssets(names, assets, advice).forEach((j, k) => (values[j] = entries[k][1]));
  return values;
}
