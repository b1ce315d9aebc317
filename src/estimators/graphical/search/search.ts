// A whole search, from the options to a posterior over graphs.
import { stageOf, type Context, type Task } from '../../../core/context.js';
import { CovariaError, type Warning } from '../../../core/errors.js';
import { range } from '../../../numerics/vector.js';
import { junctionTree } from '../graph/decompose.js';
import { Graph, type Edges } from '../graph/graph.js';
import { GraphHash } from '../graph/hash.js';
import { chainTask } from './chain.js';
import { closeList } from './closure.js';
import { planSearch } from './effort.js';
import { lateGain, startTrace, type Exploration } from './exploration.js';
import { scoreGraph } from './landscape.js';
import type { SearchPlan } from './options.js';
import { runChains } from './population.js';
import { weighGraphs, type GraphPosterior } from './posterior.js';
import { rescoreLeaders, rescoreTask } from './rescore.js';
import { surveyTask, type Survey } from './survey.js';
import { sizeOf, workOf, type Target } from './target.js';
import { edgesOf, type Found, type Scored } from './trail.js';
import { neighboursTask, runUnrestrictedShotgun } from './unrestricted.js';

export const searchTasks: readonly Task[] = [chainTask, neighboursTask, rescoreTask, surveyTask];

export interface SearchResult extends Exploration, GraphPosterior {
  converged: boolean;
  warnings: Warning[];
}

/** The survey's length, as a share of the default shotgun's, and the graphs that it draws from each walk. */
export const SURVEY = { share: 1 / 8, walks: 4, samples: 16 } as const;

/** Refuses a first graph that the search could never reach. */
export function checkStart(edges: Edges, target: Target): void {
  const graph = new Graph(sizeOf(target), edges);
  const tree = junctionTree(graph);
  if (!target.monteCarlo && !tree)
    throw new CovariaError(
      'invalid-graph',
      'model.start has a cycle of four or more assets without a chord, so it is not decomposable.',
    );
  const { maxCliqueSize } = target;
  if (
    tree
      ? tree.some(({ vertices }) => vertices.length > maxCliqueSize)
      : graph.holdsClique(range(graph.size), maxCliqueSize + 1)
  )
    throw new CovariaError('invalid-graph', `model.start has a clique larger than maxCliqueSize, ${maxCliqueSize}.`);
}

function scoreOrRefuse(edges: Edges, target: Target): Scored {
  const scored = scoreGraph(edges, target);
  if (Number.isFinite(scored.score)) return scored;
  const advice = 'Use smaller cliques, a larger prior.scale or, in graphical-dlm, a varianceDiscount nearer 1.';
  throw new CovariaError('singular-clique', `The given graph has a clique whose covariance is singular. ${advice}`);
}

export function explore(start: Edges, plan: SearchPlan, target: Target, context: Context): Promise<Exploration> {
  const run = target.monteCarlo && plan.search === 'shotgun' ? runUnrestrictedShotgun : runChains;
  return run(scoreOrRefuse(start, target), plan, target, context);
}

function survey(graphs: readonly Found[], plan: SearchPlan, target: Target, context: Context): Promise<Survey[]> {
  const usual = planSearch({ search: 'shotgun' }, workOf(target)).iterations;
  const length = plan.search === 'shotgun' ? plan.iterations : usual;
  const steps = Math.ceil(Math.max(SURVEY.share * length, Math.min(length, usual, 2000)));
  const walk = {
    edges: edgesOf(graphs[0]),
    steps,
    listed: Float64Array.from(graphs, ({ key }) => key),
    samples: SURVEY.samples,
  };
  return context.map(surveyTask, Array<typeof walk>(Math.min(SURVEY.walks, plan.chains)).fill(walk), target);
}

function noiseWarnings([{ standardError = 0 }]: readonly Found[]): Warning[] {
  if (standardError < 0.5) return [];
  const message = `The best graph’s log posterior has a Monte Carlo standard error of ${standardError.toFixed(1)} or more, so the ranking of graphs is unreliable. Raise monteCarloDraws, or use decomposable graphs.`;
  return [{ code: 'monte-carlo-error', message }];
}

export async function searchGraphs(
  start: Edges,
  plan: SearchPlan,
  target: Target,
  context: Context,
): Promise<SearchResult> {
  const exploration = await explore(start, plan, target, stageOf(context, [0, 0.88]));
  const closing = stageOf(context, [0.88, 1]);
  const { trace } = exploration;
  const gain = lateGain(trace);
  const climbed = trace.best[trace.best.length - 1] - trace.best[0];
  const converged = gain <= 1 + 5e-4 * climbed;
  let { graphs } = exploration;
  let surveys: Survey[] = [];
  if (target.monteCarlo) graphs = await rescoreLeaders(graphs, target, closing);
  else if (converged) {
    graphs = closeList(graphs, target);
    surveys = await survey(graphs, plan, target, closing);
  }
  const warnings = noiseWarnings(graphs);
  if (!converged) {
    const message = `The search was still climbing when it stopped: its best log posterior rose by ${gain.toFixed(1)} in the last tenth of its ${plan.iterations} iterations. Raise iterations.`;
    warnings.push({ code: 'not-converged', message });
  }
  return { ...exploration, graphs, ...weighGraphs(sizeOf(target), graphs, surveys), converged, warnings };
}

/** The result of a search that could only find this graph. */
export async function fixGraph(edges: Edges, target: Target, context: Context): Promise<SearchResult> {
  const { score } = scoreOrRefuse(edges, target);
  const found = [{ key: new GraphHash(edges).key, score, base: edges, toggles: [] }];
  const graphs = target.monteCarlo ? await rescoreLeaders(found, target, context) : found;
  const trace = startTrace(graphs[0].score, 0);
  const posterior = weighGraphs(sizeOf(target), graphs, []);
  return { graphs, trace, graphsScored: 1, ...posterior, converged: true, warnings: noiseWarnings(graphs) };
}
