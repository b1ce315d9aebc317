// The Metropolis step for each asset's GARCH parameters, given the correlations.
import { rowView, type Matrix } from '../../../numerics/matrix.js';
import { adaptRandomWalk, proposeStep } from '../../../numerics/random-walk.js';
import type { Random } from '../../../numerics/random.js';
import { garchLogPrior, type Chain, type Posterior } from './chain.js';
import { pairCount } from './coefficients.js';

const TARGET_ACCEPTANCE = 0.3;

/** A row for each asset and a column for each day. */
export interface Residuals {
  /** z = r/√h */
  z: Matrix;
  /** Σₜ log hₜ of each asset. */
  logVariances: Float64Array;
  /** s = √diag(T′T)⁻¹ */
  deviations: Matrix;
  /** ε = T(s∘z) */
  shocks: Matrix;
}

/** Writes z = r/√h, and returns Σ log h. */
export function standardise(garch: Float64Array, first: number, series: Float64Array, z: Float64Array): number {
  const omega = garch[0];
  const alpha = garch[1];
  const beta = garch[2];
  let total = 0;
  let product = 1;
  for (let t = 0, h = first; t < series.length; t++) {
    z[t] = series[t] / Math.sqrt(h);
    product *= h;
    // One logarithm serves eight days.
    if ((t & 7) === 7) {
      total += Math.log(product);
      product = 1;
    }
    h = omega + alpha * series[t] * series[t] + beta * h;
  }
  return total + Math.log(product);
}

/** Σₜ (εₜ + weightₜ·changeₜ)² − εₜ² */
function squaresGained(shocks: Float64Array, sign: number, weights: Float64Array, change: Float64Array): number {
  let total = 0;
  for (let t = 0; t < shocks.length; t++) {
    const move = sign * weights[t] * change[t];
    total += move * (move + 2 * shocks[t]);
  }
  return total;
}

export class VarianceStep {
  private readonly proposed: Float64Array;
  private readonly change: Float64Array;
  private readonly ones: Float64Array;

  constructor(
    private readonly posterior: Posterior,
    private readonly residuals: Residuals,
  ) {
    const days = posterior.series.cols;
    this.proposed = new Float64Array(days);
    this.change = new Float64Array(days);
    this.ones = new Float64Array(days).fill(1);
  }

  /** Updates asset k in the chain and in the residuals. */
  run(chain: Chain, k: number, adapting: boolean, random: Random): void {
    const walk = chain.tuning.garch[k];
    const candidate = proposeStep(walk, chain.garch[k], random);
    const { prior } = this.posterior;
    const logPriorRatio = garchLogPrior(prior, candidate) - garchLogPrior(prior, chain.garch[k]);
    const accepted = logPriorRatio > -Infinity && this.tryCandidate(chain.phi, k, candidate, logPriorRatio, random);
    if (accepted) chain.garch[k] = candidate;
    if (adapting) adaptRandomWalk(walk, chain.garch[k], accepted, TARGET_ACCEPTANCE);
    else chain.accepted.garch[k] += Number(accepted);
  }

  private tryCandidate(
    phi: Matrix,
    k: number,
    candidate: Float64Array,
    logPriorRatio: number,
    random: Random,
  ): boolean {
    const { proposed, change, ones, posterior, residuals } = this;
    const logVariances = standardise(candidate, posterior.firstVariances[k], rowView(posterior.series, k), proposed);
    const z = rowView(residuals.z, k);
    const deviations = rowView(residuals.deviations, k);
    for (let t = 0; t < z.length; t++) change[t] = deviations[t] * (proposed[t] - z[t]);
    // A change in yₖ = sₖzₖ reaches the shocks through column k of T.
    const reached: [shocks: Float64Array, sign: number, weights: Float64Array][] = [
      [rowView(residuals.shocks, k), 1, ones],
    ];
    for (let i = k + 1; i < residuals.z.rows; i++)
      reached.push([rowView(residuals.shocks, i), -1, rowView(phi, pairCount(i) + k)]);
    let deviance = logVariances - residuals.logVariances[k];
    for (const [shocks, sign, weights] of reached) deviance += squaresGained(shocks, sign, weights, change);
    if (!(Math.log(random.uniform()) < logPriorRatio - deviance / 2)) return false;
    for (const [shocks, sign, weights] of reached)
      for (let t = 0; t < shocks.length; t++) shocks[t] += sign * weights[t] * change[t];
    z.set(proposed);
    residuals.logVariances[k] = logVariances;
    return true;
  }
}
