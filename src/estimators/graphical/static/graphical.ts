// Gaussian graphical models under a hyper-inverse Wishart prior: chapters 2–4 of Carvalho (2006), Structure and
// Sparsity in High-Dimensional Multivariate Analysis.
import { z } from 'zod';
import { stageOf, type Context } from '../../../core/context.js';
import type { Warning } from '../../../core/errors.js';
import type { Shape } from '../../../core/panel.js';
import { scaled } from '../../../numerics/matrix.js';
import { clamp } from '../../../numerics/vector.js';
import { constantDynamics } from '../../shared/constant.js';
import type { Cost, Estimator, Fit, Sample } from '../../contract/estimator.js';
import { matrixSchema, vectorSchema } from '../../contract/schemas.js';
import { isDecomposable } from '../graph/decompose.js';
import { Graph, pairCount, type Edges } from '../graph/graph.js';
import { readGraph } from '../graph/names.js';
import {
  degreeOf,
  expectedSeconds,
  graphSeconds,
  planSearch,
  searchSeconds,
  thinningSeconds,
  type Work,
} from '../search/effort.js';
import { bestOfEach } from '../search/exploration.js';
import {
  defaultEdgeProbability,
  defaultMaxCliqueSize,
  edgeProbabilityOption,
  priorScaleOption,
  searchBacktestDefaults,
  searchOptions,
} from '../search/options.js';
import type { WeightedGraph } from '../search/posterior.js';
import { describeGraphs, graphDiagnostics, graphParameters, searchDiagnostics } from '../search/report.js';
import { RESCORING } from '../search/rescore.js';
import { checkStart, explore, fixGraph, searchGraphs, searchTasks, type SearchResult } from '../search/search.js';
import { workOf, type Target } from '../search/target.js';
import { edgesOf } from '../search/best-graphs.js';
import { staticEvidence } from '../wishart/evidence.js';
import { partialCorrelations } from '../wishart/moments.js';
import { marketLoadings, plusOuter } from './market.js';
import { drawGraphical, type GraphicalState } from './state.js';
import {
  describeSummary,
  mergeSummaries,
  splitMixture,
  summaryParameters,
  summaryTask,
  withMarket,
  type Summary,
  type SummaryInputs,
} from './summary.js';

const options = searchOptions.extend({
  graphs: z
    .enum(['decomposable', 'unrestricted'])
    .default('decomposable')
    .describe('Which graphs to search. Unrestricted ones need Monte Carlo scores, and suit a few dozen assets.'),
  factors: z
    .int()
    .min(0)
    .max(1)
    .default(0)
    .describe('1 takes the market out first. An edge then means dependence given the market and all other assets.'),
  prior: z
    .strictObject({
      degreesOfFreedom: z.number().gt(0).max(1e6).default(3).describe('b in the prior HIW(b, τI).'),
      scale: priorScaleOption,
      edgeProbability: edgeProbabilityOption,
    })
    .prefault({})
    .describe('The hyper-inverse Wishart prior on the covariance, and the Bernoulli prior on the edges.'),
  monteCarloDraws: z
    .int()
    .min(10)
    .max(100_000)
    .default(128)
    .describe(
      `Draws for each constant of an incomplete prime component. The best graphs get ${RESCORING.drawsMultiple} times as many.`,
    ),
  estimate: z
    .enum(['average', 'best'])
    .default('average')
    .describe('The forecast: the posterior mean covariance averaged over graphs, or that of the best graph.'),
  draws: z
    .int()
    .min(20)
    .max(100_000)
    .default(1000)
    .describe('Posterior draws of the covariance, for credible intervals.'),
  credibleLevel: z.number().min(0.5).max(0.999).default(0.95).describe('The probability within a credible interval.'),
});
type Options = z.output<typeof options>;

function averagedGraphs(assets: number): number {
  return assets <= 12 ? 256 : 64;
}

/** Of drawing from so many graphs, and averaging over them. */
function summarySeconds(assets: number, graphs: number, draws: number, degree: number = 6): number {
  return draws * assets * (3e-7 + 2e-10 * degree ** 2) + graphs * (2e-5 * assets + 4e-8 * assets ** 2);
}

