// Retrospective estimates (§5.3 and eqs. 5.12–5.14). Under discounting each is x̃ₜ = (1 − δ)xₜ + decay·x̃ₜ₊₁ for a
// filtered quantity x, so one forward pass can sum it stretch by stretch, without keeping every row's.
// Numbers refer to Carvalho (2006), Structure and Sparsity in High-Dimensional Multivariate Analysis.
import { z } from 'zod';
import { buildMatrix, diagonal, fromRows, rowView, zeros, type Matrix } from '../../../numerics/matrix.js';
import { addScaledInPlace, range } from '../../../numerics/vector.js';
import type { Sample } from '../../contract/estimator.js';
import { matrixSchema, vectorSchema } from '../../contract/schemas.js';
import { junctionTree, type Block } from '../graph/decompose.js';
import { Graph, pairOf, type Edges } from '../graph/graph.js';
import { addMeanPrecisionInPlace } from '../wishart/moments.js';
import {
  initialPosterior,
  updatePosteriorInPlace,
  type Discounts,
  type DlmPrior,
  type Posterior,
  type Regression,
} from './recursion.js';

class BackwardSum {
  private readonly stretches: Float64Array[] = [];

  /** `marks` ascend to the last row. */
  constructor(
    private readonly marks: readonly number[],
    private readonly discount: number,
    private readonly decay: number = discount,
  ) {}

  /** Takes rows in order from the first mark. It asks for x only if that carries weight. */
  add(row: number, filtered: () => Float64Array): void {
    const { marks, stretches } = this;
    const starts = row === marks[stretches.length];
    const share = stretches.length + Number(starts) === marks.length ? 1 : 1 - this.discount;
    if (starts) stretches.push(filtered().map((value) => share * value));
    else if (share > 0)
      addScaledInPlace(
        stretches[stretches.length - 1],
        share * this.decay ** (row - marks[stretches.length - 1]),
        filtered(),
      );
  }

  /** x̃ at each mark. */
  finish(): Float64Array[] {
    const { marks, stretches } = this;
    for (let k = marks.length - 2; k >= 0; k--)
      addScaledInPlace(stretches[k], this.decay ** (marks[k + 1] - marks[k]), stretches[k + 1]);
    return stretches;
  }
}

/** E[Ω]: its diagonal, then its entries on the edges. */
function precisionEntries(tree: readonly Block[], edges: Edges, posterior: Posterior): Float64Array {
  const precision = zeros(posterior.scatter.cols);
  addMeanPrecisionInPlace(precision, 1, tree, posterior);
  const entries = new Float64Array(precision.cols + edges.length);
  entries.set(diagonal(precision));
  for (let k = 0; k < edges.length; k++) entries[precision.cols + k] = precision.data[edges[k]];
  return entries;
}

export const smoothedParameters = z.strictObject({
  rows: vectorSchema.describe('Counted from 1. The lists below have one entry for each.'),
  dates: z.array(z.string()).nullable(),
  levels: matrixSchema.optional(),
  levelDeviations: matrixSchema.optional().describe('The scale of each level’s posterior.'),
  slopes: z.array(matrixSchema).optional(),
  volatility: matrixSchema.describe('Of the responses’ errors: 1/√E[1/σ²].'),
  partialCorrelations: matrixSchema.describe('On the edges of the best graph, in their order.'),
});

/** The levels and slopes of m in the data's unit. */
export function describeCoefficients(
  values: Float64Array,
  { responses, level, regressors }: Regression,
  scales: Float64Array,
): { levels?: number[]; slopes?: Matrix } {
  const size = responses.length;
  const slope = (k: number, j: number): number =>
    (values[(k + Number(level)) * size + j] * scales[responses[j]]) / scales[regressors[k]];
  return {
    levels: level ? responses.map((column, j) => values[j] * scales[column]) : undefined,
    slopes: regressors.length > 0 ? buildMatrix(regressors.length, size, slope) : undefined,
  };
}

/** Estimates given all rows, at `count` evenly spaced ones that end with the last. */
export function smooth(
  { returns, scales, dates }: Sample,
  regression: Regression,
  edges: Edges,
  settings: Discounts & { prior: DlmPrior },
  count: number,
): Record<keyof z.output<typeof smoothedParameters>, unknown> {
  const { stateDiscount, varianceDiscount, prior } = settings;
  const { responses, level, regressors } = regression;
  const size = responses.length;
  const tree = junctionTree(new Graph(size, edges)) as Block[];
  const points = Math.min(count, returns.rows);
  const marks = range(points).map((k) => Math.round(((k + 1) * returns.rows) / points) - 1);
  const means = new BackwardSum(marks, stateDiscount);
  const spreads = new BackwardSum(marks, stateDiscount, stateDiscount ** 2);
  const inverseVariances = new BackwardSum(marks, varianceDiscount);
  const precisions = new BackwardSum(marks, varianceDiscount);
  const posterior = initialPosterior(regression, prior);
  for (let t = 0; t < returns.rows; t++) {
    updatePosteriorInPlace(posterior, regression, rowView(returns, t), settings);
    if (t < marks[0]) continue;
    means.add(t, () => posterior.coefficients.data);
    spreads.add(t, () => posterior.stateCovariance.data);
    inverseVariances.add(t, () => diagonal(posterior.scatter).map((value) => posterior.degreesOfFreedom / value));
    precisions.add(t, () => precisionEntries(tree, edges, posterior));
  }
  const coefficients = means.finish().map((values) => describeCoefficients(values, regression, scales));
  const volatilities = inverseVariances
    .finish()
    .map((own) => own.map((value, j) => scales[responses[j]] / Math.sqrt(value)));
  const partial = (entries: Float64Array): number[] =>
    Array.from(edges, (code, k) => {
      const [i, j] = pairOf(size, code);
      return -entries[size + k] / Math.sqrt(entries[i] * entries[j]);
    });
  return {
    rows: marks.map((mark) => mark + 1),
    dates: dates && marks.map((mark) => dates[mark]),
    levels: level ? coefficients.map(({ levels }) => levels) : undefined,
    levelDeviations: level
      ? spreads.finish().map(([spread], k) => volatilities[k].map((value) => value * Math.sqrt(spread)))
      : undefined,
    slopes: regressors.length > 0 ? coefficients.map(({ slopes }) => slopes) : undefined,
    volatility: fromRows(volatilities),
    partialCorrelations: precisions.finish().map(partial),
  };
}
