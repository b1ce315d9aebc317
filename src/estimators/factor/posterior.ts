// The final chains, on the model that the search has chosen.
import type { Task } from '../../core/context.js';
import { rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { addScaledInPlace, dot } from '../../numerics/vector.js';
import { isKept, type Leg, type Run, type Schedule } from '../shared/chains.js';
import { monitor, type Draw } from './convergence.js';
import { addToEstimate, blankEstimate, exposures, impliedCovariance, type Estimate } from './estimate.js';
import type { Evidence } from './evidence.js';
import { withSampler } from './gibbs.js';
import type { FactorState } from './state.js';
import type { Prior } from './options.js';
import { scoreWeights } from './scores.js';

/** Sums over kept iterations, or once divided by their number, posterior means. */
export interface Averages extends Estimate {
  /** See `scoreWeights`. */
  weights: Matrix;
  /** Of [H X]. */
  covariance: Matrix;
  /** Members × (the regressors together, each factor, the noise). */
  shares: Matrix;
}

export interface KeptDraw {
  /** See `exposures`. */
  exposed: Matrix;
  noise: Float64Array;
}

export interface Chain {
  state: FactorState;
  totals: Averages;
  kept: KeptDraw[];
}

export interface Shared {
  evidence: Evidence;
  prior: Prior;
  schedule: Schedule;
  /** See `termRoot`. */
  root: Matrix;
  /** One of so many monitored draws is kept whole. */
  keepEvery: number;
}

export function blankAverages(state: FactorState, regressors: number): Averages {
  const { rows, cols } = state.loadings;
  const shares = zeros(rows, cols - regressors + 2);
  return {
    ...blankEstimate(state),
    weights: zeros(regressors + rows, cols - regressors),
    covariance: zeros(regressors + rows),
    shares,
  };
}

export function addToAverages(total: Averages, weight: number, part: Averages): void {
  addToEstimate(total, weight, part);
  for (const key of ['weights', 'covariance', 'shares'] as const)
    addScaledInPlace(total[key].data, weight, part[key].data);
}

/** The search's last state with every size disturbed, so that R-hat can tell whether the chains forget it. */
export function startChain(from: FactorState, regressors: number, random: Random): Chain {
  const disturb = (value: number): number => value * Math.exp(0.3 * random.normal());
  const loadings = { ...from.loadings, data: from.loadings.data.map(disturb) };
  return {
    state: { ...from, loadings, noise: from.noise.map(disturb) },
    totals: blankAverages(from, regressors),
    kept: [],
  };
}

function varianceShares(exposed: Matrix, noise: Float64Array, regressors: number): Matrix {
  const width = exposed.cols - regressors + 2;
  const shares = zeros(noise.length, width);
  for (let g = 0; g < noise.length; g++) {
    const row = rowView(exposed, regressors + g);
    const variance = dot(row, row) + noise[g];
    for (let j = 0; j < row.length; j++)
      shares.data[g * width + Math.max(0, j - regressors + 1)] += row[j] ** 2 / variance;
    shares.data[g * width + width - 1] = noise[g] / variance;
  }
  return shares;
}

export const chainTask: Task<Leg<Chain>, Run<Chain, Draw>, Shared> = {
  name: 'sparse-factor/chain',
  run(leg, { evidence, prior, schedule, root, keepEvery }, context) {
    const { state, totals, kept } = structuredClone(leg.chain);
    const draws: Draw[] = [];
    withSampler(evidence, prior, context.random, (sweep) => {
      for (let iteration = leg.from; iteration < leg.to; iteration++) {
        const inclusion = sweep(state);
        if (iteration % 64 === 0) context.progress((iteration - leg.from) / (leg.to - leg.from));
        if (!isKept(schedule, iteration)) continue;
        const exposed = exposures(state.loadings, root, evidence.regressors);
        const shares = varianceShares(exposed, state.noise, evidence.regressors);
        const [weights, covariance] = [
          scoreWeights(state, evidence.regressors),
          impliedCovariance(exposed, state.noise),
        ];
        addToAverages(totals, 1, { ...state, inclusion, weights, shares, covariance });
        if ((iteration - schedule.burnIn) % (keepEvery * schedule.thinning) === 0)
          kept.push({ exposed, noise: state.noise.slice() });
        draws.push(monitor(state, { weights, shares, covariance }, evidence.regressors));
      }
    });
    return { chain: { state, totals, kept }, draws };
  },
};
