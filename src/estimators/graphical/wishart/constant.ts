// Normalising constants by Monte Carlo (§3.1.1), and from them the marginal likelihood of any graph.
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { logGamma, LOG_TWO_PI } from '../../../numerics/distributions.js';
import { diagonalMatrix, submatrix, type Matrix } from '../../../numerics/matrix.js';
import { range } from '../../../numerics/vector.js';
import { kernels, withWorkspace } from '../../../numerics/workspace.js';
import { primeComponents, triangulate } from '../graph/decompose.js';
import type { Graph } from '../graph/graph.js';
import { logEvidence, type Evidence, type Wishart, type WishartPrior } from './evidence.js';
import { BATCH, Noise } from './noise.js';
import { centreScatter, shapeRows, type RowShape } from './rows.js';

/** A logarithm, with the variance of its Monte Carlo error. */
export interface Estimate {
  value: number;
  variance: number;
}

/** A graph's rows of Φ, as the kernel `weighPrimeDraws` reads them. `labels` name its vertices to the noise. */
interface Program {
  rows: RowShape[];
  fills: number;
  code: number[];
  labels: readonly number[];
}

function compile(graph: Graph, labels: readonly number[]): Program {
  const { order, parents } = triangulate(graph);
  const { rows, fills } = shapeRows(graph, order, parents);
  const code: number[] = [];
  for (const { members, free, firstFill, feeds } of rows) {
    code.push(members.length, free, firstFill, feeds.length / 3, ...members);
    for (const entry of feeds) code.push(entry);
  }
  return { rows, fills, code, labels };
}

/** Eqs. 3.6–3.8: log C_b plus the log of the mean weight. */
function integrate({ rows, fills, code, labels }: Program, scatter: Matrix, noise: Noise, draws: number): Estimate {
  const size = rows.length;
  const b = noise.degreesOfFreedom;
  return withWorkspace((space) => {
    const program = space.integers(code.length);
    program.set(code);
    const sources = space.zeros(BATCH * rows.reduce((total, { free }) => total + free + 1, 0));
    const crossings = space.zeros(BATCH * fills);
    const squares = space.zeros(draws + BATCH);
    const work = space.zeros(kernels.primeWorkLength(size, BATCH)).byteOffset;
    const block = space.copy(scatter.data).byteOffset;
    let value = 0;
    for (let batch = 0; batch * BATCH < draws; batch++) {
      let place = 0;
      for (const { members, free } of rows) {
        const vertex = labels[members[members.length - 1]];
        for (let k = 0; k < free; k++) sources.set(noise.normals(batch, vertex, labels[members[k]]), BATCH * place++);
        sources.set(noise.chis(batch, vertex, free), BATCH * place++);
      }
      if (batch > 0) crossings.fill(0);
      const out = squares.byteOffset + 8 * BATCH * batch;
      value = kernels.weighPrimeDraws(
        block,
        size,
        b,
        program.byteOffset,
        BATCH,
        sources.byteOffset,
        crossings.byteOffset,
        out,
        work,
      );
    }
    if (Number.isNaN(value)) return { value: -Infinity, variance: 0 };
    for (const { free } of rows)
      value += ((b + free) / 2) * Math.LN2 + logGamma((b + free) / 2) + (free / 2) * LOG_TWO_PI;
    let least = Infinity;
    for (let draw = 0; draw < draws; draw++) if (squares[draw] < least) least = squares[draw];
    let total = 0;
    let totalSquares = 0;
    for (let draw = 0; draw < draws; draw++) {
      // Fill-in entries can overflow, in a draw that has no weight anyway.
      const weight = Math.exp((least - squares[draw]) / 2) || 0;
      total += weight;
      totalSquares += weight * weight;
    }
    if (total === 0) return { value: -Infinity, variance: 0 };
    const variance = Math.max(0, (draws * totalSquares) / total ** 2 - 1) / (draws - 1);
    return { value: value + Math.log(total / draws) - least / 2, variance };
  });
}

/** log ∫|Ω|^((b−2)/2) exp(−½ tr ΩD) dΩ over the precision matrices of a graph. It is exact for a decomposable one. */
export function logNormalisingConstant(graph: Graph, wishart: Wishart, draws: number, stream: Int32Array): Estimate {
  const noise = new Noise(stream, graph.size, wishart.degreesOfFreedom);
  return integrate(compile(graph, range(graph.size)), centreScatter(graph, wishart), noise, draws);
}

export interface MonteCarloPlan {
  prior: WishartPrior;
  /** For each constant. */
  draws: number;
  /** A component's draws depend on this and on the component alone, so a cache never changes an answer. */
  stream: Int32Array;
}

const MOST_REMEMBERED = 100_000;

/** Marginal likelihoods of unrestricted graphs, with each prime component's kept for reuse. */
export class PrimeScorer {
  private readonly before: Noise;
  private readonly after: Noise;
  private readonly known = new Map<string, Estimate>();

  constructor(
    private readonly evidence: Evidence,
    private readonly plan: MonteCarloPlan,
  ) {
    this.before = new Noise(plan.stream, evidence.scatter.cols, plan.prior.degreesOfFreedom);
    this.after = new Noise(plan.stream, evidence.scatter.cols, evidence.degreesOfFreedom);
  }

  /** log p(X | G) */
  score(graph: Graph): Estimate {
    const total = { value: 0, variance: 0 };
    for (const block of primeComponents(graph)) {
      const { value, variance } = this.component(graph, block.vertices, block.complete);
      if (value === -Infinity) return { value, variance };
      total.value += value - this.component(graph, block.vertices.slice(0, block.shared), true).value;
      total.variance += variance;
    }
    return total;
  }

  private component(graph: Graph, members: number[], complete: boolean): Estimate {
    if (members.length === 0) return { value: 0, variance: 0 };
    const vertices = members.toSorted((a, b) => a - b);
    const part = complete ? undefined : graph.induced(vertices);
    const key = `${vertices.join()}:${part?.bits.join() ?? ''}`;
    let estimate = this.known.get(key);
    if (!estimate) {
      estimate = part
        ? this.simulate(part, vertices)
        : { value: logEvidence(this.evidence, [{ vertices, shared: 0, complete }]), variance: 0 };
      if (this.known.size >= MOST_REMEMBERED) this.known.clear();
      this.known.set(key, estimate);
    }
    return estimate;
  }

  /** Eq. 3.3 on one incomplete component. */
  private simulate(part: Graph, vertices: number[]): Estimate {
    const { prior, draws } = this.plan;
    const { degreesOfFreedom, scatter } = this.evidence;
    const program = compile(part, vertices);
    const below = integrate(program, diagonalMatrix(vertices.map(() => prior.scale)), this.before, draws);
    if (below.value === -Infinity) return below;
    const centred = centreScatter(part, { degreesOfFreedom, scatter: submatrix(scatter, vertices, vertices) });
    const above = integrate(program, centred, this.after, draws);
    const cells = (degreesOfFreedom - prior.degreesOfFreedom) * part.size;
    return { value: above.value - below.value - (cells / 2) * LOG_TWO_PI, variance: above.variance + below.variance };
  }
}
