// The hyper-t distribution of a standardised error e | Σ ~ N(0, Σ) under Σ ~ HIW(b, S): a t on every clique.
import { cholesky, solveLower, solveUpper } from '../../../numerics/cholesky.js';
import { logGamma } from '../../../numerics/distributions.js';
import { rowView, submatrix, type Matrix } from '../../../numerics/matrix.js';
import type { Random } from '../../../numerics/random.js';
import { dot } from '../../../numerics/vector.js';
import type { Block } from '../graph/decompose.js';
import { pairCode, type Edges } from '../graph/graph.js';
import type { Wishart } from '../wishart/evidence.js';

/** Several decomposable graphs. Near-best graphs have most cliques in common, so each is listed once. */
export interface Forest {
  blocks: Block[];
  /** Each graph's cliques in a perfect order, as positions in `blocks`. */
  trees: number[][];
}

export function gatherForest(trees: readonly Block[][]): Forest {
  const blocks: Block[] = [];
  const positions = new Map<string, number>();
  const place = ({ vertices, shared }: Block): number => {
    const parts = [vertices.slice(0, shared), vertices.slice(shared)].map((part) => part.sort((a, b) => a - b));
    const key = parts.join('|');
    if (!positions.has(key)) positions.set(key, blocks.push({ vertices: parts.flat(), shared, complete: true }) - 1);
    return positions.get(key) as number;
  };
  return { blocks, trees: trees.map((tree) => tree.map(place)) };
}

export function edgesOfTree({ blocks, trees }: Forest, graph: number, size: number): Edges {
  const codes = trees[graph].flatMap((position) => {
    const { vertices, shared } = blocks[position];
    return vertices.flatMap((i, k) => (k < shared ? [] : vertices.slice(0, k).map((j) => pairCode(size, i, j))));
  });
  return Int32Array.from(codes).sort();
}

export class HyperT {
  private readonly factors: Matrix[];

  constructor(
    private readonly forest: Forest,
    private readonly wishart: Wishart,
  ) {
    this.factors = forest.blocks.map(({ vertices }) => cholesky(submatrix(wishart.scatter, vertices, vertices)));
  }

  /** Under each graph: the cliques' t densities over the separators'. */
  logDensities(error: Float64Array): number[] {
    const b = this.wishart.degreesOfFreedom;
    const parts = this.forest.blocks.map(({ vertices, shared }, position) => {
      const factor = this.factors[position];
      const white = solveLower(
        factor,
        Float64Array.from(vertices, (vertex) => error[vertex]),
      );
      const leading = (k: number): number =>
        logGamma((b + k) / 2) -
        (k / 2) * Math.log(Math.PI) -
        ((b + k) / 2) * Math.log1p(dot(white.subarray(0, k), white));
      let density = leading(vertices.length) - leading(shared);
      for (let k = shared; k < vertices.length; k++) density -= Math.log(factor.data[k * factor.cols + k]);
      return density;
    });
    return this.forest.trees.map((tree) => tree.reduce((total, position) => total + parts[position], 0));
  }

  /** E[Σ]⁻¹x under one graph. */
  solve(graph: number, x: Float64Array): Float64Array {
    const solved = new Float64Array(x.length);
    for (const position of this.forest.trees[graph]) {
      const { vertices, shared } = this.forest.blocks[position];
      const factor = this.factors[position];
      const white = solveLower(
        factor,
        Float64Array.from(vertices, (vertex) => x[vertex]),
      );
      solveUpper(factor, white.fill(0, 0, shared)).forEach((value, k) => (solved[vertices[k]] += value));
    }
    return solved.map((value) => (this.wishart.degreesOfFreedom - 2) * value);
  }

  /** Given the k entries before it in its clique, an entry is a t with b + k degrees of freedom. */
  sample(graph: number, random: Random): Float64Array {
    const error = new Float64Array(this.wishart.scatter.cols);
    for (const position of this.forest.trees[graph]) {
      const { vertices, shared } = this.forest.blocks[position];
      const white = new Float64Array(vertices.length);
      let spread = 1;
      vertices.forEach((vertex, k) => {
        const row = rowView(this.factors[position], k);
        const expected = dot(row, white);
        if (k < shared) white[k] = (error[vertex] - expected) / row[k];
        else {
          white[k] = random.normal() * Math.sqrt(spread / random.chiSquare(this.wishart.degreesOfFreedom + k));
          error[vertex] = expected + row[k] * white[k];
        }
        spread += white[k] ** 2;
      });
    }
    return error;
  }
}
