// Log posteriors of single neighbours, for the searches that do not keep a whole neighbourhood.
import { junctionTree } from '../graph/decompose.js';
import { Graph, pairOf, type Edges } from '../graph/graph.js';
import { PrimeScorer, type MonteCarloPlan } from '../wishart/constant.js';
import { logEvidence } from '../wishart/evidence.js';
import { logPrior, type Target } from './target.js';
import type { Scored } from './best-graphs.js';

/** The log posterior of the graph with one edge toggled, or −∞ if that is not allowed. */
export type Probe = (code: number) => number;

/** A thread that is handed the same target again keeps its components. Their estimates do not depend on that. */
const primeScorers = new WeakMap<Target, PrimeScorer>();

function unrestrictedScore(graph: Graph, target: Target): number {
  let scorer = primeScorers.get(target);
  if (!scorer)
    primeScorers.set(target, (scorer = new PrimeScorer(target.evidence, target.monteCarlo as MonteCarloPlan)));
  return scorer.score(graph).value + logPrior(target, graph.edgeCount);
}

export function unrestrictedProbe(graph: Graph, target: Target): Probe {
  return (code) => {
    const [i, j] = pairOf(graph.size, code);
    const common = graph.neighbours(i).filter((vertex) => graph.has(vertex, j));
    if (!graph.has(i, j) && graph.holdsClique(common, target.maxCliqueSize - 1)) return -Infinity;
    graph.toggle(code);
    const score = unrestrictedScore(graph, target);
    graph.toggle(code);
    return score;
  };
}

/** The log posterior from scratch. A graph that the target does not allow scores −∞. */
export function scoreGraph(edges: Edges, target: Target): Scored {
  const graph = new Graph(target.evidence.scatter.cols, edges);
  if (target.monteCarlo) return { edges, score: unrestrictedScore(graph, target) };
  const tree = junctionTree(graph);
  const evidence = tree ? logEvidence(target.evidence, tree) : -Infinity;
  return { edges, score: evidence + logPrior(target, edges.length) };
}
