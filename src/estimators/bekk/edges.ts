import { copyMatrix } from '../../numerics/matrix.js';
import type { Bekk, Dynamics } from './filter.js';

/** Entry (to, from) of A or B, off the diagonal: a spillover. */
export interface Edge {
  matrix: keyof Dynamics;
  to: number;
  from: number;
}

export const keyOf = ({ matrix, to, from }: { matrix: string; to: number; from: number }): string =>
  `${matrix} ${to} ${from}`;

/** The entries off the diagonals that are not zero. */
export function edgesOf(dynamics: Dynamics): Edge[] {
  const edges: Edge[] = [];
  for (const matrix of ['a', 'b'] as const) {
    const { cols, data } = dynamics[matrix];
    data.forEach((value, k) => {
      if (value !== 0 && k % (cols + 1) !== 0) edges.push({ matrix, to: Math.floor(k / cols), from: k % cols });
    });
  }
  return edges;
}

export function withoutEdges(bekk: Bekk, edges: readonly Edge[]): Bekk {
  const result = { ...bekk, a: copyMatrix(bekk.a), b: copyMatrix(bekk.b) };
  for (const { matrix, to, from } of edges) result[matrix].data[to * bekk.a.cols + from] = 0;
  return result;
}

/**
 * The assets on or between cycles of edges. The others can be ordered so that A and B are triangular in them, so they add
 * only their own Aᵢᵢ² + Bᵢᵢ² to what bounds the persistence.
 */
export function feedbackAssets(edges: readonly Edge[]): number[] {
  const [receivers, senders] = [new Set(edges.map(({ to }) => to)), new Set(edges.map(({ from }) => from))];
  const inner = edges.filter(({ to, from }) => senders.has(to) && receivers.has(from));
  return inner.length < edges.length ? feedbackAssets(inner) : [...receivers].sort((i, j) => i - j);
}
