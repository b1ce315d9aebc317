// Atay-Kayis and Massam's (2005) construction of Ω = Φ′Φ under HIW(b, D). Φ has one row for each vertex, non-zero on it
// and its parents in a triangulation. With D = LL′ on a row's members, ψ = L′φ is normal on the edges and χ on the
// diagonal. The entries on fill-in edges must cancel in Ω, and give a draw the weight exp(−½ Σψ²).
import type { Matrix } from '../../../numerics/matrix.js';
import { kernels, withWorkspace } from '../../../numerics/workspace.js';
import { pairCode, type Graph } from '../graph/graph.js';
import type { Wishart } from './evidence.js';

export interface RowShape {
  /** Parents by an edge, then parents by a fill-in edge, then the vertex itself. */
  members: number[];
  /** The number of parents by an edge. */
  free: number;
  /** The number of this row's first fill-in edge. */
  firstFill: number;
  /** Triples: the positions of two parents, and the number of the fill-in edge between them. */
  feeds: number[];
}

/** The rows of some vertices, given in the order of the triangulation and returned children first. */
export function shapeRows(
  graph: Graph,
  vertices: readonly number[],
  parents: readonly number[][],
): { rows: RowShape[]; fills: number } {
  const fills = new Map<number, number>();
  const rows = vertices.map((vertex): RowShape => {
    const members = parents[vertex].filter((parent) => graph.has(parent, vertex));
    const free = members.length;
    const firstFill = fills.size;
    for (const parent of parents[vertex]) {
      if (graph.has(parent, vertex)) continue;
      members.push(parent);
      fills.set(pairCode(graph.size, parent, vertex), fills.size);
    }
    const feeds: number[] = [];
    for (let a = 1; a < members.length; a++)
      for (let b = 0; b < a; b++)
        if (!graph.has(members[a], members[b]))
          feeds.push(a, b, fills.get(pairCode(graph.size, members[a], members[b])) as number);
    members.push(vertex);
    return { members, free, firstFill, feeds };
  });
  return { rows: rows.reverse(), fills: fills.size };
}

/** The tolerance is in posterior standard deviations, roughly. Stopping early costs variance, never bias. */
const COMPLETION = { sweeps: 50, tolerance: 0.1 };

/**
 * The density sees D only on the edges, so the other entries are ours to choose. Moving them to where D⁻¹ is zero
 * centres the fill-in entries of ψ on zero. Without that, almost every draw from a posterior has no weight.
 */
export function centreScatter({ size, bits }: Graph, { scatter, degreesOfFreedom }: Wishart): Matrix {
  return withWorkspace((space) => {
    const data = space.copy(scatter.data);
    const integers = space.integers(size + bits.length);
    integers.set(bits, size);
    const tolerance = COMPLETION.tolerance / Math.sqrt(degreesOfFreedom);
    const members = integers.byteOffset;
    const work = space.zeros(kernels.completionWorkLength(size)).byteOffset;
    kernels.completeScatter(data.byteOffset, size, members + 4 * size, tolerance, COMPLETION.sweeps, members, work);
    return { rows: size, cols: size, data: data.slice() };
  });
}
