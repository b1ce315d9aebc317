// A whole search, from the options to a posterior over graphs.
import { field, say } from '../../../core/advice.js';
import { stageOf, type Context, type Task } from '../../../core/context.js';
import { codedError, warning, type Warning } from '../../../core/errors.js';
import { range } from '../../../numerics/vector.js';
import { junctionTree } from '../graph/decompose.js';
import { Graph, type Edges } from '../graph/graph.js';
import { GraphHash } from '../graph/hash.js';
import { agreementWarnings, measureAgreement, roughnessWarnings, type Agreement } from './agreement.js';
import { capacityFor, edgesOf, mergeLists, type Found, type Scored } from './best-graphs.js';
import { chainTask } from './chain.js';
import { closeList } from './closure.js';
import { planSearch } from './effort.js';
import { lateGain, type Exploration } from './exploration.js';
import { scoreGraph } from './landscape.js';
import type { SearchPlan } from './options.js';
import { poolLists, poolSurveys, type GraphPosterior } from './posterior.js';
import { rescoreLeaders, rescoreTask } from './rescore.js';
import { runChains } from './run-chains.js';
import { settledShare } from './schedule.js';
import { surveyTask, type Survey } from './survey.js';
import { sizeOf, workOf, type Target } from './target.js';
import { neighboursTask, runUnrestrictedShotgun } from './unrestricted.js';

export const searchTasks: readonly Task[] = [chainTask, neighboursTask, rescoreTask, surveyTask];

export interface SearchResult extends Omit<Exploration, 'lists'>, GraphPosterior {
  /** Distinct graphs, best first. */
  graphs: Found[];
  agreement: Agreement | null;
  converged: boolean;
  warnings: Warning[];
}

/** A survey's length, as a share of a shotgun chain's, and the graphs that all surveys together draw. */
export const SURVEY = { share: 1 / 12, leastSteps: 1000, samples: 64 } as const;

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

/** One walk from each chain's best graph. */
function survey(
  bests: readonly Found[],
  graphs: readonly Found[],
  plan: SearchPlan,
  target: Target,
  context: Context,
): Promise<Survey[]> {
  const usual = planSearch({ search: 'shotgun' }, workOf(target)).iterations;
  const length = plan.search === 'shotgun' ? plan.iterations : usual;
  const walk = {
    steps: Math.ceil(Math.max(SURVEY.share * length, Math.min(length, SURVEY.leastSteps))),
    listed: Float64Array.from(graphs, ({ key }) => key),
    samples: Math.ceil(SURVEY.samples / bests.length),
  };
  const walks = bests.map((best) => ({ ...walk, edges: edgesOf(best) }));
  return context.map(surveyTask, walks, target);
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

export async function searchGraphs(
  starts: readonly Edges[],
  plan: SearchPlan,
  target: Target,
  context: Context,
): Promise<SearchResult> {
  const size = sizeOf(target);
  const exploration = await explore(starts, plan, target, stageOf(context, [0, 0.88]));
  const closing = stageOf(context, [0.88, 1]);
  const { lists, trace, graphsScored } = exploration;
  const bests = lists.map(([best]) => best);
  const climbing = climbingWarnings(exploration, plan, target);
  let graphs = mergeLists(lists, capacityFor(size));
  let posterior: GraphPosterior;
  if (target.monteCarlo) {
    graphs = await rescoreLeaders(graphs, target, closing);
    const precise = new Map(graphs.map((graph) => [graph.key, graph]));
    const rescored = lists.map((list) => list.map((graph) => precise.get(graph.key) ?? graph));
    posterior = poolLists(size, graphs, rescored);
  } else if (climbing.length > 0) posterior = poolLists(size, graphs, lists);
  else {
    graphs = closeList(graphs, target);
    posterior = poolSurveys(size, graphs, await survey(bests, graphs, plan, target, closing));
  }
  const agreement = measureAgreement(bests, posterior.byChain);
  const warnings = [...noiseWarnings(graphs), ...(climbing.length > 0 ? climbing : agreementWarnings(agreement))];
  const converged = !warnings.some(({ code }) => code === 'not-converged');
  if (converged && target.monteCarlo) warnings.push(...roughnessWarnings(posterior.byChain));
  return { graphs, trace, graphsScored, ...posterior, agreement, converged, warnings };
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
    ...poolLists(sizeOf(target), graphs, [graphs]),
    agreement: null,
    converged: true,
    warnings: noiseWarnings(graphs),
  };
}
