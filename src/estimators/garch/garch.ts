// GARCH(1,1): hₜ₊₁ = ω + α(xₜ − μ)² + βhₜ, by Gaussian quasi-likelihood on a series of about unit variance.
import { LOG_TWO_PI } from '../../numerics/distributions.js';
import { minimize, type Objective } from '../../numerics/minimize.js';
import { dot, mean } from '../../numerics/vector.js';
import { kernels, withWorkspace, type Workspace } from '../../numerics/workspace.js';

export interface Garch {
  omega: number;
  alpha: number;
  beta: number;
  mu: number;
  firstVariance: number;
}

export interface GarchFit extends Garch {
  logLikelihood: number;
  converged: boolean;
}

export interface GarchSettings {
  /** The cap on α + β (default 0.999). */
  maxPersistence?: number;
  /** Estimates μ with the rest (default: μ = 0). */
  jointMean?: boolean;
  /** h₁ is the residuals' mean square m (default), or ω + (α + β)m with `presample`. */
  varianceStart?: 'mean-square' | 'presample';
}

/** (α, β) to start from. An outlier can give the likelihood a second peak, far from the usual one. */
const STARTS = [
  [0.06, 0.92],
  [0.2, 0.5],
  [0.005, 0.993],
] as const;

/** h₁ at θ = (ω, α, β, μ); its derivatives go into `slopes`. */
export function startingVariance(
  series: Float64Array,
  { varianceStart }: GarchSettings,
): (theta: Float64Array, slopes: Float64Array) => number {
  const average = mean(series);
  const meanSquare = dot(series, series) / series.length;
  return (theta, slopes) => {
    const mu = theta[3];
    const residualSquare = meanSquare - 2 * mu * average + mu * mu;
    const presample = varianceStart === 'presample';
    const weight = presample ? theta[1] + theta[2] : 1;
    slopes[0] = presample ? 1 : 0;
    slopes[1] = slopes[2] = presample ? residualSquare : 0;
    slopes[3] = 2 * weight * (mu - average);
    return (presample ? theta[0] : 0) + weight * residualSquare;
  };
}

/** The summed negative log-likelihood at θ = (ω, α, β, μ), with its gradient. */
export function garchObjective(space: Workspace, series: Float64Array, settings: GarchSettings): Objective {
  const values = space.copy(series).byteOffset;
  const slopes = space.zeros(4);
  const start = startingVariance(series, settings);
  return (theta, gradient) => {
    const first = start(theta, slopes);
    const deviance = kernels.garchDeviance(
      values,
      series.length,
      theta[0],
      theta[1],
      theta[2],
      theta[3],
      first,
      slopes.byteOffset,
    );
    for (let k = 0; k < 4; k++) gradient[k] = slopes[k] / 2;
    return (deviance + series.length * LOG_TWO_PI) / 2;
  };
}

/**
 * The search runs over x = (log v, −log(1 − p), √(α/p), μ), with persistence p = α + β and long-run variance
 * v = ω/(1 − p): there the constraints are a box, and the likelihood is far rounder.
 */
function writeNatural(x: Float64Array, theta: Float64Array): void {
  const slack = Math.exp(-x[1]);
  theta[0] = Math.exp(x[0]) * slack;
  theta[1] = (1 - slack) * x[2] * x[2];
  theta[2] = 1 - slack - theta[1];
  theta[3] = x[3];
}

export function fitGarch(series: Float64Array, settings: GarchSettings = {}): GarchFit {
  const { maxPersistence = 0.999, jointMean = false } = settings;
  const count = series.length;
  const average = jointMean ? mean(series) : 0;
  const level = Math.log(dot(series, series) / count - average ** 2);
  const theta = new Float64Array(4);
  const slopes = new Float64Array(4);
  const best = withWorkspace((space) => {
    const natural = garchObjective(space, series, settings);
    const objective: Objective = (x, gradient) => {
      writeNatural(x, theta);
      const value = natural(theta, slopes);
      const persistence = theta[1] + theta[2];
      const share = x[2] * x[2];
      gradient[0] = (slopes[0] * theta[0]) / count;
      gradient[1] = ((1 - persistence) * (slopes[1] * share + slopes[2] * (1 - share))) / count - gradient[0];
      gradient[2] = (2 * x[2] * persistence * (slopes[1] - slopes[2])) / count;
      gradient[3] = slopes[3] / count;
      return value / count;
    };
    const freeMean = jointMean ? Infinity : 0;
    const search = {
      lower: [level - 16, 0, 0, -freeMean],
      upper: [level + 16, -Math.log(1 - maxPersistence), 1, freeMean],
      scales: [8, 10, 1, 1],
      gradientTolerance: 1e-6,
    };
    // The last start is the constant variance that the model nests, so no fit ends below it.
    const found = [...STARTS, [0, 0]]
      .map(([alpha, beta]) => [level, -Math.log(1 - alpha - beta), Math.sqrt(alpha / (alpha + beta) || 0), average])
      .map((start) => minimize(objective, start, search))
      .reduce((winner, run) => (run.value < winner.value - 1e-11 ? run : winner));
    // A search can jam just short of a bound, which a fresh one reaches in its first step.
    return found.converged ? found : minimize(objective, found.x, search);
  });
  writeNatural(best.x, theta);
  const [omega, alpha, beta, mu] = theta;
  const firstVariance = startingVariance(series, settings)(theta, slopes);
  return { omega, alpha, beta, mu, firstVariance, logLikelihood: -count * best.value, converged: best.converged };
}

export function nextVariance({ omega, alpha, beta, mu }: Garch, variance: number, value: number): number {
  return omega + alpha * (value - mu) * (value - mu) + beta * variance;
}

/** E[hₜ₊₁] given E[hₜ]. */
export function expectedVariance({ omega, alpha, beta }: Garch, variance: number): number {
  return omega + (alpha + beta) * variance;
}

/** h₁ … h_{T+1} */
export function variancePath(garch: Garch, series: Float64Array): Float64Array {
  const path = new Float64Array(series.length + 1);
  path[0] = garch.firstVariance;
  for (let t = 0; t < series.length; t++) path[t + 1] = nextVariance(garch, path[t], series[t]);
  return path;
}