/** The decomposable search from whose chains' best graphs an unrestricted one starts. */
function pilotPlan(assets: number): ReturnType<typeof planSearch> {
  return planSearch({ search: 'shotgun', chains: 4 }, { assets });
}

async function findGraphs(
  { assets }: Sample,
  chosen: Options,
  exact: Target,
  context: Context,
): Promise<{ result: SearchResult; resolved: Partial<Options> }> {
  const stream = context.random.split('constants').state;
  const simulated = { ...exact, monteCarlo: { prior: chosen.prior, draws: chosen.monteCarloDraws, stream } };
  if (chosen.graph) {
    const edges = readGraph(chosen.graph, assets, 'graph');
    const target = isDecomposable(new Graph(assets.length, edges)) ? exact : simulated;
    return {
      result: await fixGraph(edges, target, context),
      resolved: target === simulated ? { graphs: 'unrestricted' } : {},
    };
  }
  const target = chosen.graphs === 'unrestricted' ? simulated : exact;
  const plan = planSearch(chosen, workOf(target));
  const start = chosen.start ?? (target === simulated ? 'decomposable' : 'empty');
  const share = start === 'decomposable' ? 0.1 : 0;
  let firsts: Edges[] = [readGraph(start === 'decomposable' ? 'empty' : start, assets, 'start')];
  checkStart(firsts[0], target);
  if (start === 'decomposable')
    firsts = bestOfEach(await explore(firsts, pilotPlan(assets.length), exact, stageOf(context, [0, share]))).map(
      edgesOf,
    );
  const result = await searchGraphs(firsts, plan, target, stageOf(context, [share, 1]));
  return { result, resolved: { ...plan, start, maxCliqueSize: exact.maxCliqueSize } };
}

async function summarise(
  { best: [{ edges }], average: mixture }: Record<Options['estimate'], WeightedGraph[]>,
  inputs: SummaryInputs,
  draws: number,
  context: Context,
): Promise<Record<Options['estimate'], Summary>> {
  const size = inputs.scales.length;
  const alone = mixture.length === 1 && mixture[0].edges.join() === edges.join();
  // A task must be worth its trip through the queue, and the two matrices that it returns.
  const leastSeconds = 0.025 + 2e-6 * size ** 2;
  const [best, average = []] = [[{ edges, weight: 1 }], ...(alone ? [] : [mixture])].map((graphs) => {
    const tasks = 2 ** clamp(Math.round(Math.log2(summarySeconds(size, graphs.length, draws) / leastSeconds)), 0, 3);
    return splitMixture(graphs, draws, tasks);
  });
  const parts = await context.map(summaryTask, [...best, ...average], inputs);
  const own = mergeSummaries(parts.slice(0, best.length));
  return { best: own, average: alone ? own : mergeSummaries(parts.slice(best.length)) };
}

function mixingWarnings(summaries: Summary[]): Warning[] {
  if (summaries.every(({ repeats, draws }) => repeats <= draws / 2)) return [];
  const message =
    'A prime component is so large that most posterior draws repeat the one before. The posterior means are noisy and the credible intervals too narrow. Use decomposable graphs.';
  return [{ code: 'poor-mixing', message }];
}

