// Moments and densities of future rows.
import {
  buildMatrix,
  multiplyVector,
  scaled,
  sliceRows,
  submatrix,
  zeros,
  type Matrix,
} from '../../../numerics/matrix.js';
import { multiply } from '../../../numerics/product.js';
import type { Random } from '../../../numerics/random.js';
import { addScaledInPlace, dot, logSumExp, sum } from '../../../numerics/vector.js';
import type { Prediction } from '../../contract/estimator.js';
import type { Component, Predictive } from '../../contract/predictive.js';
import { meanCovariance } from '../wishart/moments.js';
import { mixtureSampler } from '../wishart/sampler.js';
import { stretchCovariance, stretchError, type Stretch } from './calibration.js';
import { edgesOfTree, type HyperT } from './hyper-t.js';
import { designOf, evolvedWishart, expectedResponses, inflationOf } from './recursion.js';
import { jointLogDensities, nextErrors, nextStretch, type DlmState, type Stage } from './state.js';

/** E[Σ] for the next row, over the graphs that still count. */
function expectedCovariance({ forest, posterior, logWeights }: Stage, varianceDiscount: number): Matrix {
  const wishart = evolvedWishart(posterior, varianceDiscount);
  const result = zeros(posterior.scatter.cols);
  forest.trees.forEach((tree, graph) => {
    const weight = Math.exp(logWeights[graph]);
    const blocks = tree.map((position) => forest.blocks[position]);
    if (weight > 1e-12) addScaledInPlace(result.data, weight, meanCovariance(blocks, wishart).data);
  });
  return result;
}

function assetCount({ stages }: DlmState): number {
  return sum(stages.map(({ regression }) => regression.responses.length));
}

/** Each asset's mean, which is the same at every horizon. */
function meanOf(state: DlmState): Float64Array {
  const mean = new Float64Array(assetCount(state));
  for (const { regression, posterior } of state.stages)
    expectedResponses(posterior, designOf(regression, mean)).forEach(
      (value, j) => (mean[regression.responses[j]] = value),
    );
  return mean;
}

/**
 * Cov(one future row, another) where the nearer one has the state variance R = growth × C. With K the regressors' own
 * covariance and B their slopes, the responses have B′KB + (noise + tr(R·E[FF′]))Σ; `noise` is 1 for a row with itself.
 */
function crossCovariance(state: DlmState, sigmas: Matrix[], mean: Float64Array, growth: number, noise: number): Matrix {
  const size = mean.length;
  const result = zeros(size);
  const place = (block: Matrix, rows: number[], columns: number[]): void => {
    for (let a = 0; a < rows.length; a++)
      for (let b = 0; b < columns.length; b++)
        result.data[rows[a] * size + columns[b]] = result.data[columns[b] * size + rows[a]] =
          block.data[a * columns.length + b];
  };
  state.stages.forEach(({ regression, posterior }, position) => {
    const { responses, regressors, level } = regression;
    const design = designOf(regression, mean);
    const terms = design.length;
    const skip = Number(level);
    const moments = buildMatrix(terms, terms, (a, b) => {
      const spread = a < skip || b < skip ? 0 : result.data[regressors[a - skip] * size + regressors[b - skip]];
      return design[a] * design[b] + spread;
    });
    const own = scaled(sigmas[position], noise + growth * dot(posterior.stateCovariance.data, moments.data));
    if (regressors.length > 0) {
      const slopes = sliceRows(posterior.coefficients, skip, terms);
      const withRegressors = multiply(submatrix(result, regressors, regressors), slopes);
      addScaledInPlace(own.data, 1, multiply(slopes, withRegressors, { a: true }).data);
      place(withRegressors, regressors, responses);
    }
    place(own, responses, responses);
  });
  return result;
}

