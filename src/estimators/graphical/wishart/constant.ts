// Normalising constants by Monte Carlo (§3.1.1), and from them the marginal likelihood of any graph.
import { LOG_TWO_PI } from '../../../numerics/distributions.js';
import { identity, scaled, submatrix } from '../../../numerics/matrix.js';
import { Random } from '../../../numerics/random.js';
import { logSumExp } from '../../../numerics/vector.js';
import { primeComponents, triangulate, type Block } from '../graph/decompose.js';
import type { Graph } from '../graph/graph.js';
import { Scorer, type Evidence, type Wishart, type WishartPrior } from './evidence.js';
import { drawRows, logFreeConstant, planRows } from './rows.js';

/** A logarithm, with the variance of its Monte Carlo error. */
export interface Estimate {
  value: number;
  variance: number;
}

/** log ∫|Ω|^((b−2)/2) exp(−½ tr ΩD) dΩ over the precision matrices of a graph. It is exact for a decomposable one. */
export function logNormalisingConstant(graph: Graph, wishart: Wishart, draws: number, random: Random): Estimate {
  const ordering = triangulate(graph);
  const estimate = { value: 0, variance: 0 };
  for (const block of primeComponents(graph, ordering)) {
    const plan = planRows(graph, block, ordering.parents, wishart);
    estimate.value += logFreeConstant(plan);
    if (block.complete) continue;
    const logWeights = new Float64Array(draws);
    for (let draw = 0; draw < draws; draw++) logWeights[draw] = drawRows(plan, random, true);
    const logMean = logSumExp(logWeights) - Math.log(draws);
    let squares = 0;
    for (let draw = 0; draw < draws; draw++) squares += (Math.exp(logWeights[draw] - logMean) - 1) ** 2;
    estimate.value += logMean;
    estimate.variance += squares / (draws * (draws - 1));
  }
  return estimate;
}

export interface MonteCarloPlan {
  prior: WishartPrior;
  /** For each constant. */
  draws: number;
  /** A component's draws depend on this and on the component alone, so a cache never changes an answer. */
  stream: Int32Array;
}

const MOST_REMEMBERED = 200_000;

/** Marginal likelihoods of unrestricted graphs, with each prime component's kept for reuse. */
export class PrimeScorer {
  private readonly exact: Scorer;
  private readonly known = new Map<string, Estimate>();

  constructor(
    private readonly evidence: Evidence,
    private readonly plan: MonteCarloPlan,
  ) {
    this.exact = new Scorer(evidence);
  }

  /** log p(X | G) */
  score(graph: Graph): Estimate {
    const total = { value: 0, variance: 0 };
    for (const block of primeComponents(graph)) {
      const { value, variance } = this.component(graph, block.vertices, block.complete);
      total.value += value - this.component(graph, block.vertices.slice(0, block.shared), true).value;
      total.variance += variance;
    }
    return total;
  }

  private component(graph: Graph, members: Block['vertices'], complete: boolean): Estimate {
    if (members.length === 0) return { value: 0, variance: 0 };
    const vertices = members.toSorted((a, b) => a - b);
    const part = complete ? undefined : graph.induced(vertices);
    const key = `${vertices.join()}:${part?.bits.join() ?? ''}`;
    let estimate = this.known.get(key);
    if (!estimate) {
      estimate = part
        ? this.simulate(part, vertices)
        : { value: this.exact.block({ vertices, shared: 0, complete }), variance: 0 };
      if (this.known.size >= MOST_REMEMBERED) this.known.clear();
      this.known.set(key, estimate);
    }
    return estimate;
  }

  /** Eq. 3.3 on one incomplete component. */
  private simulate(part: Graph, vertices: number[]): Estimate {
    const { prior, draws, stream } = this.plan;
    const { degreesOfFreedom, scatter } = this.evidence;
    const random = new Random(stream).split(vertices.join(), part.bits.join());
    const before = { degreesOfFreedom: prior.degreesOfFreedom, scatter: scaled(identity(part.size), prior.scale) };
    const after = { degreesOfFreedom, scatter: submatrix(scatter, vertices, vertices) };
    const [below, above] = [before, after].map((wishart) => logNormalisingConstant(part, wishart, draws, random));
    const cells = (degreesOfFreedom - prior.degreesOfFreedom) * part.size;
    return { value: above.value - below.value - (cells / 2) * LOG_TWO_PI, variance: above.variance + below.variance };
  }
}