async function fit(sample: Sample, chosen: Options, context: Context): Promise<Fit<Options, GraphicalState>> {
  const { assets, returns, covariance, divisor, scales } = sample;
  const { edgeProbability = defaultEdgeProbability(assets.length) } = chosen.prior;
  const maxCliqueSize = chosen.maxCliqueSize ?? defaultMaxCliqueSize(returns);
  const market = chosen.factors > 0 ? marketLoadings(covariance) : undefined;
  const residual = market ? plusOuter(covariance, -1, market) : covariance;
  const evidence = staticEvidence(scaled(residual, divisor), returns.rows, chosen.prior);
  const target = { evidence, edgeProbability, maxCliqueSize };
  const { result, resolved } = await findGraphs(sample, chosen, target, stageOf(context, [0, 0.95]));
  const inputs = { posterior: evidence, scales, market };
  const graphs = {
    best: [{ edges: edgesOf(result.graphs[0]), weight: 1 }],
    average: result.representatives(averagedGraphs(assets.length)),
  };
  const wishart = { degreesOfFreedom: evidence.degreesOfFreedom, scatter: evidence.scatter };
  const residuals = await summarise(graphs, inputs, chosen.draws, stageOf(context, [0.95, 1]));
  const summaries = { best: withMarket(residuals.best, market), average: withMarket(residuals.average, market) };
  return {
    state: {
      covariance: summaries[chosen.estimate].covariance,
      posterior: { wishart, graphs: graphs[chosen.estimate], market },
    },
    parameters: {
      ...describeGraphs(result, assets, chosen.topGraphs),
      partialCorrelations: partialCorrelations(residuals[chosen.estimate].precision),
      marketLoadings: market?.map((loading, i) => loading * scales[i]),
      best: describeSummary(summaries.best, scales, chosen.credibleLevel),
      average: describeSummary(summaries.average, scales, chosen.credibleLevel),
    },
    diagnostics: searchDiagnostics(result),
    warnings: [...result.warnings, ...mixingWarnings(Object.values(summaries))],
    resolved: { ...resolved, prior: { ...chosen.prior, edgeProbability } },
  };
}

function cost({ rows, assets }: Shape, chosen: Options): Cost {
  const { graph, graphs, monteCarloDraws, draws } = chosen;
  const unrestricted = graphs === 'unrestricted';
  const work: Work = { assets, draws: unrestricted ? monteCarloDraws : undefined };
  const degree = graph ? degreeOf(graph, assets) : 6;
  let seconds = 0.01 + 1e-10 * rows * assets ** 2 + 1e-9 * chosen.factors * assets ** 3;
  seconds += summarySeconds(assets, graph ? 0 : averagedGraphs(assets), 2 * draws, degree);
  if (!graph) seconds += expectedSeconds(work, planSearch(chosen, work), chosen.rounds);
  if (!graph) seconds += thinningSeconds(work, planSearch(chosen, work), chosen.start);
  if (!graph && unrestricted) {
    seconds += searchSeconds({ assets }, pilotPlan(assets)) + 3e-8 * draws * assets ** 2;
    seconds += RESCORING.batch * graphSeconds({ assets, draws: RESCORING.drawsMultiple * monteCarloDraws });
  }
  const remembered = unrestricted
    ? Math.min(3e8, 300 * planSearch(chosen, work).iterations * Math.min(500, pairCount(assets)))
    : 0;
  return {
    seconds,
    bytes: 3e7 + 24 * rows * assets + 500 * assets ** 2 + 40 * draws * assets + 8 * assets * degree ** 2 + remembered,
  };
}

export const graphical: Estimator<Options, GraphicalState> = {
  ...constantDynamics,
  name: 'graphical',
  summary: 'A Bayesian Gaussian graphical model, its graph found by shotgun stochastic search.',
  options,
  parameters: graphParameters.extend({
    partialCorrelations: matrixSchema.describe(
      'From the posterior mean precision of the chosen estimate. With a factor, they are given the market too.',
    ),
    marketLoadings: vectorSchema
      .optional()
      .describe('With a factor, of unit variance: each asset’s loading on it. The graph is that of the residuals.'),
    best: summaryParameters.describe('Given the best graph.'),
    average: summaryParameters.describe('Averaged over graphs.'),
  }),
  diagnostics: graphDiagnostics,
  scaling: 'per-asset',
  stateVersion: 2,
  migrate: (state) => state as GraphicalState,
  drawCovariances: drawGraphical,
  tasks: [...searchTasks, summaryTask],
  backtestDefaults: searchBacktestDefaults,
  // The search's random numbers follow the order of the assets.
  orderEquivariant: ({ graph }) => graph === 'full' || graph === 'empty',
  needs: (_, { factors }) => ({ rows: 3, assets: factors > 0 ? 3 : 1, fullRank: false }),
  cost,
  fit,
};
