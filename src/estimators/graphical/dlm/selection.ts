// Chooses the graph and the discounts, each of which bears on the other.
import { field, say } from '../../../core/advice.js';
import { stageOf, type Context } from '../../../core/context.js';
import { codedError, listNames } from '../../../core/errors.js';
import { range, sum } from '../../../numerics/vector.js';
import type { Sample } from '../../contract/estimator.js';
import { junctionTree, type Block } from '../graph/decompose.js';
import { Graph, type Edges } from '../graph/graph.js';
import { findAssets, readGraph } from '../graph/names.js';
import { planSearch } from '../search/effort.js';
import { bestOfEach } from '../search/exploration.js';
import { defaultEdgeProbability, defaultMaxCliqueSize, type SearchPlan } from '../search/options.js';
import { checkStart, explore, fixGraph, searchGraphs, type SearchResult } from '../search/search.js';
import type { Target } from '../search/target.js';
import { edgesOf } from '../search/best-graphs.js';
import { logEvidence } from '../wishart/evidence.js';
import { scoreCovariances } from './covariance-score.js';
import { climbDiscounts, FIRST_DISCOUNTS, type Trial } from './discounts.js';
import type { DlmOptions } from './options.js';
import { termCount, type Discounts, type Regression } from './recursion.js';
import { filterRows } from './sequential.js';

/** A short search, whose graph serves to tune the discounts. */
export function pilotOptions(assets: number): SearchPlan {
  return { search: 'shotgun', chains: 2, iterations: 12 * assets, transfers: 0 };
}

const PILOT_ROUNDS = 3;

/** The regressors' own regression if there are any, then the other assets'. */
export function regressionsFor(assets: readonly string[], { level, regressors: names }: DlmOptions): Regression[] {
  const regressors = [...new Set(findAssets(names, assets, 'regressors'))];
  const responses = range(assets.length).filter((column) => !regressors.includes(column));
  if (responses.length === 0) {
    const detail = say`${field('model.regressors')} names every asset (${listNames(assets)}), which leaves none to regress on them.`;
    throw codedError('too-few-assets', detail, { assets: names });
  }
  const own = regressors.length > 0 ? [{ responses: regressors, level, regressors: [] }] : [];
  return [...own, { responses, level, regressors }];
}

export function fullTree({ responses }: Regression): Block[] {
  return [{ vertices: range(responses.length), shared: 0, complete: true }];
}

export function treeOf({ responses }: Regression, edges: Edges): Block[] {
  const tree = junctionTree(new Graph(responses.length, edges));
  if (tree) return tree;
  const detail = say`${field('model.graph')} has a cycle of four or more assets without a chord, but graphical-dlm needs a decomposable graph.`;
  throw codedError('invalid-graph', say`${detail} Add chords.`);
}

/** The regressors' full graph if there are any, then this one. */
export function treesFor(regressions: readonly Regression[], edges: Edges): Block[][] {
  return regressions.map((own, position) => (position < regressions.length - 1 ? fullTree(own) : treeOf(own, edges)));
}

export interface Selection {
  result: SearchResult;
  target: Target;
  discounts: Discounts;
  trials?: Trial[];
  resolved: Partial<DlmOptions>;
}

export async function selectGraphs(
  sample: Sample,
  regressions: readonly Regression[],
  chosen: DlmOptions,
  context: Context,
): Promise<Selection> {
  const { returns, assets } = sample;
  const main = regressions[regressions.length - 1];
  const names = main.responses.map((column) => assets[column]);
  const {
    prior,
    stateDiscount = FIRST_DISCOUNTS.stateDiscount,
    varianceDiscount = FIRST_DISCOUNTS.varianceDiscount,
  } = chosen;
  const { edgeProbability = defaultEdgeProbability(names.length) } = prior;
  const maxCliqueSize = chosen.maxCliqueSize ?? defaultMaxCliqueSize(returns);
  const free = (['varianceDiscount', 'stateDiscount'] as const).filter(
    (name) => chosen[name] === undefined && (name === 'varianceDiscount' || termCount(main) > 0),
  );
  let discounts: Discounts = { stateDiscount, varianceDiscount };
  let trials: Trial[] | undefined;

  const targetAt = (at: Discounts): Target => ({
    evidence: filterRows(returns, main, prior, at).evidence,
    edgeProbability,
    maxCliqueSize,
  });
  const tuneOn = (edges: Edges): void => {
    const trees = treesFor(regressions, edges);
    if (free.length === 0) return;
    const logLikelihood = (at: Discounts, tree: Block[], position: number): number => {
      const largest = Math.max(...tree.map(({ vertices }) => vertices.length));
      return logEvidence(filterRows(returns, regressions[position], prior, at, largest).evidence, tree);
    };
    const goal = chosen.tuning === 'covariance' ? 'covarianceScore' : 'logLikelihood';
    trials = climbDiscounts(discounts, free, goal, (at) => {
      const own = sum(trees.map((tree, position) => logLikelihood(at, tree, position)));
      const { covarianceScore } = scoreCovariances(sample, regressions, trees, prior, at);
      return { logLikelihood: own, covarianceScore: own === -Infinity ? own : covarianceScore };
    });
    discounts = { stateDiscount: trials[0].stateDiscount, varianceDiscount: trials[0].varianceDiscount };
  };
  const common = (): Partial<DlmOptions> => ({ ...discounts, prior: { ...prior, edgeProbability } });

  if (chosen.graph) {
    const edges = readGraph(chosen.graph, names, 'graph');
    tuneOn(edges);
    const target = targetAt(discounts);
    return { result: await fixGraph(edges, target, context), target, discounts, trials, resolved: common() };
  }
  const plan = planSearch(chosen, { assets: names.length, pathRows: returns.rows });
  const start = readGraph(chosen.start ?? 'empty', names, 'start');
  let target = targetAt(discounts);
  checkStart(start, target);
  const pilot = pilotOptions(names.length);
  // A graph found at one discount favours that discount, so the pilot is repeated while the choice moves.
  for (let round = 0; round < PILOT_ROUNDS && free.length > 0; round++) {
    const before = discounts;
    const stage = stageOf(context, [0.07 * round, 0.07 * (round + 1)]);
    tuneOn(edgesOf(bestOfEach(await explore([new Int32Array()], pilot, target, stage))[0]));
    if (free.every((name) => discounts[name] === before[name])) break;
    target = targetAt(discounts);
  }
  const result = await searchGraphs(
    [start],
    plan,
    target,
    stageOf(context, [free.length > 0 ? 0.07 * PILOT_ROUNDS : 0, 1]),
  );
  return { result, target, discounts, trials, resolved: { ...common(), ...plan, maxCliqueSize } };
}
