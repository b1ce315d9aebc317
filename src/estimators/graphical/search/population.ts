// Chains that run in rounds. Between rounds, the worse half of the shotgun's chains take up the better half's best graphs.
import type { Context } from '../../../core/context.js';
import { clamp, range } from '../../../numerics/vector.js';
import { chainTask, type LegResult } from './chain.js';
import { iterationSeconds } from './effort.js';
import { extendTrace, startTrace, traceMarks, type Exploration } from './exploration.js';
import type { SearchPlan } from './options.js';
import { sizeOf, workOf, type Target } from './target.js';
import { Archive, capacityFor, type Scored } from './trail.js';

const LEG_SECONDS = 0.3;

function exchange(results: readonly LegResult[]): Scored[] {
  const ranked = range(results.length).sort((a, b) => results[b].summit.score - results[a].summit.score);
  const starts = results.map(({ end }) => end);
  for (let k = 0; k < ranked.length >> 1; k++) {
    const [giver, taker] = [ranked[k], ranked[ranked.length - 1 - k]];
    // Chains that reached the same graph stay apart.
    if (results[giver].summit.score > results[taker].summit.score + 1e-6) starts[taker] = results[giver].summit;
  }
  return starts;
}

export async function runChains(
  start: Scored,
  plan: SearchPlan,
  target: Target,
  context: Context,
): Promise<Exploration> {
  const marks = traceMarks(plan.iterations);
  const seconds = plan.iterations * iterationSeconds(workOf(target), plan);
  // Rounds follow from an estimate of the work, never from a clock. A long search gets longer legs, up to 10 s.
  const wanted = Math.max(clamp(seconds / LEG_SECONDS, 2, 12), seconds / 10);
  const rounds = Math.min(marks.length, Math.round(wanted));
  const archive = new Archive(capacityFor(sizeOf(target)));
  const trace = startTrace(start.score, plan.chains);
  let starts = range(plan.chains).map(() => start);
  let graphsScored = 0;
  for (let round = 0; round < rounds; round++) {
    const [first, last] = [round, round + 1].map((edge) => Math.round((edge * marks.length) / rounds));
    const leg = { plan, from: marks[first - 1] ?? 0, marks: marks.slice(first, last), keeping: archive.keeping };
    const legs = starts.map((own) => ({ ...leg, start: own }));
    const results = await context.map(chainTask, legs, target, [round / rounds, (round + 1) / rounds]);
    archive.add(results.map(({ harvest }) => harvest));
    leg.marks.forEach((mark, k) =>
      extendTrace(
        trace,
        mark,
        results.map(({ scores }) => scores[k]),
        results.map(({ bests }) => bests[k]),
      ),
    );
    for (const result of results) graphsScored += result.graphsScored;
    starts = plan.search === 'shotgun' ? exchange(results) : results.map(({ end }) => end);
  }
  return { graphs: archive.graphs, trace, graphsScored };
}
