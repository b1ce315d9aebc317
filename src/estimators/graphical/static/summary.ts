// Posterior means of Σ and Ω over a mixture of graphs, and draws of the minimum-variance portfolio: §4.1.3 of
// Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { z } from 'zod';
import type { Task } from '../../../core/context.js';
import { column, copyMatrix, fromRows, scaleBothSides, zeros, type Matrix } from '../../../numerics/matrix.js';
import { addScaledInPlace, dot, mean, range, sortedQuantile, sum } from '../../../numerics/vector.js';
import { matrixSchema, vectorSchema } from '../../contract/schemas.js';
import { junctionTree } from '../graph/decompose.js';
import { Graph } from '../graph/graph.js';
import type { WeightedGraph } from '../search/posterior.js';
import type { Wishart } from '../wishart/evidence.js';
import { addMeanPrecisionInPlace, meanCovariance } from '../wishart/moments.js';
import { WishartSampler } from '../wishart/sampler.js';
import { plusOuter, precisionWithMarket } from './market.js';

/** A graph, and its part in the mixture's means and in its draws. */
export interface Share extends WeightedGraph {
  draws: number;
}

export interface Summary {
  /** Weighted sums, in the sample's unit. */
  covariance: Matrix;
  precision: Matrix;
  /** One row a draw, in the data's unit: the weights, then the volatility. */
  portfolios: Float64Array[];
  draws: number;
  /** Draws in which a Metropolis–Hastings chain stood still. */
  repeats: number;
}

/** A graph without closed-form means gets at least this many draws for them. */
const LEAST_DRAWS = 20;

export interface SummaryInputs {
  posterior: Wishart;
  scales: Float64Array;
  /** The market's loadings, if it was taken out. */
  market?: Float64Array;
}

/** (Σ + λλ′)⁻¹x for the latest draw of Σ, and a draw of λ ~ N(market, Σ/b), as for the slopes of a regression. */
function solveWithMarket(sampler: WishartSampler, x: Float64Array, market: Float64Array, b: number): Float64Array {
  const { score, square } = sampler.drawScore();
  const pull = sampler.times(market);
  const form = dot(pull, market) + (2 * dot(score, market)) / Math.sqrt(b) + square / b;
  addScaledInPlace(pull, 1 / Math.sqrt(b), score);
  const solved = sampler.times(x);
  addScaledInPlace(solved, -dot(pull, x) / (1 + form), pull);
  return solved;
}

/** w = Ω1/(1′Ω1), of volatility 1/√(1′Ω1). */
function minimumVariance(
  sampler: WishartSampler,
  inverseScales: Float64Array,
  { market, posterior }: SummaryInputs,
): Float64Array {
  const size = inverseScales.length;
  const portfolio = new Float64Array(size + 1);
  const exposures = market
    ? solveWithMarket(sampler, inverseScales, market, posterior.degreesOfFreedom)
    : sampler.times(inverseScales);
  for (let i = 0; i < size; i++) portfolio[i] = exposures[i] * inverseScales[i];
  const total = sum(portfolio);
  for (let i = 0; i < size; i++) portfolio[i] /= total;
  portfolio[size] = 1 / Math.sqrt(total);
  return portfolio;
}

export const summaryTask: Task<Share[], Summary, SummaryInputs> = {
  name: 'graphical/summary',
  run(shares, inputs, { random }) {
    const { posterior, scales } = inputs;
    const size = scales.length;
    const inverseScales = scales.map((scale) => 1 / scale);
    const summary: Summary = { covariance: zeros(size), precision: zeros(size), portfolios: [], draws: 0, repeats: 0 };
    for (const { edges, weight, draws: wanted } of shares) {
      const graph = new Graph(size, edges);
      const tree = junctionTree(graph);
      if (tree) {
        addScaledInPlace(summary.covariance.data, weight, meanCovariance(tree, posterior).data);
        addMeanPrecisionInPlace(summary.precision, weight, tree, posterior);
      }
      const draws = tree ? wanted : Math.max(wanted, LEAST_DRAWS);
      if (draws === 0) continue;
      const sampler = new WishartSampler(graph, posterior, random);
      for (let draw = 0; draw < draws; draw++) {
        sampler.draw();
        if (draw < wanted) summary.portfolios.push(minimumVariance(sampler, inverseScales, inputs));
        if (tree) continue;
        addScaledInPlace(summary.covariance.data, weight / draws, sampler.covariance().data);
        addScaledInPlace(summary.precision.data, weight / draws, sampler.precision().data);
      }
      summary.draws += draws;
      summary.repeats += sampler.repeats;
    }
    return summary;
  },
};

/** A mixture as the inputs of up to `tasks` tasks, with the draws shared out in proportion to the weights. */
export function splitMixture(graphs: readonly WeightedGraph[], draws: number, tasks: number): Share[][] {
  const pieces = graphs.length > 1 ? graphs : range(tasks).map(() => ({ ...graphs[0], weight: 1 / tasks }));
  let passed = 0;
  const shares = pieces.map((graph) => {
    const before = Math.round(passed * draws);
    passed += graph.weight;
    return { ...graph, draws: Math.round(passed * draws) - before };
  });
  return range(Math.min(tasks, shares.length)).map((task) => shares.filter((_, k) => k % tasks === task));
}

/** Puts the market back into the means of the residuals' covariance and precision. */
export function withMarket(summary: Summary, market: Float64Array | undefined): Summary {
  if (!market) return summary;
  const covariance = plusOuter(summary.covariance, 1, market);
  return { ...summary, covariance, precision: precisionWithMarket(summary.precision, market) };
}

export function mergeSummaries([first, ...rest]: readonly Summary[]): Summary {
  const merged = { ...first, covariance: copyMatrix(first.covariance), precision: copyMatrix(first.precision) };
  for (const { covariance, precision, portfolios, draws, repeats } of rest) {
    addScaledInPlace(merged.covariance.data, 1, covariance.data);
    addScaledInPlace(merged.precision.data, 1, precision.data);
    merged.portfolios = merged.portfolios.concat(portfolios);
    merged.draws += draws;
    merged.repeats += repeats;
  }
  return merged;
}

const interval = <Schema extends z.ZodType>(schema: Schema): z.ZodType =>
  z.strictObject({ mean: schema, lower: schema, upper: schema });

export const summaryParameters = z.strictObject({
  covariance: matrixSchema.describe('The posterior mean covariance.'),
  precision: matrixSchema.describe('The posterior mean precision, which is not the inverse of that.'),
  minVariance: z
    .strictObject({ weights: interval(vectorSchema), volatility: interval(z.number()) })
    .describe('The posterior mean and equal-tailed credible interval of the minimum-variance portfolio.'),
});

export function describeSummary(
  summary: Summary,
  scales: Float64Array,
  credibleLevel: number,
): Record<string, unknown> {
  const draws = fromRows(summary.portfolios);
  const intervals = range(draws.cols).map((j) => {
    const sorted = column(draws, j).sort();
    const tail = (1 - credibleLevel) / 2;
    return { mean: mean(sorted), lower: sortedQuantile(sorted, tail), upper: sortedQuantile(sorted, 1 - tail) };
  });
  const volatility = intervals.pop();
  const [means, lower, upper] = (['mean', 'lower', 'upper'] as const).map((part) => intervals.map((own) => own[part]));
  return {
    covariance: scaleBothSides(summary.covariance, scales),
    precision: scaleBothSides(
      summary.precision,
      scales.map((scale) => 1 / scale),
    ),
    minVariance: { weights: { mean: means, lower, upper }, volatility },
  };
}
