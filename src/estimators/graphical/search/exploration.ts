import { range } from '../../../numerics/vector.js';
import type { Found } from './best-graphs.js';

export interface Trace {
  iterations: number[];
  /** The best log posterior so far. */
  best: number[];
  /** Each chain's own. */
  chains: number[][];
}

/** What a search brings back. */
export interface Exploration {
  /** Each chain's distinct graphs, best first. */
  lists: Found[][];
  trace: Trace;
  graphsScored: number;
}

/** Each chain's best graph, the best of all first. */
export function bestOfEach({ lists }: Exploration): Found[] {
  return lists.map(([best]) => best).sort((a, b) => b.score - a.score);
}

const TRACE_POINTS = 200;

/** The iterations after which a search notes its scores. */
export function traceMarks(iterations: number): number[] {
  const count = Math.min(TRACE_POINTS, iterations);
  return range(count).map((k) => Math.round(((k + 1) * iterations) / count));
}

/** `firsts` are the chains' first graphs. */
export function startTrace(firsts: readonly { score: number }[]): Trace {
  const scores = firsts.map(({ score }) => score);
  return { iterations: [0], best: [Math.max(...scores)], chains: scores.map((score) => [score]) };
}

export function extendTrace(trace: Trace, iteration: number, scores: number[], bests: number[]): void {
  trace.iterations.push(iteration);
  trace.best.push(Math.max(trace.best[trace.best.length - 1], ...bests));
  scores.forEach((score, chain) => trace.chains[chain].push(score));
}

/** Rounds of equal length, one after another, thinned to the length of one. */
export function joinTraces(traces: readonly Trace[]): Trace {
  const [{ iterations, chains }] = traces;
  const joined = startTrace(chains.map(([score]) => ({ score })));
  const points = iterations.length - 1;
  for (let point = traces.length - 1; point < points * traces.length; point += traces.length) {
    const [round, k] = [Math.floor(point / points), 1 + (point % points)];
    const scores = traces[round].chains.map((own) => own[k]);
    extendTrace(joined, round * iterations[points] + iterations[k], scores, [traces[round].best[k]]);
  }
  return joined;
}

/** What the best score gained in this last share of the search. */
export function lateGain({ best }: Trace, share: number): number {
  return best[best.length - 1] - best[Math.floor((1 - share) * (best.length - 1))];
}
