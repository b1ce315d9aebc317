import { submatrix, zeros, type Matrix } from '../../numerics/matrix.js';
import { differenceJacobian, influences } from '../../numerics/sandwich.js';
import { range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { garchObjective, nextVariance, startingVariance, type Garch, type GarchSettings } from './garch.js';

/** Each row's gradient of the log-likelihood by (ω, α, β, μ). */
function scores(garch: Garch, series: Float64Array, theta: Float64Array, settings: GarchSettings): Matrix {
  const result = zeros(series.length, 4);
  const slopes = new Float64Array(4);
  let variance = startingVariance(series, settings)(theta, slopes);
  series.forEach((value, t) => {
    const shock = value - garch.mu;
    const news = [1, shock * shock, variance, -2 * garch.alpha * shock];
    for (let k = 0; k < 4; k++) {
      result.data[4 * t + k] = (0.5 * ((shock * shock) / variance - 1) * slopes[k]) / variance;
      slopes[k] = news[k] + garch.beta * slopes[k];
    }
    result.data[4 * t + 3] += shock / variance;
    variance = nextVariance(garch, variance, value);
  });
  return result;
}

/** Each row's pull on (ω, α, β) and, with a joint mean, μ. Null where α = 0 leaves β unidentified. */
export function garchInfluence(garch: Garch, series: Float64Array, settings: GarchSettings): Matrix | null {
  if (garch.alpha < 1e-8) return null;
  const theta = Float64Array.of(garch.omega, garch.alpha, garch.beta, garch.mu);
  const hessian = withWorkspace((space) => {
    const objective = garchObjective(space, series, settings);
    const gradient = new Float64Array(4);
    return differenceJacobian((point) => (objective(point, gradient), gradient), theta);
  });
  const used = range(settings.jointMean ? 4 : 3);
  const perRow = scores(garch, series, theta, settings);
  return influences(submatrix(hessian, used, used), submatrix(perRow, range(series.length), used));
}
