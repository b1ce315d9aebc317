// Monte Carlo noise flatters whichever graph comes out on top, so the leaders are scored afresh with more draws (§3.6.1).
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import type { Context, Task } from '../../../core/context.js';
import { Random } from '../../../numerics/random.js';
import { range } from '../../../numerics/vector.js';
import { Graph, type Edges } from '../graph/graph.js';
import { PrimeScorer, type Estimate, type MonteCarloPlan } from '../wishart/constant.js';
import { logPrior, sizeOf, type Target } from './target.js';
import { edgesOf, type Found } from './best-graphs.js';

export const RESCORING = { drawsMultiple: 25, window: 2, batch: 16, batches: 4, tasks: 4 } as const;

/** Drawing its random numbers takes a scorer longer than a few graphs do, so a thread keeps it for the next task. */
const preciseScorers = new WeakMap<Target, PrimeScorer>();

function preciseScorer(target: Target): PrimeScorer {
  const plan = target.monteCarlo as MonteCarloPlan;
  const stream = new Random(plan.stream).split('rescore').state;
  const scorer =
    preciseScorers.get(target) ??
    new PrimeScorer(target.evidence, { ...plan, stream, draws: RESCORING.drawsMultiple * plan.draws });
  preciseScorers.set(target, scorer);
  return scorer;
}

export const rescoreTask: Task<Edges[], Estimate[], Target> = {
  name: 'graphical/rescore',
  run(graphs, target) {
    const scorer = preciseScorer(target);
    return graphs.map((edges) => {
      const { value, variance } = scorer.score(new Graph(sizeOf(target), edges));
      return { value: value + logPrior(target, edges.length), variance };
    });
  },
};

/** Rescores the graphs within the window of the best, best first. The list's leader is always one that was rescored. */
export async function rescoreLeaders(found: readonly Found[], target: Target, context: Context): Promise<Found[]> {
  const { window, batch, batches, tasks } = RESCORING;
  const precise: Found[] = [];
  let best = -Infinity;
  for (let round = 0; round < batches; round++) {
    const least = (round === 0 ? found[0].score : best) - window;
    const leaders = found.slice(precise.length, precise.length + batch).filter(({ score }) => score >= least);
    if (leaders.length === 0) break;
    const hands = range(Math.min(tasks, leaders.length)).map((task) =>
      leaders.filter((_, k) => k % tasks === task).map(edgesOf),
    );
    const dealt = await context.map(rescoreTask, hands, target, [round / batches, (round + 1) / batches]);
    leaders.forEach((leader, k) => {
      const { value, variance } = dealt[k % tasks][Math.floor(k / tasks)];
      precise.push({ ...leader, score: value, standardError: Math.sqrt(variance) });
      best = Math.max(best, value);
    });
  }
  const rest = found.slice(precise.length).filter(({ score }) => score < best);
  return [...precise, ...rest].sort((a, b) => b.score - a.score);
}
