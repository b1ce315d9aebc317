// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { pairCount } from '../graph/graph.js';
import type { MonteCarloPlan } from '../wishart/constant.js';
import type { Evidence } from '../wishart/evidence.js';
import type { Work } from './effort.js';

/** The posterior over graphs that a search explores. */
export interface Target {
  evidence: Evidence;
  edgeProbability: number;
  maxCliqueSize: number;
  /** Present if graphs need not be decomposable. */
  monteCarlo?: MonteCarloPlan;
}

export function sizeOf({ evidence }: Target): number {
  return evidence.scatter.cols;
}

/** What one more edge adds to the log prior. */
export function edgeLogOdds({ edgeProbability }: Target): number {
  return Math.log(edgeProbability / (1 - edgeProbability));
}

/** The Bernoulli prior of §3.2. */
export function logPrior(target: Target, edges: number): number {
  return edges * edgeLogOdds(target) + pairCount(sizeOf(target)) * Math.log1p(-target.edgeProbability);
}

export function workOf({ evidence, monteCarlo }: Target): Work {
  return { assets: evidence.scatter.cols, pathRows: evidence.path?.weights.length, draws: monteCarlo?.draws };
}
