// Single weighted draws of the rows of Φ for one prime component, given its separator (§4.1.2).
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { cholesky } from '../../../numerics/cholesky.js';
import { submatrix, type Matrix } from '../../../numerics/matrix.js';
import type { Random } from '../../../numerics/random.js';
import type { Block } from '../graph/decompose.js';
import type { Graph } from '../graph/graph.js';
import type { Wishart } from './evidence.js';
import { centreScatter, shapeRows, type RowShape } from './rows.js';

export interface Row extends RowShape {
  /** The Cholesky factor of D on the members is its leading block. */
  factor: Matrix;
  /** The latest draw of φ. */
  values: Float64Array;
}

export interface RowPlan {
  degreesOfFreedom: number;
  /** Children before parents. */
  rows: Row[];
  /** Scratch: Σφᵢφⱼ over the rows drawn so far, for each fill-in edge. */
  crossings: Float64Array;
  sums: Float64Array;
}

function completeRows({ vertices, shared }: Block, scatter: Matrix): Row[] {
  const factor = cholesky(submatrix(scatter, vertices, vertices));
  const rows: Row[] = [];
  for (let free = vertices.length - 1; free >= shared; free--) {
    const members = vertices.slice(0, free + 1);
    rows.push({ members, free, firstFill: 0, feeds: [], factor, values: new Float64Array(free + 1) });
  }
  return rows;
}

/** `parents` are those of the triangulation from which the block came. */
export function planRows(graph: Graph, block: Block, parents: readonly number[][], wishart: Wishart): RowPlan {
  const { vertices, shared } = block;
  const { degreesOfFreedom, scatter } = wishart;
  const sums = new Float64Array(vertices.length);
  if (block.complete)
    return { degreesOfFreedom, rows: completeRows(block, scatter), crossings: new Float64Array(), sums };
  const centred = centreScatter(graph.induced(vertices), {
    degreesOfFreedom,
    scatter: submatrix(scatter, vertices, vertices),
  });
  const shapes = shapeRows(graph, vertices.slice(shared), parents);
  const rows = shapes.rows.map(({ members, free, firstFill, feeds }): Row => {
    const local = members.map((member) => vertices.indexOf(member));
    const factor = cholesky(submatrix(centred, local, local));
    return { members, free, firstFill, feeds, factor, values: new Float64Array(members.length) };
  });
  return { degreesOfFreedom, rows, crossings: new Float64Array(shapes.fills), sums };
}

/** Draws every row's `values`, by solving L′φ = ψ from the vertex back, and returns the draw's log weight. */
export function drawRows({ rows, degreesOfFreedom, crossings, sums }: RowPlan, random: Random): number {
  let squares = 0;
  if (crossings.length > 0) crossings.fill(0);
  for (const { free, factor, values, firstFill, feeds } of rows) {
    const last = values.length - 1;
    const { data, cols } = factor;
    const own = (values[last] = Math.sqrt(random.chiSquare(degreesOfFreedom + free)) / data[last * cols + last]);
    for (let k = 0; k < last; k++) sums[k] = data[last * cols + k] * own;
    for (let k = last - 1; k >= 0; k--) {
      const pivot = data[k * cols + k];
      const value = k < free ? (random.normal() - sums[k]) / pivot : -crossings[firstFill + k - free] / own;
      if (k >= free) squares += (sums[k] + pivot * value) * (sums[k] + pivot * value);
      values[k] = value;
      for (let m = 0; m < k; m++) sums[m] += data[k * cols + m] * value;
    }
    for (let k = 0; k < feeds.length; k += 3) crossings[feeds[k + 2]] += values[feeds[k]] * values[feeds[k + 1]];
  }
  // Fill-in entries can overflow, in a draw that has no weight anyway.
  return Number.isNaN(squares) ? -Infinity : -squares / 2;
}
