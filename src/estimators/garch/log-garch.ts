// Asymmetric log-GARCH(u, v) by Gaussian quasi-likelihood, on a series of about unit variance:
// log hₜ = ω + Σᵢ (α₊ᵢ·1{xₜ₋ᵢ > 0} + α₋ᵢ·1{xₜ₋ᵢ < 0})·log(xₜ₋ᵢ² + c) + Σₖ βₖ·log hₜ₋ₖ.
// It is computed in deviations from the mean, gₜ = log hₜ − ℓ, which are zero before the first row.
import { z } from 'zod';
import { minimize, type Objective } from '../../numerics/minimize.js';
import { dot, mean } from '../../numerics/vector.js';
import { kernels, withWorkspace } from '../../numerics/workspace.js';

export const logGarchOptions = {
  varianceLags: z.int().min(1).max(5).default(1).describe('u: the past log-variances in a log-GARCH.'),
  shockLags: z.int().min(1).max(5).default(1).describe('v: the past shocks in a log-GARCH.'),
  offset: z
    .number()
    .min(1e-12)
    .max(10)
    .default(0.02)
    .describe(
      'Added to a squared shock before its logarithm, as a share of its mean square, so that zeros do no harm.',
    ),
};
export type LogGarchSettings = Record<keyof typeof logGarchOptions, number>;

export interface LogGarchFit {
  /** (α₊₁, α₋₁, α₊₂, …, β₁, …) */
  coefficients: Float64Array;
  /** ℓ */
  level: number;
  /** The means of the positive and the negative term. */
  centres: [number, number];
  /** How far either term is expected to rise with gₜ: ½ without an offset. */
  feedback: number;
  /** The covariance (++, +−, −−) of what that leaves of the two terms. */
  surprises: [number, number, number];
  converged: boolean;
}

const MAX_PERSISTENCE = 0.999;
/** (Σ(α₊ + α₋)/2, Σβ) to start from. */
const STARTS = [
  [0.04, 0.94],
  [0.1, 0.6],
] as const;

/** 1{x > 0}, with a zero counted half to each side. */
export function positiveShare(value: number): number {
  return (Math.sign(value) + 1) / 2;
}

/**
 * The search runs over x = (−log(1 − p), √s₁, √s₂, …). The persistence p = Σ(α₊ + α₋)/2 + Σβ is shared out like a
 * stick: each coefficient in turn takes the share s of what is left, and the last takes the rest. So the constraints,
 * that no coefficient is negative and p < 1, are a box. `left` gets what there was before each.
 */
function writeCoefficients(x: Float64Array, shockTerms: number, theta: Float64Array, left: Float64Array): void {
  let rest = 1 - Math.exp(-x[0]);
  for (let k = 0; k < x.length; k++) {
    const share = k + 1 < x.length ? x[k + 1] ** 2 : 1;
    left[k] = rest;
    theta[k] = (k < shockTerms ? 2 : 1) * share * rest;
    rest *= 1 - share;
  }
}

function writeGradient(
  x: Float64Array,
  shockTerms: number,
  left: Float64Array,
  slopes: Float64Array,
  gradient: Float64Array,
): void {
  let ofRest = slopes[x.length - 1];
  for (let k = x.length - 2; k >= 0; k--) {
    const gain = (k < shockTerms ? 2 : 1) * slopes[k] - ofRest;
    gradient[k + 1] = 2 * x[k + 1] * left[k] * gain;
    ofRest += x[k + 1] ** 2 * gain;
  }
  gradient[0] = Math.exp(-x[0]) * ofRest;
}

/** The point at which the α's and the β's each share their total equally. */
function startingPoint(
  [alpha, beta]: readonly [number, number],
  { shockLags, varianceLags }: LogGarchSettings,
): number[] {
  let rest = alpha + beta;
  const x = [-Math.log(1 - rest)];
  for (let k = 0; k < 2 * shockLags + varianceLags - 1; k++) {
    const part = k < 2 * shockLags ? alpha / (2 * shockLags) : beta / varianceLags;
    x.push(Math.sqrt(part / rest));
    rest -= part;
  }
  return x;
}

export function fitLogGarch(series: Float64Array, settings: LogGarchSettings): LogGarchFit {
  const { shockLags, varianceLags, offset } = settings;
  const count = series.length;
  const size = 2 * shockLags + varianceLags;
  return withWorkspace((space) => {
    const [squares, positive, negative, path, adjoint] = [0, 1, 2, 3, 4].map(() => space.zeros(count));
    let feedback = 0;
    for (let t = 0; t < count; t++) {
      squares[t] = series[t] * series[t];
      const term = Math.log(squares[t] + offset);
      positive[t] = positiveShare(series[t]) * term;
      negative[t] = term - positive[t];
      feedback += squares[t] / (2 * count * (squares[t] + offset));
    }
    const centres: [number, number] = [mean(positive), mean(negative)];
    for (let t = 0; t < count; t++) {
      positive[t] -= centres[0];
      negative[t] -= centres[1];
    }

    const [theta, slopes, left] = [space.zeros(size), space.zeros(size + 1), new Float64Array(size)];
    const [atSquares, atPositive, atNegative, atTheta, atPath, atAdjoint, atSlopes] = [
      squares,
      positive,
      negative,
      theta,
      path,
      adjoint,
      slopes,
    ].map((array) => array.byteOffset);
    const objective: Objective = (x, gradient) => {
      writeCoefficients(x, 2 * shockLags, theta, left);
      const value = kernels.logGarchDeviance(
        atSquares,
        atPositive,
        atNegative,
        count,
        atTheta,
        shockLags,
        varianceLags,
        atPath,
        atAdjoint,
        atSlopes,
      );
      writeGradient(x, 2 * shockLags, left, slopes, gradient);
      return value;
    };
    const search = {
      lower: new Float64Array(size),
      upper: left.map((_, k) => (k === 0 ? -Math.log(1 - MAX_PERSISTENCE) : 1)),
      scales: left.map((_, k) => (k === 0 ? 6 : 0.4)),
      gradientTolerance: 1e-6,
    };
    // The last start is the constant variance that the model nests, so no fit ends below it.
    const best = [...STARTS.map((start) => startingPoint(start, settings)), search.lower]
      .map((start) => minimize(objective, start, search))
      .reduce((winner, run) => (run.value < winner.value - 1e-10 ? run : winner));

    objective(best.x, new Float64Array(size));
    for (let t = 0; t < count; t++) {
      positive[t] -= feedback * path[t];
      negative[t] -= feedback * path[t];
    }
    return {
      coefficients: theta.slice(),
      level: slopes[size],
      centres,
      feedback,
      surprises: [dot(positive, positive) / count, dot(positive, negative) / count, dot(negative, negative) / count],
      converged: best.converged,
    };
  });
}
