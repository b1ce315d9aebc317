// Atay-Kayis and Massam's (2005) construction of Ω = Φ′Φ under HIW(b, D). Φ has one row for each vertex, non-zero on it
// and its parents in a triangulation. The entries on edges are free; those on fill-in edges must cancel in Ω.
import { cholesky, solveCholesky } from '../../../numerics/cholesky.js';
import { logGamma, LOG_TWO_PI } from '../../../numerics/distributions.js';
import { copyMatrix, submatrix, type Matrix } from '../../../numerics/matrix.js';
import type { Random } from '../../../numerics/random.js';
import type { Block } from '../graph/decompose.js';
import { pairCode, type Graph } from '../graph/graph.js';
import type { Wishart } from './evidence.js';

/** One row of Φ. With D = LL′ on its members, ψ = L′φ is normal on the edges and χ on the diagonal. */
export interface Row {
  /** Parents by an edge, then parents by a fill-in edge, then the vertex itself. */
  members: number[];
  /** The number of parents by an edge. */
  free: number;
  /** L is its leading block. */
  factor: Matrix;
  /** The latest draw of φ. */
  values: Float64Array;
  /** The number of this row's first fill-in edge. */
  firstFill: number;
  /** Triples: the positions of two parents, and the number of the fill-in edge between them. */
  feeds: number[];
}

/** The rows of one prime component given its separator, children before parents. */
export interface RowPlan {
  degreesOfFreedom: number;
  rows: Row[];
  /** Scratch: Σφᵢφⱼ over the rows drawn so far, for each fill-in edge. */
  crossings: Float64Array;
  sums: Float64Array;
}

const COMPLETION = { sweeps: 30, tolerance: 0.1 };

/**
 * The density sees D only on the edges, so the other entries are ours to choose. Moving them to where D⁻¹ is zero
 * centres the fill-in entries of ψ on zero. Without that, almost every draw from a posterior has no weight.
 */
function centreScatter(graph: Graph, { scatter, degreesOfFreedom }: Wishart): Matrix {
  const { size } = graph;
  const result = copyMatrix(scatter);
  const { data } = result;
  const neighbours = Array.from({ length: size }, (_, vertex) => graph.neighbours(vertex));
  for (let sweep = 0, change = Infinity; sweep < COMPLETION.sweeps && change > COMPLETION.tolerance; sweep++) {
    change = 0;
    neighbours.forEach((own, i) => {
      if (own.length === size - 1) return;
      const slopes = solveCholesky(cholesky(submatrix(result, own, own)), submatrix(result, [i], own).data);
      let residual = data[i * size + i];
      for (let k = 0; k < own.length; k++) residual -= slopes[k] * data[i * size + own[k]];
      for (let j = 0; j < size; j++) {
        if (j === i || graph.has(i, j)) continue;
        let value = 0;
        for (let k = 0; k < own.length; k++) value += slopes[k] * data[j * size + own[k]];
        // In posterior standard deviations, roughly.
        const moved =
          Math.abs(value - data[i * size + j]) * Math.sqrt(degreesOfFreedom / (residual * data[j * size + j]));
        change = Math.max(change, moved);
        data[i * size + j] = data[j * size + i] = value;
      }
    });
  }
  return result;
}

function completeRows({ vertices, shared }: Block, scatter: Matrix): Row[] {
  const factor = cholesky(submatrix(scatter, vertices, vertices));
  const rows: Row[] = [];
  for (let free = vertices.length - 1; free >= shared; free--) {
    const members = vertices.slice(0, free + 1);
    rows.push({ members, free, factor, values: new Float64Array(free + 1), firstFill: 0, feeds: [] });
  }
  return rows;
}

/** `parents` are those of the triangulation from which the block came. */
export function planRows(graph: Graph, block: Block, parents: readonly number[][], wishart: Wishart): RowPlan {
  const { vertices, shared } = block;
  const { degreesOfFreedom } = wishart;
  const sums = new Float64Array(vertices.length);
  if (block.complete)
    return { degreesOfFreedom, rows: completeRows(block, wishart.scatter), crossings: new Float64Array(), sums };
  const scatter = centreScatter(graph.induced(vertices), {
    degreesOfFreedom,
    scatter: submatrix(wishart.scatter, vertices, vertices),
  });
  const positions = new Int32Array(graph.size);
  vertices.forEach((vertex, position) => (positions[vertex] = position));
  const fills = new Map<number, number>();
  const fillKey = (a: number, b: number): number => pairCode(graph.size, a, b);
  const rows = vertices.slice(shared).map((vertex): Row => {
    const joined = parents[vertex].filter((parent) => graph.has(parent, vertex));
    const filled = parents[vertex].filter((parent) => !graph.has(parent, vertex));
    const members = [...joined, ...filled, vertex];
    const feeds: number[] = [];
    for (let a = 1; a < members.length - 1; a++)
      for (let b = 0; b < a; b++)
        if (!graph.has(members[a], members[b])) feeds.push(a, b, fills.get(fillKey(members[a], members[b])) as number);
    const firstFill = fills.size;
    for (const parent of filled) fills.set(fillKey(parent, vertex), fills.size);
    const local = members.map((member) => positions[member]);
    const factor = cholesky(submatrix(scatter, local, local));
    return { members, free: joined.length, factor, values: new Float64Array(members.length), firstFill, feeds };
  });
  return { degreesOfFreedom, rows: rows.reverse(), crossings: new Float64Array(fills.size), sums };
}

/** The log of the integral over the free entries, were the fill-in entries of ψ all zero: C_b in eq. 3.7. */
export function logFreeConstant({ rows, degreesOfFreedom }: RowPlan): number {
  let total = 0;
  for (const { members, free, factor } of rows) {
    const pivot = (k: number): number => factor.data[k * factor.cols + k];
    const shape = (degreesOfFreedom + free) / 2;
    total += shape * Math.log(2 / pivot(members.length - 1) ** 2) + logGamma(shape) + (free / 2) * LOG_TWO_PI;
    for (let k = 0; k < free; k++) total -= Math.log(pivot(k));
  }
  return total;
}

/**
 * Draws every row's `values` and returns the draw's log weight, −½ Σψ² over the fill-in edges.
 * With `weightOnly`, entries that cannot affect the weight are left out.
 */
export function drawRows(plan: RowPlan, random: Random, weightOnly: boolean = false): number {
  const { rows, degreesOfFreedom, crossings, sums } = plan;
  let squares = 0;
  crossings.fill(0);
  for (const { free, factor, values, firstFill, feeds } of rows) {
    const last = values.length - 1;
    const lowest = weightOnly && feeds.length === 0 ? free : 0;
    if (lowest === last && weightOnly) continue;
    const { data, cols } = factor;
    const own = (values[last] = Math.sqrt(random.chiSquare(degreesOfFreedom + free)) / data[last * cols + last]);
    for (let k = lowest; k < last; k++) sums[k] = data[last * cols + k] * own;
    for (let k = last - 1; k >= lowest; k--) {
      const pivot = data[k * cols + k];
      const value = k < free ? (random.normal() - sums[k]) / pivot : -crossings[firstFill + k - free] / own;
      if (k >= free) squares += (sums[k] + pivot * value) * (sums[k] + pivot * value);
      values[k] = value;
      for (let m = lowest; m < k; m++) sums[m] += data[k * cols + m] * value;
    }
    for (let k = 0; k < feeds.length; k += 3) crossings[feeds[k + 2]] += values[feeds[k]] * values[feeds[k + 1]];
  }
  return -squares / 2;
}
