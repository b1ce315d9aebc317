// A whole search, from the options to a posterior over graphs.
import { field, say } from '../../../core/advice.js';
import { stageOf, type Context, type Task } from '../../../core/context.js';
import { codedError, warning, type Warning } from '../../../core/errors.js';
import { range } from '../../../numerics/vector.js';
import { junctionTree } from '../graph/decompose.js';
import { Graph, type Edges } from '../graph/graph.js';
import { GraphHash } from '../graph/hash.js';
import { agreementWarnings, measureAgreement, roughnessWarnings, type Agreement } from './agreement.js';
import { capacityFor, mergeLists, type Found, type Scored } from './best-graphs.js';
import { chainTask } from './chain.js';
import { lateGain, type Exploration } from './exploration.js';
import { scoreGraph } from './landscape.js';
import type { SearchPlan } from './options.js';
import { poolLists, type GraphPosterior } from './posterior.js';
import { rescoreLeaders, rescoreTask } from './rescore.js';
import { progressOf, surveyInRounds, type Surveyed } from './rounds.js';
import { runChains } from './run-chains.js';
import { settledShare } from './schedule.js';
import { surveyTask } from './survey.js';
import { sizeOf, type Target } from './target.js';
import { neighboursTask, runUnrestrictedShotgun } from './unrestricted.js';

export const searchTasks: readonly Task[] = [chainTask, neighboursTask, rescoreTask, surveyTask];

export interface SearchResult extends Omit<Exploration, 'lists'>, GraphPosterior {
  /** Distinct graphs, best first. */
  graphs: Found[];
  rounds: number;
  agreement: Agreement | null;
  converged: boolean;
  warnings: Warning[];
}

/** Refuses a first graph that the search could never reach. */
export function checkStart(edges: Edges, target: Target): void {
  const graph = new Graph(sizeOf(target), edges);
  const tree = junctionTree(graph);
  if (!target.monteCarlo && !tree)
    throw codedError(
      'invalid-graph',
      say`${field('model.start')} has a cycle of four or more assets without a chord, so it is not decomposable.`,
    );
  const { maxCliqueSize } = target;
  if (
    tree
      ? tree.some(({ vertices }) => vertices.length > maxCliqueSize)
      : graph.holdsClique(range(graph.size), maxCliqueSize + 1)
  )
    throw codedError(
      'invalid-graph',
      say`${field('model.start')} has a clique larger than ${field('model.maxCliqueSize')}, ${maxCliqueSize}.`,
    );
}

function scoreOrRefuse(edges: Edges, target: Target): Scored {
  const scored = scoreGraph(edges, target);
  if (Number.isFinite(scored.score)) return scored;
  const advice = say`Use smaller cliques, a larger ${field('model.prior.scale')} or, in graphical-dlm, a ${field('model.varianceDiscount')} nearer 1.`;
  throw codedError('singular-clique', say`The given graph has a clique whose covariance is singular. ${advice}`);
}

/** The chains take the `starts` in turn. */
export function explore(
  starts: readonly Edges[],
  plan: SearchPlan,
  target: Target,
  context: Context,
): Promise<Exploration> {
  const run = target.monteCarlo && plan.search === 'shotgun' ? runUnrestrictedShotgun : runChains;
  const scored = starts.slice(0, plan.chains).map((edges) => scoreOrRefuse(edges, target));
  const firsts = range(plan.chains).map((chain) => scored[chain % scored.length]);
  return run(firsts, plan, target, context);
}

function noiseWarnings([{ standardError = 0 }]: readonly Found[]): Warning[] {
  if (standardError < 0.5) return [];
  const message = say`The best graph’s log posterior has a Monte Carlo standard error of ${standardError.toFixed(1)} or more, so the ranking of graphs is unreliable. Raise ${field('model.monteCarloDraws')}, or use decomposable graphs.`;
  return [warning('monte-carlo-error', message)];
}

function climbingWarnings({ trace }: Exploration, plan: SearchPlan, target: Target): Warning[] {
  const share = settledShare(plan, target);
  const gain = lateGain(trace, share);
  const climbed = trace.best[trace.best.length - 1] - trace.best[0];
  if (gain <= 1 + 5e-4 * climbed) return [];
  const message = say`The search was still climbing when it stopped: its best log posterior rose by ${gain.toFixed(1)} in the last ${Math.round(100 * share)}% of its ${plan.iterations} iterations. Raise ${field('model.iterations')}.`;
  return [warning('not-converged', message)];
}

/** For a search that cannot be surveyed: each chain's list stands for the posterior. */
async function poolWithoutSurveys(first: Exploration, target: Target, context: Context): Promise<Surveyed> {
  const size = sizeOf(target);
  const merged = mergeLists(first.lists, capacityFor(size));
  const graphs = target.monteCarlo ? await rescoreLeaders(merged, target, context) : merged;
  const precise = new Map(graphs.map((graph) => [graph.key, graph]));
  const rescored = first.lists.map((list) => list.map((graph) => precise.get(graph.key) ?? graph));
  return { ...first, graphs, posterior: poolLists(size, graphs, rescored), rounds: 1 };
}

export async function searchGraphs(
  starts: readonly Edges[],
  plan: SearchPlan,
  target: Target,
  context: Context,
): Promise<SearchResult> {
  const first = await explore(starts, plan, target, stageOf(context, progressOf(0, plan, [0, 0.88])));
  const climbing = climbingWarnings(first, plan, target);
  const { lists, trace, graphsScored, graphs, posterior, rounds } =
    target.monteCarlo || (climbing.length > 0 && (plan.rounds ?? 1) === 1)
      ? await poolWithoutSurveys(first, target, stageOf(context, [0.88, 1]))
      : await surveyInRounds(first, plan, target, context);
  const agreement = measureAgreement(
    lists.map(([best]) => best),
    posterior.byChain,
  );
  const unsettled =
    climbing.length > 0 && rounds === 1
      ? climbing
      : agreementWarnings(agreement, target.monteCarlo ? undefined : plan.rounds && rounds);
  const warnings = [...noiseWarnings(graphs), ...unsettled];
  const converged = !warnings.some(({ code }) => code === 'not-converged');
  if (converged && target.monteCarlo) warnings.push(...roughnessWarnings(posterior.byChain));
  if (target.monteCarlo && (plan.rounds ?? 1) > 1)
    warnings.push(
      warning(
        'ignored-option',
        say`A search of unrestricted graphs has one round, so ${field('model.rounds')} was ignored.`,
      ),
    );
  return { graphs, trace, graphsScored, rounds, ...posterior, agreement, converged, warnings };
}

/** The result of a search that could only find this graph. */
export async function fixGraph(edges: Edges, target: Target, context: Context): Promise<SearchResult> {
  const { score } = scoreOrRefuse(edges, target);
  const found = [{ key: new GraphHash(edges).key, score, base: edges, toggles: [] }];
  const graphs = target.monteCarlo ? await rescoreLeaders(found, target, context) : found;
  return {
    graphs,
    trace: { iterations: [0], best: [graphs[0].score], chains: [] },
    graphsScored: 1,
    rounds: 0,
    ...poolLists(sizeOf(target), graphs, [graphs]),
    agreement: null,
    converged: true,
    warnings: noiseWarnings(graphs),
  };
}
