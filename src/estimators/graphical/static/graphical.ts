// Gaussian graphical models under a hyper-inverse Wishart prior: Carvalho (2006), chapters 2–4.
import { z } from 'zod';
import { stageOf, type Context } from '../../../core/context.js';
import type { Warning } from '../../../core/errors.js';
import type { Shape } from '../../../core/panel.js';
import { scaled } from '../../../numerics/matrix.js';
import { constantDynamics, type ConstantState } from '../../constant.js';
import type { Cost, Estimator, Fit, Sample } from '../../contract.js';
import { matrixSchema } from '../../schemas.js';
import { isDecomposable } from '../graph/decompose.js';
import { Graph, pairCount, type Edges } from '../graph/graph.js';
import { readGraph } from '../graph/names.js';
import { degreeOf, graphSeconds, planSearch, searchSeconds, thinningSeconds, type Work } from '../search/effort.js';
import {
  defaultEdgeProbability,
  defaultMaxCliqueSize,
  edgeProbabilityOption,
  priorScaleOption,
  searchOptions,
} from '../search/options.js';
import { describeGraphs, graphParameters, searchDiagnostics } from '../search/report.js';
import { RESCORING } from '../search/rescore.js';
import {
  checkStart,
  explore,
  fixGraph,
  searchGraphs,
  searchTasks,
  SURVEY,
  type SearchResult,
} from '../search/search.js';
import { workOf, type Target } from '../search/target.js';
import { edgesOf } from '../search/trail.js';
import { staticEvidence } from '../wishart/evidence.js';
import { partialCorrelations } from '../wishart/moments.js';
import { describeSummary, halve, mergeSummaries, summaryParameters, summaryTask, type Summary } from './summary.js';

const options = searchOptions.extend({
  graphs: z
    .enum(['decomposable', 'unrestricted'])
    .default('decomposable')
    .describe('Which graphs to search. Unrestricted ones need Monte Carlo scores, and suit a few dozen assets.'),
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

/** The decomposable search from whose best graph an unrestricted one starts. */
function pilotPlan(assets: number): ReturnType<typeof planSearch> {
  return planSearch({ search: 'shotgun' }, { assets });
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
  let first: Edges = readGraph(start === 'decomposable' ? 'empty' : start, assets, 'start');
  checkStart(first, target);
  if (start === 'decomposable')
    first = edgesOf((await explore(first, pilotPlan(assets.length), exact, stageOf(context, [0, share]))).graphs[0]);
  const result = await searchGraphs(first, plan, target, stageOf(context, [share, 1]));
  return { result, resolved: { ...plan, start, maxCliqueSize: exact.maxCliqueSize } };
}

async function summarise(
  result: SearchResult,
  { evidence }: Target,
  { scales }: Sample,
  draws: number,
  context: Context,
): Promise<Record<Options['estimate'], Summary>> {
  const edges = edgesOf(result.graphs[0]);
  const mixture = result.representatives(averagedGraphs(scales.length));
  const alone = mixture.length === 1 && mixture[0].edges.join() === edges.join();
  const hands = [[{ edges, weight: 1 }], ...(alone ? [] : [mixture])].flatMap((graphs) => halve(graphs, draws));
  const parts = await context.map(summaryTask, hands, { posterior: evidence, scales });
  return { best: mergeSummaries(parts.slice(0, 2)), average: mergeSummaries(parts.slice(-2)) };
}

function mixingWarnings(summaries: Summary[]): Warning[] {
  if (summaries.every(({ repeats, draws }) => repeats <= draws / 2)) return [];
  const message =
    'A prime component is so large that most posterior draws repeat the one before. The posterior means are noisy and the credible intervals too narrow. Use decomposable graphs.';
  return [{ code: 'poor-mixing', message }];
}

async function fit(sample: Sample, chosen: Options, context: Context): Promise<Fit<Options, ConstantState>> {
  const { assets, returns, covariance, divisor, scales } = sample;
  const { edgeProbability = defaultEdgeProbability(assets.length) } = chosen.prior;
  const maxCliqueSize = chosen.maxCliqueSize ?? defaultMaxCliqueSize(returns);
  const evidence = staticEvidence(scaled(covariance, divisor), returns.rows, chosen.prior);
  const target = { evidence, edgeProbability, maxCliqueSize };
  const { result, resolved } = await findGraphs(sample, chosen, target, stageOf(context, [0, 0.95]));
  const summaries = await summarise(result, target, sample, chosen.draws, stageOf(context, [0.95, 1]));
  const used = summaries[chosen.estimate];
  return {
    state: { covariance: used.covariance },
    parameters: {
      ...describeGraphs(result, assets, chosen.topGraphs),
      partialCorrelations: partialCorrelations(used.precision),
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
  let seconds = 0.01 + 1e-10 * rows * assets ** 2 + 2 * draws * assets * (3e-7 + 2e-10 * degree ** 2);
  if (!graph)
    seconds +=
      (1 + SURVEY.share) * searchSeconds(work, planSearch(chosen, work)) +
      averagedGraphs(assets) * (2e-5 * assets + 4e-8 * assets ** 2);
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

export const graphical: Estimator<Options, ConstantState> = {
  ...constantDynamics,
  name: 'graphical',
  summary: 'A Bayesian Gaussian graphical model, its graph found by shotgun stochastic search.',
  options,
  parameters: graphParameters.extend({
    partialCorrelations: matrixSchema.describe('From the posterior mean precision of the chosen estimate.'),
    best: summaryParameters.describe('Given the best graph.'),
    average: summaryParameters.describe('Averaged over graphs.'),
  }),
  scaling: 'per-asset',
  tasks: [...searchTasks, summaryTask],
  // The search's random numbers follow the order of the assets.
  orderEquivariant: ({ graph }) => graph === 'full' || graph === 'empty',
  needs: () => ({ rows: 3, fullRank: false }),
  cost,
  fit,
};
