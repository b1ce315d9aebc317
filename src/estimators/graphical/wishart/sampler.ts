// Direct draws from the hyper-inverse Wishart, one prime component at a time: §4.1 of Carvalho (2006),
// Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { zeros, type Matrix } from '../../../numerics/matrix.js';
import type { Random } from '../../../numerics/random.js';
import { primeComponents, triangulate } from '../graph/decompose.js';
import { Graph, type Edges } from '../graph/graph.js';
import type { Wishart } from './evidence.js';
import { drawRows, planRows, type Row, type RowPlan } from './proposal.js';

/** Rejection is used while it takes no more proposals than this for a draw. Beyond, a draw is this many Metropolis steps. */
const PROPOSALS = 50;

interface Component {
  plan: RowPlan;
  /** The present state of its Metropolis–Hastings chain, if it has one. */
  held?: { logWeight: number; values: Float64Array[] };
}

export class WishartSampler {
  /** The rows of Φ in the latest draw of Ω = Φ′Φ, parents before children. */
  readonly rows: Row[];
  /** The draws in which a Metropolis–Hastings chain did not move. */
  repeats: number = 0;
  private readonly size: number;
  private readonly components: Component[];

  constructor(
    graph: Graph,
    wishart: Wishart,
    private readonly random: Random,
  ) {
    const ordering = triangulate(graph);
    this.size = graph.size;
    this.components = primeComponents(graph, ordering).map((block) => {
      const plan = planRows(graph, block, ordering.parents, wishart);
      if (block.complete || this.acceptanceRate(plan) * PROPOSALS > 1) return { plan };
      const held = { logWeight: -Infinity, values: plan.rows.map(({ values }) => values.slice()) };
      for (let burnIn = 0; burnIn < 10; burnIn++) this.walk(plan, held);
      return { plan, held };
    });
    this.rows = this.components.flatMap(({ plan }) => plan.rows.toReversed());
  }

  draw(): void {
    let moved = true;
    for (const { plan, held } of this.components) {
      if (held) moved = this.walk(plan, held) && moved;
      else if (plan.crossings.length === 0) drawRows(plan, this.random);
      else while (drawRows(plan, this.random) < Math.log(this.random.uniform()));
    }
    if (!moved) this.repeats++;
  }

  /** Ω of the latest draw. */
  precision(): Matrix {
    const { size } = this;
    const result = zeros(size);
    for (const { members, values } of this.rows)
      for (let a = 0; a < members.length; a++)
        for (let b = 0; b < members.length; b++) result.data[members[a] * size + members[b]] += values[a] * values[b];
    // On a fill-in edge the sum is zero but for rounding.
    for (const { members, free } of this.rows) {
      const vertex = members[members.length - 1];
      for (const parent of members.slice(free, -1))
        result.data[vertex * size + parent] = result.data[parent * size + vertex] = 0;
    }
    return result;
  }

  /** Σ of the latest draw: each row of Φ is a regression of its vertex on its parents (eq. 2.11). */
  covariance(): Matrix {
    const { size } = this;
    const result = zeros(size);
    const { data } = result;
    for (const { members, values } of this.rows) {
      const last = members.length - 1;
      const vertex = members[last];
      const row = vertex * size;
      for (let k = 0; k < last; k++) {
        const slope = -values[k] / values[last];
        for (let j = 0, parent = members[k] * size; j < size; j++) data[row + j] += slope * data[parent + j];
      }
      let variance = 1 / values[last] ** 2;
      for (let k = 0; k < last; k++) variance -= (values[k] / values[last]) * data[row + members[k]];
      for (let j = 0; j < size; j++) data[j * size + vertex] = data[row + j];
      data[row + vertex] = variance;
    }
    return result;
  }

  /** Ωx for the latest draw. */
  times(x: Float64Array): Float64Array {
    const result = new Float64Array(this.size);
    for (const { members, values } of this.rows) {
      let inner = 0;
      for (let k = 0; k < members.length; k++) inner += values[k] * x[members[k]];
      for (let k = 0; k < members.length; k++) result[members[k]] += inner * values[k];
    }
    return result;
  }

  /** A draw of Σ⁻¹ε, where ε ~ N(0, Σ) under the latest draw, and of ε′Σ⁻¹ε: Φ′z and z′z. */
  drawScore(): { score: Float64Array; square: number } {
    const score = new Float64Array(this.size);
    let square = 0;
    for (const { members, values } of this.rows) {
      const normal = this.random.normal();
      square += normal * normal;
      for (let k = 0; k < members.length; k++) score[members[k]] += normal * values[k];
    }
    return { score, square };
  }

  private acceptanceRate(plan: RowPlan): number {
    let total = 0;
    for (let draw = 0; draw < 4 * PROPOSALS; draw++) total += Math.exp(drawRows(plan, this.random));
    return total / (4 * PROPOSALS);
  }

  /** Independence Metropolis–Hastings steps. Returns whether any was accepted. */
  private walk(plan: RowPlan, held: NonNullable<Component['held']>): boolean {
    let moved = false;
    for (let step = 0; step < PROPOSALS; step++) {
      const logWeight = drawRows(plan, this.random);
      if (!(logWeight - held.logWeight > Math.log(this.random.uniform()))) continue;
      held.logWeight = logWeight;
      plan.rows.forEach(({ values }, k) => held.values[k].set(values));
      moved = true;
    }
    plan.rows.forEach(({ values }, k) => values.set(held.values[k]));
    return moved;
  }
}

/** Draws a graph by its weight, and then Σ given it. */
export function mixtureSampler(
  graphs: readonly { edges: Edges; weight: number }[],
  wishart: Wishart,
  random: Random,
): () => Matrix {
  const weights = Float64Array.from(graphs, ({ weight }) => weight);
  const samplers: WishartSampler[] = [];
  return () => {
    const k = random.categorical(weights);
    samplers[k] ??= new WishartSampler(new Graph(wishart.scatter.cols, graphs[k].edges), wishart, random);
    samplers[k].draw();
    return samplers[k].covariance();
  };
}
