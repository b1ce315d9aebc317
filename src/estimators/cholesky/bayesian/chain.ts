// The posterior that the sampler explores, and where one chain stands in it.
import { diagonalMatrix, fromRows, identity, rowView, scaled, zeros, type Matrix } from '../../../numerics/matrix.js';
import { startRandomWalk, type RandomWalk } from '../../../numerics/random-walk.js';
import type { Random } from '../../../numerics/random.js';
import type { Garch } from '../../garch/garch.js';

export interface Prior {
  /** Each τ² is exponential with rate λ²/2. */
  lambda: number;
  /** The level α₀/(1 − α₁ − α₂) is normal around 0, and (α₁, α₂) is uniform on its triangle. */
  levelDeviation: number;
  /** Each GARCH lies within ω < maxOmega and α + β < maxPersistence. */
  maxOmega: number;
  maxPersistence: number;
  /** There it is flat in log ω and log α, but levels off below these values, which makes it proper. Null is uniform. */
  logFlatFrom: { omega: number; alpha: number } | null;
}

/** For returns of unit variance. */
export const LOG_FLAT_FROM = { omega: 1e-3, alpha: 5e-3 };

/** The log prior of (ω, α, β), up to a constant. */
export function garchLogPrior(
  { logFlatFrom, maxOmega, maxPersistence }: Prior,
  [omega, alpha, beta]: Float64Array,
): number {
  if (!(omega > 0 && omega < maxOmega && alpha >= 0 && beta >= 0 && alpha + beta < maxPersistence)) return -Infinity;
  return logFlatFrom ? -Math.log((omega + logFlatFrom.omega) * (alpha + logFlatFrom.alpha)) : 0;
}

export interface Posterior {
  /** A row for each asset. */
  series: Matrix;
  firstVariances: Float64Array;
  /** The long-run mean of each φ is its offset plus the level. */
  offsets: Float64Array;
  prior: Prior;
}

/** What the Hamiltonian step learns in the burn-in. */
export interface JointTuning {
  /** About the parameters, given the innovations. */
  information: Matrix;
  /** Of each innovation, laid out as the paths. */
  masses: Float64Array;
  stepSize: number;
  adaptations: number;
}

export interface Chain {
  /** (ω, α, β) of each asset. */
  garch: Float64Array[];
  /** (level, α₁, α₂) */
  dynamics: Float64Array;
  tau: Float64Array;
  /** A row for each pair and a column for each day. */
  phi: Matrix;
  tuning: { garch: RandomWalk[]; dynamics: RandomWalk; joint: JointTuning };
  /** After the burn-in: the shares of proposals accepted, summed over iterations. */
  accepted: { garch: Float64Array; alpha: number; phi: number; joint: number; trajectories: number };
}

/** A first guess at the shape of a GARCH's posterior: a ridge along which the long-run variance ω/(1 − α − β) holds. */
function garchStep([omega, alpha, beta]: Float64Array, days: number): Matrix {
  const slack = 1 - alpha - beta;
  const shape = fromRows([
    [3 * omega, 0, -10 * omega],
    [0, Math.sqrt(slack), 0],
    [0, -Math.sqrt(slack), 10 * slack],
  ]);
  return scaled(shape, 1 / Math.sqrt(days));
}

/** A start scattered around the quasi-likelihood fits, so that R-hat can tell whether the chains forget it. */
export function startChain(
  { series, offsets, prior }: Posterior,
  fits: readonly Garch[],
  constantPhi: Float64Array,
  random: Random,
): Chain {
  const scatter = (spread: number): number => Math.exp(spread * (2 * random.uniform() - 1));
  const garch = fits.map(({ omega, alpha, beta }) => {
    const persistence = (alpha + beta + 1e-3) / (prior.maxPersistence + 2e-3);
    const total = prior.maxPersistence * persistence ** scatter(0.3);
    const share = ((alpha + 1e-3) / (alpha + beta + 2e-3)) ** scatter(0.1);
    return Float64Array.of(Math.min(omega * scatter(0.3), prior.maxOmega / 2), total * share, total * (1 - share));
  });
  const persistence = 1 - 0.02 * scatter(1);
  const alpha2 = 0.05 * scatter(0.7);
  const tau = offsets.map(() => 0.15 * scatter(0.7));
  const phi = zeros(offsets.length, series.cols);
  let level = 0;
  for (let pair = 0; pair < phi.rows; pair++) {
    rowView(phi, pair).set(random.normals(phi.cols).map((noise) => constantPhi[pair] + tau[pair] * noise));
    level += (constantPhi[pair] - offsets[pair]) / phi.rows;
  }
  const step = 0.2 / Math.sqrt(series.cols);
  return {
    garch,
    dynamics: Float64Array.of(level, persistence - alpha2, alpha2),
    tau,
    phi,
    tuning: {
      garch: garch.map((own) => startRandomWalk(garchStep(own, series.cols))),
      dynamics: startRandomWalk(diagonalMatrix([step, step, step])),
      joint: {
        information: identity(3 + phi.rows + 3 * garch.length),
        masses: new Float64Array(phi.data.length).fill(1),
        stepSize: 0.05,
        adaptations: 0,
      },
    },
    accepted: { garch: new Float64Array(garch.length), alpha: 0, phi: 0, joint: 0, trajectories: 0 },
  };
}
