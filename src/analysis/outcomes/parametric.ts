// The model's distribution as outcomes to revalue. The linear return w′r runs over a grid with its exact probabilities,
// and only what it leaves unexplained is drawn, in opposite pairs. So chance enters through the curvature alone.
import type { Forecast } from '../../estimators/contract/model.js';
import type { Component } from '../../estimators/contract/predictive.js';
import { zeros } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { clamp, dot, range } from '../../numerics/vector.js';
import type { Risk } from '../risk.js';
import { mixtureCdf, mixtureMoments, mixturePartialMean, mixtureQuantile } from '../tail.js';
import type { Outcomes } from './outcomes.js';

/** On either side of the quantile, widening away from it. */
const CELLS = 200;
const FINEST = 0.3;
const MOST_VALUES = 2e6;
const MOST_PAIRS = 25;

type Moments = Pick<Forecast, 'mean' | 'sigma'>;

/** The cells of a grid around the quantile: the probability of each, and the mean within it. */
function cellsOf(parts: Component[], tail: number): { probability: number; value: number }[] {
  const centre = mixtureQuantile(parts, tail);
  const scale = FINEST * mixtureMoments(parts).deviation;
  const [low, high] = [1e-5 * tail, 1 - 1e-7].map((p) => Math.asinh((mixtureQuantile(parts, p) - centre) / scale));
  const edges = range(2 * CELLS + 1).map(
    (k) => centre + scale * Math.sinh(((k < CELLS ? -low : high) * (k - CELLS)) / CELLS),
  );
  const masses = [0, ...edges.map((edge) => mixtureCdf(parts, edge)), 1];
  const means = [0, ...edges.map((edge) => mixturePartialMean(parts, edge)), mixtureMoments(parts).mean];
  return range(edges.length + 1)
    .map((k) => {
      const probability = masses[k + 1] - masses[k];
      const value = clamp((means[k + 1] - means[k]) / probability, edges[k - 1] ?? -Infinity, edges[k] ?? Infinity);
      return { probability, value };
    })
    .filter(({ probability }) => probability > 0);
}

/** `parts` give the shape of w′r, and `moments` its mean and variance. */
export function parametricOutcomes(
  parts: Component[],
  moments: Moments,
  amounts: Float64Array,
  level: number,
  random: Random,
): Outcomes {
  const { mean, sigma } = moments;
  const size = amounts.length;
  const cells = cellsOf(parts, 1 - level);
  const own = mixtureMoments(parts);
  const deviation = Math.sqrt(sigma.varianceOf(amounts));
  const slopes = sigma.multiply(amounts).map((covariance) => covariance / deviation ** 2);
  const nu = parts.reduce((best, part) => (part.weight > best.weight ? part : best)).degreesOfFreedom;
  const pairs = size === 1 ? 1 : clamp(Math.floor(MOST_VALUES / (2 * cells.length * size)), 1, MOST_PAIRS);
  const totals = zeros(2 * pairs * cells.length, size);
  const probabilities = new Float64Array(totals.rows);
  let s = 0;
  for (const { probability, value } of cells) {
    const z = (value - own.mean) / own.deviation;
    for (let pair = 0; pair < pairs; pair++) {
      const draw = sigma.draw(random);
      const explained = dot(amounts, draw);
      // Given one coordinate z of a Student-t, the others are a t with one more degree of freedom, and wider with z².
      const spread = nu ? Math.sqrt((nu - 2 + z * z) / random.chiSquare(nu + 1)) : 1;
      for (const sign of [spread, -spread]) {
        for (let j = 0; j < size; j++)
          totals.data[s * size + j] = mean[j] + slopes[j] * z * deviation + sign * (draw[j] - slopes[j] * explained);
        probabilities[s++] = probability / (2 * pairs);
      }
    }
  }
  return { totals, probabilities };
}

/** For log returns: the mean of the revalued loss, given that the linear one is at its value at risk. */
export function revaluedLoss({ mean, sigma }: Moments, amounts: Float64Array, linear: Risk): number {
  const { valueAtRisk, expectedReturn, volatility, contributions } = linear;
  const z = -(valueAtRisk + expectedReturn) / volatility;
  const variances = sigma.variances();
  let loss = 0;
  for (let j = 0; j < amounts.length; j++) {
    if (amounts[j] === 0) continue;
    const explained = contributions[j] / amounts[j];
    loss -= amounts[j] * Math.expm1(mean[j] + explained * z + (variances[j] - explained ** 2) / 2);
  }
  return loss;
}

/** The moments of Σ log(1 + r) from those of Σ r, to second order. */
export function compounded({ mean, sigma, horizon }: Forecast): Moments {
  const variances = sigma.variances();
  return {
    mean: mean.map((total, j) => horizon * Math.log1p(Math.max(total / horizon, -0.99)) - variances[j] / 2),
    sigma,
  };
}
