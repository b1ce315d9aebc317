import type { Rows } from './types.js';

export function correlationOf(covariance: Rows): Rows {
  const scales = covariance.map((row, i) => Math.sqrt(row[i]));
  return covariance.map((row, i) => row.map((value, j) => (i === j ? 1 : value / (scales[i] * scales[j]))));
}

/** Joins two runs of assets at whichever ends are most alike. */
function join(first: number[], second: number[], correlation: Rows): number[] {
  const turns = (run: number[]): number[][] => [run, [...run].reverse()];
  const seam = ([left, right]: number[][]): number => correlation[left[left.length - 1]][right[0]];
  const ways = turns(first).flatMap((left) => turns(second).map((right) => [left, right]));
  return ways.reduce((best, way) => (seam(way) > seam(best) ? way : best)).flat();
}

/** The leaves of the average-linkage tree on correlations, by the nearest-neighbour chain, in O(n²). */
export function clusterOrder(correlation: Rows): number[] {
  const similarity = correlation.map((row) => Float64Array.from(row));
  const clusters = new Map(correlation.map((_, i) => [i, [i]]));
  const chain: number[] = [];
  while (clusters.size > 1) {
    if (chain.length === 0) chain.push(clusters.keys().next().value as number);
    const tip = chain[chain.length - 1];
    const previous = chain.at(-2);
    // A tie goes to the previous link, and a cluster joins the chain once, so the chain ends.
    let nearest = previous;
    for (const other of clusters.keys())
      if (other !== tip && (nearest === undefined || similarity[tip][other] > similarity[tip][nearest]))
        nearest = other;
    if (!chain.includes(nearest as number)) {
      chain.push(nearest as number);
      continue;
    }
    const [kept, merged] = chain.splice(-2);
    const [first, second] = [clusters.get(kept), clusters.get(merged)] as number[][];
    const share = second.length / (first.length + second.length);
    clusters.delete(merged);
    clusters.set(kept, join(first, second, correlation));
    for (const other of clusters.keys()) {
      similarity[kept][other] += share * (similarity[merged][other] - similarity[kept][other]);
      similarity[other][kept] = similarity[kept][other];
    }
  }
  return [...clusters.values()].flat();
}

export const reorder = (matrix: Rows, order: number[]): Rows => order.map((i) => order.map((j) => matrix[i][j]));