/** The state drifts by the first step's W = C(1 − δ)/δ at every step, and Σ is held at its expectation for the next row. */
export function* forecastDlm(state: DlmState): Iterable<Prediction> {
  const { stages, stateDiscount, varianceDiscount } = state;
  const sigmas = stages.map((stage) => {
    const sigma = expectedCovariance(stage, varianceDiscount);
    const stretch = nextStretch(stage, () => nextErrors(stage, state));
    return stretch && stretch.multiple > 1 ? stretchCovariance(stretch, sigma) : sigma;
  });
  const mean = meanOf(state);
  const degreesOfFreedom = varianceDiscount * stages[0].posterior.degreesOfFreedom;
  let covarianceWithEarlier: Matrix | undefined;
  for (let horizon = 1; ; horizon++) {
    const growth = 1 + (horizon * (1 - stateDiscount)) / stateDiscount;
    yield {
      mean,
      covariance: crossCovariance(state, sigmas, mean, growth, 1),
      degreesOfFreedom,
      covarianceWithEarlier,
    };
    const withLater = crossCovariance(state, sigmas, mean, growth, 0);
    if (covarianceWithEarlier) addScaledInPlace(withLater.data, 1, covarianceWithEarlier.data);
    covarianceWithEarlier = withLater;
  }
}

/** Draws from Σ's prior for the next row, one graph's at a time (§5.5 of Carvalho 2006), in the place of E[Σ]. */
export function* drawDlm(state: DlmState, random: Random): Iterable<Matrix> {
  const { stages, stateDiscount, varianceDiscount } = state;
  const streams = stages.map((stage) => {
    const { forest, posterior, logWeights } = stage;
    const graphs = logWeights.map((logWeight, graph) => ({
      edges: edgesOfTree(forest, graph, posterior.scatter.cols),
      weight: Math.exp(logWeight),
    }));
    const draw = mixtureSampler(graphs, evolvedWishart(posterior, varianceDiscount), random);
    const stretch = nextStretch(stage, () => nextErrors(stage, state));
    return (): Matrix => (stretch && stretch.multiple > 1 ? stretchCovariance(stretch, draw()) : draw());
  });
  const mean = meanOf(state);
  for (;;)
    yield crossCovariance(
      state,
      streams.map((draw) => draw()),
      mean,
      1 / stateDiscount,
      1,
    );
}

export function predictDlm(state: DlmState): Predictive {
  const { stages } = state;
  let built: HyperT[] | undefined;
  const errors = (position: number): HyperT => (built ??= stages.map((stage) => nextErrors(stage, state)))[position];
  let stretches: (Stretch | undefined)[] | undefined;
  const stretchOf = (position: number): Stretch | undefined =>
    (stretches ??= stages.map((stage, k) => nextStretch(stage, () => errors(k))))[position];
  let first: Prediction | undefined;
  return {
    logDensity: (row) =>
      sum(
        stages.map((stage, position) =>
          logSumExp(jointLogDensities(stage, errors(position), row, state, stretchOf(position))),
        ),
      ),
    sample(random: Random): Float64Array {
      const row = new Float64Array(assetCount(state));
      stages.forEach(({ regression, posterior, logWeights }, position) => {
        const design = designOf(regression, row);
        const root = Math.sqrt(inflationOf(posterior, design, state.stateDiscount));
        const plain = errors(position).sample(random.categorical(logWeights.map(Math.exp)), random);
        const stretch = stretchOf(position);
        const error = stretch ? stretchError(stretch, plain, 1) : plain;
        expectedResponses(posterior, design).forEach(
          (value, j) => (row[regression.responses[j]] = value + root * error[j]),
        );
      });
      return row;
    },
    // A portfolio within one clique is a t with these moments. Across cliques there is no closed form, and it stands in.
    approximate: true,
    project(weights: Float64Array): Component[] {
      if (!first) [first] = forecastDlm(state);
      const { covariance, mean, degreesOfFreedom } = first;
      const deviation = Math.sqrt(Math.max(0, dot(weights, multiplyVector(covariance, weights))));
      return [{ weight: 1, mean: dot(weights, mean as Float64Array), deviation, degreesOfFreedom }];
    },
  };
}
