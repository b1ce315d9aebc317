// What a sparse-factor fit reports, spread from the model's members over all the assets.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { listNames, warning, type Warning } from '../../core/errors.js';
import {
  buildMatrix,
  column,
  diagonal,
  diagonalMatrix,
  submatrix,
  toCorrelation,
  type Matrix,
} from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { range } from '../../numerics/vector.js';
import { chainParameters } from '../shared/chains.js';
import type { Sample } from '../contract/estimator.js';
import { matrixSchema, vectorSchema } from '../contract/schemas.js';
import type { Averages } from './posterior.js';
import { ACTIONS, type Search } from './search.js';

const MOST_SCORES = 100_000;
/** A correlation is reported as missed if Fisher's z is out by this much, and by this many standard errors. */
const MISSED = { gap: 0.3, standardErrors: 5 };

const names = z.array(z.string());

export const parametersSchema = z.strictObject({
  factors: z.int().describe('The number of latent factors.'),
  founders: names.describe('The asset that defines each factor.'),
  leftOut: names.describe('Assets outside the model, which are uncorrelated with all others.'),
  loadings: matrixSchema.describe('Assets × factors: posterior means, in the data’s unit for factors of variance 1.'),
  inclusionProbabilities: matrixSchema.describe('Assets × factors: the probability that the loading is not 0.'),
  regressors: z
    .strictObject({ names, coefficients: matrixSchema, inclusionProbabilities: matrixSchema })
    .describe('Assets × regressors. A regressor has the coefficient 1 on itself.'),
  idiosyncraticVariances: vectorSchema,
  varianceShares: z
    .strictObject({ regressors: vectorSchema, factors: matrixSchema, idiosyncratic: vectorSchema })
    .describe('The parts of each asset’s variance, which sum to 1.'),
  factorScores: z
    .strictObject({ firstRow: z.int(), dates: names.nullable(), values: matrixSchema })
    .describe(`Rows × factors: posterior means, for as many of the last rows as ${MOST_SCORES} values allow.`),
  history: z
    .array(
      z.strictObject({
        action: z.enum(ACTIONS),
        assets: names.describe('Those added or dropped, or those that load on the factor.'),
        factorCount: z.int(),
        assetCount: z.int(),
      }),
    )
    .describe('The search’s steps, each with the model’s size after it.'),
  ...chainParameters,
});

/** An asset that is left out keeps its own variance. */
export function fullCovariance(variances: Float64Array, columns: number[], own: Matrix): Matrix {
  const full = diagonalMatrix(variances);
  columns.forEach((i, g) => columns.forEach((j, h) => (full.data[i * full.cols + j] = own.data[g * own.cols + h])));
  return full;
}

export function describeFactors(
  { assets, dates, scales, returns, covariance }: Sample,
  regressors: number[],
  { model: { members, state }, history }: Search,
  means: Averages,
): Record<string, unknown> {
  const factors = means.weights.cols;
  const places = assets.map((_, i) => members.indexOf(i));
  const spread = (matrix: Matrix, from: number, width: number, absent: (i: number, j: number) => boolean): Matrix =>
    buildMatrix(assets.length, width, (i, j) =>
      places[i] < 0 ? Number(absent(i, j)) : matrix.data[places[i] * matrix.cols + from + j],
    );
  const onFactors = (matrix: Matrix, from: number): Matrix => spread(matrix, from, factors, () => false);
  const onRegressors = (matrix: Matrix): Matrix => spread(matrix, 0, regressors.length, (i, j) => regressors[j] === i);
  const inUnit = ({ rows, cols, data }: Matrix, divisors: number[] = []): Matrix =>
    buildMatrix(rows, cols, (i, j) => (data[i * cols + j] * scales[i]) / (divisors[j] ?? 1));
  const isLeftOut = (i: number): boolean => places[i] < 0 && !regressors.includes(i);
  const name = (i: number): string => assets[i];
  const firstRow = Math.max(0, returns.rows - Math.floor(MOST_SCORES / Math.max(1, factors)));
  const recent = submatrix(returns, range(returns.rows).slice(firstRow), [...regressors, ...members]);
  return {
    factors,
    founders: state.founders.map((g) => assets[members[g]]),
    leftOut: assets.filter((_, i) => isLeftOut(i)),
    loadings: inUnit(onFactors(means.loadings, regressors.length)),
    inclusionProbabilities: onFactors(means.inclusion, regressors.length),
    regressors: {
      names: regressors.map(name),
      coefficients: inUnit(
        onRegressors(means.loadings),
        regressors.map((i) => scales[i]),
      ),
      inclusionProbabilities: onRegressors(means.inclusion),
    },
    idiosyncraticVariances: diagonal(covariance).map(
      (variance, i) => scales[i] ** 2 * (places[i] < 0 ? variance * Number(isLeftOut(i)) : means.noise[places[i]]),
    ),
    varianceShares: {
      regressors: column(
        spread(means.shares, 0, 1, (i) => !isLeftOut(i)),
        0,
      ),
      factors: onFactors(means.shares, 1),
      idiosyncratic: column(spread(means.shares, factors + 1, 1, isLeftOut), 0),
    },
    factorScores: { firstRow, dates: dates?.slice(firstRow) ?? null, values: multiply(recent, means.weights) },
    history: history.map((step) => ({ ...step, assets: step.assets.map(name) })),
  };
}

/** Names the assets whose sample correlation the model plainly fails to explain. */
export function warnOfMissedCorrelations({ assets, covariance, divisor }: Sample, fitted: Matrix): Warning[] {
  const [sample, model] = [covariance, fitted].map((matrix) => toCorrelation(matrix).data);
  // Beyond 0.999 the prior on ψ decides.
  const fisher = (correlation: number): number => Math.atanh(0.999 * correlation);
  const bar = Math.max(MISSED.gap, MISSED.standardErrors / Math.sqrt(Math.max(1, divisor - 2)));
  const involved = new Set<string>();
  let worst = { gap: bar, i: 0, j: 0 };
  for (let i = 0; i < assets.length; i++)
    for (let j = 0; j < i; j++) {
      const gap = Math.abs(fisher(sample[i * assets.length + j]) - fisher(model[i * assets.length + j]));
      if (gap > bar) involved.add(assets[j]).add(assets[i]);
      if (gap > worst.gap) worst = { gap, i, j };
    }
  if (involved.size === 0) return [];
  const [seen, implied] = [sample, model].map((values) => values[worst.i * assets.length + worst.j].toFixed(3));
  const finding = `The factors miss correlations among ${involved.size} assets: ${listNames([assets[worst.j], assets[worst.i]])} have ${seen} in the sample but ${implied} in the model.`;
  const message = say`${finding} Start from all assets, raise ${field('model.maxFactors')} or lower ${field('model.minAssetsPerFactor')}.`;
  return [warning('missed-correlations', message, [...involved])];
}
