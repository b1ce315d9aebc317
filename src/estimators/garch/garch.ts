// GARCH(1,1): hₜ₊₁ = ω + α(xₜ − μ)² + βhₜ, by Gaussian quasi-likelihood on a series of about unit variance.
// GJR (Glosten, Jagannathan and Runkle 1993) adds γ to α where xₜ < μ.
import { LOG_TWO_PI } from '../../numerics/distributions.js';
import { minimize, type Minimum, type Objective } from '../../numerics/minimize.js';
import { dot, mean } from '../../numerics/vector.js';
import { kernels, withWorkspace, type Workspace } from '../../numerics/workspace.js';

export interface Garch {
  omega: number;
  alpha: number;
  beta: number;
  mu: number;
  /** Only in a GJR. */
  gamma?: number;
  firstVariance: number;
}

export interface GarchFit extends Garch {
  logLikelihood: number;
  converged: boolean;
}

export interface GarchSettings {
  /** Default garch. */
  margins?: 'garch' | 'gjr';
  /** The cap on the persistence (default 0.999). */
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

/** α + β + γ/2, since half of the shocks are taken to be falls. */
export const persistenceOf = ({ alpha, beta, gamma = 0 }: Garch): number => alpha + beta + gamma / 2;

/** h₁ at θ = (ω, α, β, μ) or (ω, α, β, μ, γ); its derivatives go into `slopes`. */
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
    const weight = presample ? theta[1] + theta[2] + (theta[4] ?? 0) / 2 : 1;
    slopes[0] = presample ? 1 : 0;
    slopes[1] = slopes[2] = presample ? residualSquare : 0;
    slopes[3] = 2 * weight * (mu - average);
    if (theta.length > 4) slopes[4] = slopes[1] / 2;
    return (presample ? theta[0] : 0) + weight * residualSquare;
  };
}

/** The summed negative log-likelihood at θ, with its gradient. */
export function garchObjective(space: Workspace, series: Float64Array, settings: GarchSettings): Objective {
  const values = space.copy(series).byteOffset;
  const slopes = space.zeros(kernels.GARCH_SLOPES.value);
  const start = startingVariance(series, settings);
  return (theta, gradient) => {
    const first = start(theta, slopes);
    const [omega, alpha, beta, mu] = [theta[0], theta[1], theta[2], theta[3]];
    const deviance =
      theta.length > 4
        ? kernels.gjrDeviance(values, series.length, omega, alpha, beta, mu, theta[4], first, slopes.byteOffset)
        : kernels.garchDeviance(values, series.length, omega, alpha, beta, mu, first, slopes.byteOffset);
    for (let k = 0; k < theta.length; k++) gradient[k] = slopes[k] / 2;
    return (deviance + series.length * LOG_TWO_PI) / 2;
  };
}

/**
 * The search runs over x = (log v, −log(1 − p), √(m/p), μ) and for a GJR γ/2m, with news m = α + γ/2, persistence
 * p = m + β and long-run variance v = ω/(1 − p): there the constraints are a box, and the likelihood is far rounder.
 */
function writeNatural(x: Float64Array, theta: Float64Array): void {
  const slack = Math.exp(-x[1]);
  const news = (1 - slack) * x[2] * x[2];
  theta[0] = Math.exp(x[0]) * slack;
  theta[1] = x.length > 4 ? news * (1 - x[4]) : news;
  theta[2] = 1 - slack - news;
  theta[3] = x[3];
  if (x.length > 4) theta[4] = 2 * news * x[4];
}

/** The mean negative log-likelihood in the search's coordinates, of which there are `size`. */
function searchObjective(natural: Objective, count: number, size: number): Objective {
  const [theta, slopes] = [new Float64Array(size), new Float64Array(size)];
  const gjr = size > 4;
  return (x, gradient) => {
    writeNatural(x, theta);
    const value = natural(theta, slopes);
    const news = gjr ? theta[1] + theta[4] / 2 : theta[1];
    const byNews = gjr ? slopes[1] * (1 - x[4]) + 2 * x[4] * slopes[4] : slopes[1];
    const persistence = news + theta[2];
    const share = x[2] * x[2];
    gradient[0] = (slopes[0] * theta[0]) / count;
    gradient[1] = ((1 - persistence) * (byNews * share + slopes[2] * (1 - share))) / count - gradient[0];
    gradient[2] = (2 * x[2] * persistence * (byNews - slopes[2])) / count;
    gradient[3] = slopes[3] / count;
    if (gjr) gradient[4] = (news * (2 * slopes[4] - slopes[1])) / count;
    return value / count;
  };
}

export function fitGarch(series: Float64Array, settings: GarchSettings = {}): GarchFit {
  const { maxPersistence = 0.999, jointMean = false, margins } = settings;
  const count = series.length;
  const average = jointMean ? mean(series) : 0;
  const level = Math.log(dot(series, series) / count - average ** 2);
  const freeMean = jointMean ? Infinity : 0;
  const best = withWorkspace((space) => {
    const natural = garchObjective(space, series, settings);
    const bestFrom = (starts: number[][]): Minimum => {
      const size = starts[0].length;
      const objective = searchObjective(natural, count, size);
      const search = {
        lower: [level - 16, 0, 0, -freeMean, -1].slice(0, size),
        upper: [level + 16, -Math.log(1 - maxPersistence), 1, freeMean, 1].slice(0, size),
        scales: [8, 10, 1, 1, 4].slice(0, size),
        gradientTolerance: 1e-6,
      };
      const found = starts
        .map((start) => minimize(objective, start, search))
        .reduce((winner, run) => (run.value < winner.value - 1e-11 ? run : winner));
      // A search can jam just short of a bound, which a fresh one reaches in its first step.
      return found.converged ? found : minimize(objective, found.x, search);
    };
    // The last start is the constant variance that the model nests, so no fit ends below it; nor a GJR below its GARCH.
    const starts = [...STARTS, [0, 0]].map(([alpha, beta]) => [
      level,
      -Math.log(1 - alpha - beta),
      Math.sqrt(alpha / (alpha + beta) || 0),
      average,
    ]);
    const symmetric = bestFrom(starts);
    if (margins !== 'gjr') return symmetric;
    return bestFrom([[...symmetric.x, 0], ...starts.slice(0, -1).map((start) => [...start, 0.5])]);
  });
  const theta = new Float64Array(best.x.length);
  writeNatural(best.x, theta);
  const [omega, alpha, beta, mu, gamma] = theta;
  const firstVariance = startingVariance(series, settings)(theta, new Float64Array(theta.length));
  const garch = { omega, alpha, beta, mu, ...(margins === 'gjr' && { gamma }), firstVariance };
  return { ...garch, logLikelihood: -count * best.value, converged: best.converged };
}

/** The weight of a squared shock. */
export function newsImpact({ alpha, gamma }: Garch, shock: number): number {
  return gamma && shock < 0 ? alpha + gamma : alpha;
}

export function nextVariance(garch: Garch, variance: number, value: number): number {
  const shock = value - garch.mu;
  return garch.omega + newsImpact(garch, shock) * shock * shock + garch.beta * variance;
}

/** E[hₜ₊₁] given E[hₜ]. */
export function expectedVariance(garch: Garch, variance: number): number {
  return garch.omega + persistenceOf(garch) * variance;
}

/** h₁ … h_{T+1} */
export function variancePath(garch: Garch, series: Float64Array): Float64Array {
  const path = new Float64Array(series.length + 1);
  path[0] = garch.firstVariance;
  for (let t = 0; t < series.length; t++) path[t + 1] = nextVariance(garch, path[t], series[t]);
  return path;
}
