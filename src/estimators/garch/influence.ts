import { submatrix, zeros, type Matrix } from '../../numerics/matrix.js';
import { differenceJacobian, influences } from '../../numerics/sandwich.js';
import { range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { garchObjective, newsImpact, nextVariance, startingVariance, type Garch, type GarchSettings } from './garch.js';

/** In the order of θ. */
const NAMES = ['omega', 'alpha', 'beta', 'mu', 'gamma'] as const;

/** Each row's pull on the estimates, with a column for each name. */
export interface Influence {
  names: (typeof NAMES)[number][];
  pull: Matrix;
}

/** Each row's gradient of the log-likelihood by θ. */
function scores(garch: Garch, series: Float64Array, theta: Float64Array, settings: GarchSettings): Matrix {
  const size = theta.length;
  const result = zeros(series.length, size);
  const slopes = new Float64Array(size);
  let variance = startingVariance(series, settings)(theta, slopes);
  series.forEach((value, t) => {
    const shock = value - garch.mu;
    const news = [1, shock * shock, variance, -2 * newsImpact(garch, shock) * shock, Math.min(shock, 0) ** 2];
    for (let k = 0; k < size; k++) {
      result.data[size * t + k] = (0.5 * ((shock * shock) / variance - 1) * slopes[k]) / variance;
      slopes[k] = news[k] + garch.beta * slopes[k];
    }
    result.data[size * t + 3] += shock / variance;
    variance = nextVariance(garch, variance, value);
  });
  return result;
}

/** On (ω, α, β), μ with a joint mean, and γ in a GJR. Null where α = γ = 0 leaves β unidentified. */
export function garchInfluence(garch: Garch, series: Float64Array, settings: GarchSettings): Influence | null {
  const { omega, alpha, beta, mu, gamma } = garch;
  if (alpha + (gamma ?? 0) / 2 < 1e-8) return null;
  const theta = Float64Array.of(omega, alpha, beta, mu, ...(gamma === undefined ? [] : [gamma]));
  const hessian = withWorkspace((space) => {
    const objective = garchObjective(space, series, settings);
    const gradient = new Float64Array(theta.length);
    return differenceJacobian((point) => (objective(point, gradient), gradient), theta);
  });
  const used = range(theta.length).filter((k) => settings.jointMean || NAMES[k] !== 'mu');
  const perRow = scores(garch, series, theta, settings);
  const pull = influences(submatrix(hessian, used, used), submatrix(perRow, range(series.length), used));
  return pull && { names: used.map((k) => NAMES[k]), pull };
}
