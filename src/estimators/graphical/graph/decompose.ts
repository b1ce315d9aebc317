// Maximum cardinality search, junction trees and prime components (Carvalho 2006, appendix A.1).
import type { Graph } from './graph.js';

/** An order of the vertices, with each one's earlier neighbours (in that order) in a decomposable graph. */
export interface Ordering {
  order: number[];
  parents: number[][];
}

/** A node of a junction tree. Each comes after the one that holds its separator. */
export interface Block {
  /** The separator's vertices, then those that no earlier block has. */
  vertices: number[];
  /** How many of them are the separator. */
  shared: number;
  /** Whether it is a clique. */
  complete: boolean;
}

/** Numbers next the vertex with the most parents, and makes it a parent of the vertices that `children` names. */
function numberVertices(size: number, children: (vertex: number, weights: Int32Array) => number[]): Ordering {
  const weights = new Int32Array(size);
  const order: number[] = [];
  const parents: number[][] = [];
  for (let vertex = 0; vertex < size; vertex++) parents.push([]);
  while (order.length < size) {
    let next = 0;
    for (let vertex = 1; vertex < size; vertex++) if (weights[vertex] > weights[next]) next = vertex;
    weights[next] = -1;
    order.push(next);
    for (const child of children(next, weights)) if (weights[child] >= 0) weights[child] = parents[child].push(next);
  }
  return { order, parents };
}

export function maximumCardinalitySearch(graph: Graph): Ordering {
  return numberVertices(graph.size, (vertex) => graph.neighbours(vertex));
}

/** Tarjan and Yannakakis's test: each vertex's last parent must be joined to its other parents. */
function isPerfect(graph: Graph, { parents }: Ordering): boolean {
  return parents.every((own) =>
    own.every((parent, k) => k === own.length - 1 || graph.has(parent, own[own.length - 1])),
  );
}

export function isDecomposable(graph: Graph): boolean {
  return isPerfect(graph, maximumCardinalitySearch(graph));
}

/**
 * A perfect ordering of a minimal triangulation, by MCS-M (Berry, Blair, Heggernes and Peyton 2004): a vertex becomes
 * a parent of all that it reaches through unnumbered vertices of lower weight.
 */
export function triangulate(graph: Graph): Ordering {
  const { size } = graph;
  const neighbours: number[][] = [];
  for (let vertex = 0; vertex < size; vertex++) neighbours.push(graph.neighbours(vertex));
  const seenFrom = new Int32Array(size).fill(-1);
  // One linked stack of reached vertices for each weight.
  const tops = new Int32Array(size).fill(-1);
  const below = new Int32Array(size);
  return numberVertices(size, (vertex, weights) => {
    const children: number[] = [];
    let waiting = 0;
    const spread = (from: number, level: number): void => {
      for (const other of neighbours[from]) {
        if (weights[other] < 0 || seenFrom[other] === vertex) continue;
        seenFrom[other] = vertex;
        if (weights[other] > level) children.push(other);
        const stack = Math.max(level, weights[other]);
        below[other] = tops[stack];
        tops[stack] = other;
        waiting++;
      }
    };
    spread(vertex, -1);
    for (let level = 0; waiting > 0; level++)
      while (tops[level] >= 0) {
        const from = tops[level];
        tops[level] = below[from];
        waiting--;
        spread(from, level);
      }
    return children;
  });
}

/** The cliques of an ordering from a cardinality search, merged across separators that `splits` refuses. */
function gatherBlocks({ order, parents }: Ordering, splits: (separator: number[]) => boolean): Block[] {
  const blocks: Block[] = [];
  const homes: Block[] = [];
  order.forEach((vertex, position) => {
    const own = parents[vertex];
    const previous = order[position - 1];
    const extendsClique = position > 0 && own.length > parents[previous].length;
    if (extendsClique) homes[vertex] = homes[previous];
    else if (!splits(own)) homes[vertex] = homes[own[own.length - 1]];
    else blocks.push((homes[vertex] = { vertices: [...own], shared: own.length, complete: true }));
    homes[vertex].vertices.push(vertex);
  });
  return blocks;
}

/** The cliques of a decomposable graph in a perfect order, or null if it is not decomposable. */
export function junctionTree(graph: Graph): Block[] | null {
  const ordering = maximumCardinalitySearch(graph);
  return isPerfect(graph, ordering) ? gatherBlocks(ordering, () => true) : null;
}

/** The prime components of any graph in a perfect order, given a minimal triangulation of it. */
export function primeComponents(graph: Graph, ordering: Ordering = triangulate(graph)): Block[] {
  const blocks = gatherBlocks(ordering, (separator) => graph.isComplete(separator));
  for (const block of blocks) block.complete = graph.isComplete(block.vertices);
  return blocks;
}
