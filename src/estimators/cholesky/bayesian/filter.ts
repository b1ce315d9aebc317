// Forecasts and live updates at the posterior means. The belief about each pair's μ is kept normal (an assumed-density
// filter), and every expectation over φ = μ + τη is an average over one fixed set of draws.
import { LOG_TWO_PI } from '../../../numerics/distributions.js';
import { column, identity, rowView, scaleBothSides, transpose, zeros, type Matrix } from '../../../numerics/matrix.js';
import { gram } from '../../../numerics/product.js';
import type { Random } from '../../../numerics/random.js';
import { dot, logSumExp, mean, range, sum } from '../../../numerics/vector.js';
import type { Estimator, Prediction } from '../../contract/estimator.js';
import { advanceMargins, forecastVariances, rewindMargins, type Margins } from '../../garch/margins.js';
import { ellipticalPredictive, rescalePredictive, type Predictive } from '../../contract/predictive.js';
import { correlationFactor, evaluateCoefficients, listPairs } from './coefficients.js';

/** Each pair's μ for the next row. */
interface FilteredMoments {
  means: Float64Array;
  variances: Float64Array;
}

export interface FilterState {
  margins: Margins;
  alpha1: number;
  alpha2: number;
  /** The long-run mean of each φ. */
  levels: Float64Array;
  tau: Float64Array;
  /** Standard normal, a row for each pair. */
  noise: Matrix;
  belief: FilteredMoments;
  /** Posterior draws of the margins, which run beside their mean. A state of version 1 has none. */
  marginDraws?: Margins[];
}

/** Antithetic, and scaled so that each row has exactly mean 0 and variance 1. */
export function drawNoise(pairs: number, particles: number, random: Random): Matrix {
  const half = Math.ceil(particles / 2);
  const noise = zeros(pairs, 2 * half);
  for (let pair = 0; pair < pairs; pair++) {
    const draws = random.normals(half);
    const scale = Math.sqrt(half / dot(draws, draws));
    rowView(noise, pair).set([...draws].flatMap((value) => [scale * value, -scale * value]));
  }
  return noise;
}

export function firstBelief(levels: Float64Array): FilteredMoments {
  return { means: levels.slice(), variances: new Float64Array(levels.length) };
}

function drawCoefficients({ noise, tau }: FilterState, { means, variances }: FilteredMoments): Matrix {
  const phi = zeros(noise.rows, noise.cols);
  for (let pair = 0; pair < noise.rows; pair++) {
    const deviation = Math.sqrt(variances[pair] + tau[pair] ** 2);
    for (let index = pair * noise.cols, end = index + noise.cols; index < end; index++)
      phi.data[index] = means[pair] + deviation * noise.data[index];
  }
  return phi;
}

/** The belief a step later, with nothing seen: μ′ − level = (α₁ + α₂)(μ − level) + α₂τη. */
function drift({ alpha1, alpha2, levels, tau }: FilterState, { means, variances }: FilteredMoments): FilteredMoments {
  const persistence = alpha1 + alpha2;
  return {
    means: means.map((value, pair) => levels[pair] + persistence * (value - levels[pair])),
    variances: variances.map((value, pair) => persistence ** 2 * value + (alpha2 * tau[pair]) ** 2),
  };
}

/** The log density of a row with these variances, from those of its standardised residuals under each draw. */
function mixtureLogDensity(logDensities: Float64Array, variances: Float64Array): number {
  const constant = Math.log(logDensities.length) + (variances.length * LOG_TWO_PI + sum(variances.map(Math.log))) / 2;
  return logSumExp(logDensities) - constant;
}

