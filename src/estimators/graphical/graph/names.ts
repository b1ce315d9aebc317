// Graphs as users write and read them: pairs of asset names.
import { z } from 'zod';
import { field, say } from '../../../core/advice.js';
import { codedError, listNames } from '../../../core/errors.js';
import { allPairs, pairCode, pairOf, type Edges } from './graph.js';

export const assetName = z.string().max(1000);
export const edgesSchema = z.array(z.tuple([assetName, assetName]));
export const edgesOption = edgesSchema.max(500_000);
export const fixedGraphOption = z.union([z.enum(['empty', 'full']), edgesOption]);

export type NamedEdges = [string, string][];
export type GraphChoice = 'empty' | 'full' | NamedEdges;

/** The positions of `names` among the assets. `option` is where the user wrote them. */
export function findAssets(names: readonly string[], assets: readonly string[], option: string): number[] {
  const positions = new Map(assets.map((name, position) => [name, position]));
  const unknown = [...new Set(names.filter((name) => !positions.has(name)))];
  if (unknown.length > 0) {
    const detail = say`${field(`model.${option}`)} names ${listNames(unknown)}, but may only name ${listNames(assets)}.`;
    throw codedError('unknown-asset', detail, { assets: unknown });
  }
  return names.map((name) => positions.get(name) as number);
}

export function readGraph(choice: GraphChoice, assets: readonly string[], option: string): Edges {
  if (choice === 'empty') return new Int32Array();
  if (choice === 'full') return allPairs(assets.length);
  const ends = findAssets(choice.flat(), assets, option);
  const codes = choice.map(([first, second], k) => {
    if (first !== second) return pairCode(assets.length, ends[2 * k], ends[2 * k + 1]);
    throw codedError('invalid-graph', say`${field(`model.${option}`)} joins ${listNames([first])} to itself.`, {
      assets: [first],
    });
  });
  return Int32Array.from(new Set(codes)).sort();
}

export function nameEdges(edges: Iterable<number>, assets: readonly string[]): NamedEdges {
  return Array.from(edges, (code) => {
    const [i, j] = pairOf(assets.length, code);
    return [assets[i], assets[j]];
  });
}

export function nameVertices(vertices: readonly number[], assets: readonly string[]): string[] {
  return vertices.toSorted((a, b) => a - b).map((vertex) => assets[vertex]);
}
