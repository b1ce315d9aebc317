import { range } from '../../../numerics/vector.js';
import type { Found } from './trail.js';

export interface Trace {
  iterations: number[];
  /** The best log posterior so far. */
  best: number[];
  /** Each chain's own. */
  chains: number[][];
}

/** What a search brings back. */
export interface Exploration {
  /** Distinct graphs, best first. */
  graphs: Found[];
  trace: Trace;
  graphsScored: number;
}

const TRACE_POINTS = 200;

/** The iterations after which a search notes its scores. */
export function traceMarks(iterations: number): number[] {
  const count = Math.min(TRACE_POINTS, iterations);
  return range(count).map((k) => Math.round(((k + 1) * iterations) / count));
}

export function startTrace(score: number, chains: number): Trace {
  return { iterations: [0], best: [score], chains: range(chains).map(() => [score]) };
}

export function extendTrace(trace: Trace, iteration: number, scores: number[], bests: number[]): void {
  trace.iterations.push(iteration);
  trace.best.push(Math.max(trace.best[trace.best.length - 1], ...bests));
  scores.forEach((score, chain) => trace.chains[chain].push(score));
}

/** What the best score gained in the last tenth of the search. */
export function lateGain({ best }: Trace): number {
  return best[best.length - 1] - best[Math.floor(0.9 * (best.length - 1))];
}