/** Takes in a row, in place, and returns its log predictive density. */
export function advanceFilter(state: FilterState, row: Float64Array): number {
  const { belief, alpha1, alpha2, tau, margins } = state;
  const rowVariances = margins.variances.slice();
  for (const drawn of state.marginDraws ?? []) advanceMargins(drawn, row);
  const phi = drawCoefficients(state, belief);
  const { logDensities, byPair: gradients } = evaluateCoefficients(phi, advanceMargins(margins, row), 'gradients');
  const total = logSumExp(logDensities);
  const weights = logDensities.map((value) => Math.exp(value - total));
  const next = drift(state, belief);
  for (let pair = 0; pair < phi.rows; pair++) {
    const variance = belief.variances[pair] + tau[pair] ** 2;
    let [weightedPhi, slope, information] = [0, 0, 0];
    for (let i = 0, index = pair * phi.cols; i < phi.cols; i++, index++) {
      const pull = weights[i] * gradients.data[index];
      weightedPhi += weights[i] * phi.data[index];
      slope += pull;
      information += pull * gradients.data[index];
    }
    // E[φ | z] − E[φ] is the weighted shift of the draws and also, by Stein's identity, variance × the weighted slope.
    // The first is noisy when the row says little, the second when it says much.
    const learned = 1 - 1 / (1 + variance * information);
    const shift = learned * (weightedPhi - belief.means[pair]) + (1 - learned) * variance * slope;
    const gain = alpha2 + (alpha1 * belief.variances[pair]) / variance;
    next.means[pair] += gain * shift;
    next.variances[pair] = Math.max(0, next.variances[pair] - gain * gain * variance * learned);
  }
  state.belief = next;
  return mixtureLogDensity(logDensities, rowVariances);
}

function* forecast(state: FilterState): Iterable<Prediction> {
  const size = state.margins.variances.length;
  const pairs = listPairs(size);
  let { belief } = state;
  for (const variances of forecastVariances(state.margins)) {
    const { byPair } = evaluateCoefficients(drawCoefficients(state, belief), new Float64Array(size), 'correlations');
    const correlation = identity(size);
    pairs.forEach(([k, j], pair) => {
      correlation.data[k * size + j] = correlation.data[j * size + k] = mean(rowView(byPair, pair));
    });
    yield { covariance: scaleBothSides(correlation, variances.map(Math.sqrt)) };
    belief = drift(state, belief);
  }
}

/** An equal mixture of normals, one for each draw of φ. */
function predictive(state: FilterState): Predictive {
  const phi = drawCoefficients(state, state.belief);
  const variances = state.margins.variances.slice();
  const deviations = variances.map(Math.sqrt);
  const origin = new Float64Array(variances.length);
  const parts: Predictive[] = [];
  const part = (i: number): Predictive =>
    (parts[i] ??= rescalePredictive(
      ellipticalPredictive(origin, correlationFactor(column(phi, i), origin.length)),
      origin,
      deviations,
    ));
  return {
    logDensity(row: Float64Array): number {
      const z = row.map((value, k) => value / deviations[k]);
      return mixtureLogDensity(evaluateCoefficients(phi, z).logDensities, variances);
    },
    sample: (random) => part(random.integer(phi.cols)).sample(random),
    project: (weights) => range(phi.cols).map((i) => ({ ...part(i).project(weights)[0], weight: 1 / phi.cols })),
  };
}

/** Each draw of the margins in turn, with a fresh φ. The parameters of φ's process stay at their posterior means. */
function* drawCovariances(state: FilterState, random: Random): Iterable<Matrix> {
  const { marginDraws = [], belief, tau } = state;
  while (marginDraws.length > 0)
    for (const k of random.permutation(marginDraws.length)) {
      const { variances } = marginDraws[k];
      const phi = belief.means.map(
        (centre, pair) => centre + Math.sqrt(belief.variances[pair] + tau[pair] ** 2) * random.normal(),
      );
      yield scaleBothSides(gram(transpose(correlationFactor(phi, variances.length))), variances.map(Math.sqrt));
    }
}

export const filterDynamics: Pick<
  Estimator<unknown, FilterState>,
  'dynamic' | 'stateVersion' | 'migrate' | 'drawCovariances' | 'update' | 'rewind' | 'forecast' | 'predictive'
> = {
  dynamic: true,
  stateVersion: 2,
  migrate: (state) => state as FilterState,
  update: advanceFilter,
  rewind: (state) => ({
    ...state,
    margins: rewindMargins(state.margins),
    marginDraws: state.marginDraws?.map(rewindMargins),
    belief: firstBelief(state.levels),
  }),
  forecast,
  predictive,
  drawCovariances,
};
