// What `auto` blends. No member has a fitted parameter, so each one's forecast of a row rests on earlier rows alone.
import { identity, zeros, type Matrix } from '../../../numerics/matrix.js';
import {
  lowerTriangle,
  mixCovariances,
  movingMean,
  startIterated,
  type MovingCovariance,
  type MovingMean,
} from '../../ewma/moving.js';

export type Member =
  | { name: 'iewma'; volatilityHalfLife: number; correlationHalfLife: number }
  | { name: 'ewma' | 'specific-variance'; halfLife: number };

/** Weights list the covariances first. */
export interface Members {
  size: number;
  covariances: MovingCovariance[];
  specific: MovingMean[];
}

/** The identity from which correlations start counts as this many rows: more would blur a currency peg for years. */
const START_MASS = 0.01;

export function startMembers(list: readonly Member[], size: number): Members {
  const members: Members = { size, covariances: [], specific: [] };
  const unit = identity(size);
  for (const member of list) {
    if (member.name === 'iewma') members.covariances.push(startIterated(member, unit, START_MASS));
    else if (member.name === 'ewma')
      members.covariances.push({
        variances: null,
        products: movingMean(member.halfLife, lowerTriangle(unit), START_MASS),
      });
    else members.specific.push(movingMean(member.halfLife, new Float64Array(size).fill(1), 1));
  }
  return members;
}

/** The share added to every variance, which keeps twins apart. */
const RIDGE = 1e-8;

export function mixMembers(
  { size, covariances, specific }: Members,
  weights: Float64Array,
  blend: Matrix = zeros(size),
): Matrix {
  mixCovariances(covariances, weights, blend);
  for (let i = 0; i < size; i++) {
    let variance = blend.data[i * size + i];
    for (let k = 0; k < specific.length; k++) variance += weights[covariances.length + k] * specific[k].values[i];
    blend.data[i * size + i] = (1 + RIDGE) * variance;
  }
  return blend;
}

/**
 * The weights on today's members that give the blend at steps 1, 2, … Each member is expected to take in what its own
 * kind forecasts, so a step hands the share 1 − decay of its weight back to them all, and the slow ones come to prevail.
 */
export function* weightsAhead(
  { covariances, specific }: Members,
  weights: Float64Array,
): Generator<Float64Array, never> {
  const decays = [...covariances.map((part) => part.variances ?? part.products), ...specific].map(({ decay }) => decay);
  const kind = (k: number): number => (k < covariances.length ? 0 : 1);
  const totals = [0, 0];
  weights.forEach((value, k) => (totals[kind(k)] += value));
  for (let ahead = weights; ;) {
    yield ahead;
    const released = [0, 0];
    ahead.forEach((value, k) => (released[kind(k)] += (1 - decays[k]) * value));
    ahead = ahead.map((value, k) => decays[k] * value + (released[kind(k)] * weights[k]) / totals[kind(k)]);
  }
}
