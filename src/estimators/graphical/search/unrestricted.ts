// The shotgun over unrestricted graphs. A neighbour's score is a Monte Carlo integral, so each step's are spread.
import type { Context, Span, Task } from '../../../core/context.js';
import { clamp, range } from '../../../numerics/vector.js';
import { allPairs, Graph, type Edges } from '../graph/graph.js';
import { chooseAmong, drawSubset } from './choose.js';
import { graphSeconds } from './effort.js';
import { extendTrace, startTrace, traceMarks, type Exploration } from './exploration.js';
import { unrestrictedProbe } from './landscape.js';
import type { SearchPlan } from './options.js';
import { sizeOf, workOf, type Target } from './target.js';
import { Archive, capacityFor, Trail, type Scored } from './trail.js';

interface Volley {
  edges: Edges;
  codes: number[];
}

function scoreVolley({ edges, codes }: Volley, target: Target): number[] {
  return codes.map(unrestrictedProbe(new Graph(sizeOf(target), edges), target));
}

export const neighboursTask: Task<Volley, number[], Target> = { name: 'graphical/neighbours', run: scoreVolley };

/** Less work than this is done in place: a round through the queue would cost as much as it saves. */
const LEAST_SPREAD_SECONDS = 0.06;
const TASK_SECONDS = 0.25;
const MOST_REMEMBERED = 2_000_000;

async function scoreNeighbours(
  { edges, codes }: Volley,
  target: Target,
  context: Context,
  span: Span,
): Promise<number[]> {
  const seconds = codes.length * graphSeconds(workOf(target));
  if (seconds < LEAST_SPREAD_SECONDS) return scoreVolley({ edges, codes }, target);
  // A power of two divides evenly among the usual numbers of workers, and dealing in turn evens out the work.
  const tasks = Math.min(codes.length, 2 ** clamp(Math.ceil(Math.log2(seconds / TASK_SECONDS)), 1, 8));
  const volleys = range(tasks).map((task) => ({ edges, codes: codes.filter((_, k) => k % tasks === task) }));
  const dealt = await context.map(neighboursTask, volleys, target, span);
  return codes.map((_, k) => dealt[k % tasks][Math.floor(k / tasks)]);
}

export async function runUnrestrictedShotgun(
  start: Scored,
  plan: SearchPlan,
  target: Target,
  context: Context,
): Promise<Exploration> {
  const { iterations, neighbours = Infinity, retain = Infinity, annealing = 1 } = plan;
  const size = sizeOf(target);
  const pairs = allPairs(size);
  const archive = new Archive(capacityFor(size));
  const chains = range(plan.chains).map(() => ({
    graph: new Graph(size, start.edges),
    trail: new Trail(start, archive.keeping),
  }));
  const trace = startTrace(start.score, plan.chains);
  const marks = new Set(traceMarks(iterations));
  const known = new Map<number, number>();
  const total = iterations * plan.chains;
  let steps = 0;
  let graphsScored = 0;
  for (let iteration = 1; iteration <= iterations; iteration++) {
    for (const { graph, trail } of chains) {
      if (known.size > MOST_REMEMBERED) known.clear();
      known.set(trail.hash.key, trail.score);
      const codes = Array.from(drawSubset(pairs.length, neighbours, context.random), (pick) => pairs[pick]);
      const fresh = codes.filter((code) => !known.has(trail.hash.keyAfter(code)));
      const span = [steps / total, ++steps / total] as const;
      const answers = await scoreNeighbours({ edges: graph.edges(), codes: fresh }, target, context, span);
      fresh.forEach((code, k) => known.set(trail.hash.keyAfter(code), answers[k]));
      const scores = Float64Array.from(codes, (code) => known.get(trail.hash.keyAfter(code)) as number);
      codes.forEach((code, k) => trail.offer(code, scores[k]));
      graphsScored += codes.length;
      context.progress(span[1]);
      const chosen = chooseAmong(scores, retain, annealing, context.random);
      if (chosen < 0) continue;
      graph.toggle(codes[chosen]);
      trail.move(codes[chosen], scores[chosen]);
    }
    if (marks.has(iteration))
      extendTrace(
        trace,
        iteration,
        chains.map(({ trail }) => trail.score),
        chains.map(({ trail }) => trail.best),
      );
  }
  archive.add(chains.map(({ trail }) => trail.harvest()));
  return { graphs: archive.graphs, trace, graphsScored };
}
