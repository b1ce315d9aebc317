// Posterior means of Σ and Ω over a mixture of graphs, and draws of the minimum-variance portfolio (§4.1.3).
import { z } from 'zod';
import type { Task } from '../../../core/context.js';
import { column, copyMatrix, fromRows, scaleBothSides, zeros, type Matrix } from '../../../numerics/matrix.js';
import { addScaledInPlace, mean, range, sortedQuantile, sum } from '../../../numerics/vector.js';
import { matrixSchema, vectorSchema } from '../../schemas.js';
import { junctionTree } from '../graph/decompose.js';
import { Graph } from '../graph/graph.js';
import type { WeightedGraph } from '../search/posterior.js';
import type { Wishart } from '../wishart/evidence.js';
import { addMeanPrecisionInPlace, meanCovariance } from '../wishart/moments.js';
import { WishartSampler } from '../wishart/sampler.js';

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

/** w = Ω1/(1′Ω1), of volatility 1/√(1′Ω1). */
function minimumVariance(sampler: WishartSampler, inverseScales: Float64Array): Float64Array {
  const size = inverseScales.length;
  const portfolio = new Float64Array(size + 1);
  const exposures = sampler.times(inverseScales);
  for (let i = 0; i < size; i++) portfolio[i] = exposures[i] * inverseScales[i];
  const total = sum(portfolio);
  for (let i = 0; i < size; i++) portfolio[i] /= total;
  portfolio[size] = 1 / Math.sqrt(total);
  return portfolio;
}

export const summaryTask: Task<Share[], Summary, { posterior: Wishart; scales: Float64Array }> = {
  name: 'graphical/summary',
  run(shares, { posterior, scales }, { random }) {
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
        if (draw < wanted) summary.portfolios.push(minimumVariance(sampler, inverseScales));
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

/** Two tasks' worth of a mixture, with the draws shared out in proportion to the weights. */
export function halve(graphs: readonly WeightedGraph[], draws: number): Share[][] {
  const pieces = graphs.length > 1 ? graphs : range(2).map(() => ({ ...graphs[0], weight: 0.5 }));
  let passed = 0;
  const shares = pieces.map((graph) => {
    const before = Math.round(passed * draws);
    passed += graph.weight;
    return { ...graph, draws: Math.round(passed * draws) - before };
  });
  return range(2).map((half) => shares.filter((_, k) => k % 2 === half));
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
