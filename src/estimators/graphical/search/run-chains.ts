// Independent chains. None waits for another, unless the search is so long that it is cut into legs.
import type { Context } from '../../../core/context.js';
import { clamp, range } from '../../../numerics/vector.js';
import { capacityFor, GraphList, type Scored } from './best-graphs.js';
import { chainTask } from './chain.js';
import { iterationSeconds } from './effort.js';
import { extendTrace, startTrace, traceMarks, type Exploration } from './exploration.js';
import type { RoundPlan } from './options.js';
import { sizeOf, workOf, type Target } from './target.js';

/** A longer task would keep other jobs waiting, and lose much if its worker died. */
const LEG_SECONDS = 3;

export async function runChains(
  firsts: readonly Scored[],
  plan: RoundPlan,
  target: Target,
  context: Context,
): Promise<Exploration & { ends: readonly Scored[] }> {
  const marks = traceMarks(plan.iterations);
  // Legs follow from an estimate of the work, never from a clock.
  const seconds = plan.iterations * iterationSeconds(workOf(target), plan);
  const legCount = clamp(Math.ceil(seconds / LEG_SECONDS), 1, marks.length);
  const lists = range(plan.chains).map(() => new GraphList(capacityFor(sizeOf(target), plan.chains)));
  const trace = startTrace(firsts);
  let starts = firsts;
  let graphsScored = 0;
  for (let part = 0; part < legCount; part++) {
    const [first, last] = [part, part + 1].map((edge) => Math.round((edge * marks.length) / legCount));
    const leg = { plan, from: marks[first - 1] ?? 0, marks: marks.slice(first, last) };
    const legs = starts.map((own, chain) => ({ ...leg, start: own, limits: lists[chain].limits }));
    const results = await context.map(chainTask, legs, target, [part / legCount, (part + 1) / legCount]);
    results.forEach(({ graphs }, chain) => lists[chain].add(graphs));
    leg.marks.forEach((mark, k) =>
      extendTrace(
        trace,
        mark,
        results.map(({ scores }) => scores[k]),
        results.map(({ bests }) => bests[k]),
      ),
    );
    for (const result of results) graphsScored += result.graphsScored;
    starts = results.map(({ end }) => end);
  }
  return { lists: lists.map(({ graphs }) => graphs), trace, graphsScored, ends: starts };
}
