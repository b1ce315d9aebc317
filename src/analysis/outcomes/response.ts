// How a model's variance of a portfolio answers a shock to it, found by giving copies of the model such rows.
import type { Model } from '../../estimators/contract/model.js';
import { Random } from '../../numerics/random.js';
import { dot, mean, range } from '../../numerics/vector.js';
import type { Response } from './paths.js';

/** In deviations, on either side. Between them the variance is linear in z², and beyond them it grows no more. */
const SHOCKS = [0, 0.5, 1, 2, 4, 8, 16];
/** The shock whose fading is followed. */
const FOLLOWED = 3;
/** Up to this many assets, more rows are tried for each shock, since each row's other moves matter more. */
const FEW_ASSETS = 50;

/** The φ in [0, 1] for which 1 + φ + … has this sum over so many terms. */
function decayWithSum(total: number, terms: number): number {
  let [low, high] = [0, 1];
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if ((1 - middle ** terms) / (1 - middle) < total) low = middle;
    else high = middle;
  }
  return low;
}

/** `weights` cover all the model's assets. */
export function responseOf(model: Model, weights: Float64Array, horizon: number): Response {
  const { mean: centre, sigma, degreesOfFreedom: nu } = model.forecast();
  const deviation = Math.sqrt(sigma.varianceOf(weights));
  const slopes = sigma.multiply(weights).map((covariance) => covariance / deviation);
  // Moves that leave the portfolio unchanged, of the usual size, in opposite pairs. They are no part of the sample.
  const random = Random.fromSeed(0);
  const others = range(sigma.size > FEW_ASSETS ? 1 : 4).flatMap(() => {
    const draw = sigma.draw(random);
    const along = dot(weights, draw) / deviation;
    const rest = draw.map((value, j) => value - slopes[j] * along);
    const size = sigma.size > 1 ? Math.sqrt((sigma.size - 1) / sigma.squaredDistance(rest)) : 0;
    return [size, -size].map((factor) => rest.map((value) => factor * value));
  });
  const varianceAfter = (z: number, periods: number, rows: Float64Array[] = others): number => {
    const spread = nu ? Math.sqrt((nu - 2 + z * z) / (nu - 1)) : 1;
    const variances = rows.map((rest) => {
      const copy = model.clone();
      copy.update(centre.map((value, j) => value + slopes[j] * z + spread * rest[j]));
      return copy.forecast(periods, true).sigma.varianceOf(weights);
    });
    return mean(variances);
  };
  const [falls, rises] = [-1, 1].map((side) => SHOCKS.map((size) => varianceAfter(side * size, 1)));
  const pair = others.slice(0, 2);
  const [first, whole] = [1, horizon - 1].map(
    (periods) =>
      (varianceAfter(-FOLLOWED, periods, pair) + varianceAfter(FOLLOWED, periods, pair)) / 2 -
      varianceAfter(0, periods, pair),
  );
  return {
    variance(z: number): number {
      const side = z < 0 ? falls : rises;
      let k = 1;
      while (k < SHOCKS.length && SHOCKS[k] < Math.abs(z)) k++;
      if (k === SHOCKS.length) return side[k - 1];
      return (
        side[k - 1] + ((side[k] - side[k - 1]) * (z * z - SHOCKS[k - 1] ** 2)) / (SHOCKS[k] ** 2 - SHOCKS[k - 1] ** 2)
      );
    },
    persistence: first > 0 ? decayWithSum(whole / first, horizon - 1) : 0,
  };
}
