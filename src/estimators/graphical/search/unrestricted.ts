// The shotgun over unrestricted graphs. A neighbour's score is a Monte Carlo integral, so each step's are spread.
import type { Context, Span, Task } from '../../../core/context.js';
import { clamp, range, sum } from '../../../numerics/vector.js';
import { allPairs, Graph, type Edges } from '../graph/graph.js';
import { chooseAmong, drawSubset } from './choose.js';
import { graphSeconds } from './effort.js';
import { extendTrace, startTrace, traceMarks, type Exploration } from './exploration.js';
import { unrestrictedProbe } from './landscape.js';
import type { SearchPlan } from './options.js';
import { sizeOf, workOf, type Target } from './target.js';
import { GraphList, capacityFor, ChainRecord, type Scored } from './best-graphs.js';

interface NeighbourBatch {
  edges: Edges;
  codes: number[];
}

function scoreBatch({ edges, codes }: NeighbourBatch, target: Target): number[] {
  return codes.map(unrestrictedProbe(new Graph(sizeOf(target), edges), target));
}

export const neighboursTask: Task<NeighbourBatch, number[], Target> = { name: 'graphical/neighbours', run: scoreBatch };

/** Less work than this is done in place: a round through the queue would cost as much as it saves. */
const LEAST_SPREAD_SECONDS = 0.06;
const TASK_SECONDS = 0.25;
const MOST_REMEMBERED = 2_000_000;

/** Scores every chain's batch in one round of tasks. */
async function scoreNeighbours(
  batches: readonly NeighbourBatch[],
  target: Target,
  context: Context,
  span: Span,
): Promise<number[][]> {
  const seconds = batches.map(({ codes }) => codes.length * graphSeconds(workOf(target)));
  if (sum(seconds) < LEAST_SPREAD_SECONDS) return batches.map((batch) => scoreBatch(batch, target));
  // A power of two divides evenly among the usual numbers of workers, and dealing in turn evens out the work.
  const each = 2 ** clamp(Math.ceil(Math.log2(Math.max(...seconds) / TASK_SECONDS)), batches.length > 1 ? 0 : 1, 8);
  const parts = batches.flatMap(({ edges, codes }) =>
    range(each).map((part) => ({ edges, codes: codes.filter((_, k) => k % each === part) })),
  );
  const dealt = await context.map(neighboursTask, parts, target, span);
  return batches.map(({ codes }, chain) => codes.map((_, k) => dealt[chain * each + (k % each)][Math.floor(k / each)]));
}

export async function runUnrestrictedShotgun(
  firsts: readonly Scored[],
  plan: SearchPlan,
  target: Target,
  context: Context,
): Promise<Exploration> {
  const { iterations, neighbours = Infinity, retain = Infinity, annealing = 1 } = plan;
  const size = sizeOf(target);
  const pairs = allPairs(size);
  const chains = firsts.map((first) => {
    const list = new GraphList(capacityFor(size, plan.chains));
    return { list, graph: new Graph(size, first.edges), record: new ChainRecord(first, list.limits) };
  });
  const trace = startTrace(firsts);
  const marks = new Set(traceMarks(iterations));
  // The chains share these scores, which depend on the graph alone.
  const known = new Map<number, number>();
  let graphsScored = 0;
  for (let iteration = 1; iteration <= iterations; iteration++) {
    if (known.size > MOST_REMEMBERED) known.clear();
    for (const { record } of chains) known.set(record.hash.key, record.score);
    const drawn = chains.map(() => Array.from(drawSubset(pairs.length, neighbours, context.random), (k) => pairs[k]));
    const batches = chains.map(({ graph, record }, chain) => ({
      edges: graph.edges(),
      codes: drawn[chain].filter((code) => !known.has(record.hash.keyAfter(code))),
    }));
    const answers = await scoreNeighbours(batches, target, context, [
      (iteration - 1) / iterations,
      iteration / iterations,
    ]);
    chains.forEach(({ graph, record }, chain) => {
      const codes = drawn[chain];
      batches[chain].codes.forEach((code, k) => known.set(record.hash.keyAfter(code), answers[chain][k]));
      const scores = Float64Array.from(codes, (code) => known.get(record.hash.keyAfter(code)) as number);
      codes.forEach((code, k) => record.offer(code, scores[k]));
      graphsScored += codes.length;
      const chosen = chooseAmong(scores, retain, annealing, context.random);
      if (chosen < 0) return;
      graph.toggle(codes[chosen]);
      record.move(codes[chosen], scores[chosen]);
    });
    context.progress(iteration / iterations);
    if (marks.has(iteration))
      extendTrace(
        trace,
        iteration,
        chains.map(({ record }) => record.score),
        chains.map(({ record }) => record.best),
      );
  }
  for (const { list, record } of chains) list.add(record.pack(size));
  return { lists: chains.map(({ list }) => list.graphs), trace, graphsScored };
}
