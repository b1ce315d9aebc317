// The recursion of `auto`. With B the members' blend and bb′ the part of B that the market portfolio explains, the
// forecast is Σ = m·bb′ + r·(B − bb′), for the market's multiplier m and the residuals' r.
import { cholesky, inverseFromCholesky, logDeterminant } from '../../numerics/cholesky.js';
import { ellipticalLogDensity } from '../../numerics/distributions.js';
import { blendOuterInPlace, diagonal, multiplyVector, type Matrix } from '../../numerics/matrix.js';
import { clamp, dot } from '../../numerics/vector.js';
import type { Step } from '../contract.js';
import { absorbRow, absorbSquares, traceWith } from '../ewma/moving.js';
import { mixMembers, startMembers, weightsAhead, type Member, type Members } from './members.js';
import { absorbSurprise, marketMultiplier, multiplierAt, residualMultiplier, type Multiplier } from './multiplier.js';
import { absorbTail, degreesOfFreedomOf, startTails } from './tails.js';
import { learn, startLearner, type Learner } from './weights.js';

export interface AutoState {
  list: Member[];
  members: Members;
  learner: Learner;
  /** The first principal component of the blend's correlations, followed by one power iteration a row. */
  direction: Float64Array;
  market: Multiplier;
  residual: Multiplier;
  tails: Float64Array;
}

/** Learning sees returns clipped at this many standard deviations, so a bad price or a split cannot take it over. */
const CLIP = 6;

export function startFilter(list: Member[], size: number): AutoState {
  return {
    list,
    members: startMembers(list, size),
    learner: startLearner(list.length),
    direction: new Float64Array(size).fill(1),
    market: marketMultiplier(),
    residual: residualMultiplier(size - 1),
    tails: startTails(),
  };
}

interface Market {
  deviations: Float64Array;
  /** Holdings whose return has unit variance under the blend. */
  portfolio: Float64Array;
  /** b: each asset's covariance with that return. */
  loadings: Float64Array;
}

function marketOf(blend: Matrix, direction: Float64Array): Market {
  const deviations = diagonal(blend).map(Math.sqrt);
  const portfolio = direction.map((value, i) => value / deviations[i]);
  const loadings = multiplyVector(blend, portfolio);
  const deviation = Math.sqrt(dot(portfolio, loadings));
  for (let i = 0; i < blend.cols; i++) {
    portfolio[i] /= deviation;
    loadings[i] /= deviation;
  }
  return { deviations, portfolio, loadings };
}

/**
 * Moves the weights up the row's score, then shows the row to the members. The score −½log|B| − ½(n + 1)log(1 + x′B⁻¹x)
 * is a Cauchy's, which judges the shape of B and leaves its size to the multipliers. It overwrites `precision`.
 */
function teachMembers(
  { members, learner }: AutoState,
  precision: Matrix,
  row: Float64Array,
  solved: Float64Array,
): void {
  const pivots = diagonal(precision);
  const slope = precision;
  blendOuterInPlace(slope, -1, (row.length + 1) / (1 + dot(row, solved)), solved);
  const ownSlopes = diagonal(slope);
  learn(
    learner,
    Float64Array.from([
      ...members.covariances.map((member) => traceWith(member, slope)),
      ...members.specific.map(({ values }) => dot(values, ownSlopes)),
    ]),
  );
  // (B⁻¹x)ᵢ/(B⁻¹)ᵢᵢ is the error in predicting asset i from all the others, and 1/(B⁻¹)ᵢᵢ its variance.
  const errors = solved.map((value, i) => Math.min(Math.abs(value) / pivots[i], CLIP / Math.sqrt(pivots[i])));
  for (const member of members.specific) absorbSquares(member, errors);
  for (const member of members.covariances) absorbRow(member, row);
}

/** Takes in a row, in place, and returns the log density that the forecast gave it. */
export function advance(state: AutoState, row: Float64Array): number {
  const size = row.length;
  const blend = mixMembers(state.members, state.learner.weights);
  const { deviations, portfolio, loadings } = marketOf(blend, state.direction);
  const factor = cholesky(blend);
  const precision = inverseFromCholesky(factor);
  /** x′B⁻¹x, as the market's part and the rest. */
  const split = (x: Float64Array, solved: Float64Array): [number, number] => {
    const along = dot(portfolio, x) ** 2;
    return [along, Math.max(dot(x, solved) - along, 0)];
  };

  const [market, residual] = [multiplierAt(state.market), multiplierAt(state.residual)];
  const solvedRow = multiplyVector(precision, row);
  const [along, across] = split(row, solvedRow);
  const logVolume = logDeterminant(factor) + Math.log(market) + (size - 1) * Math.log(residual);
  const form = along / market + across / residual;
  const logDensity = ellipticalLogDensity(size, logVolume, form, degreesOfFreedomOf(state.tails));

  const clipped = row.map((value, i) => clamp(value, -CLIP * deviations[i], CLIP * deviations[i]));
  const solved = clipped.every((value, i) => value === row[i]) ? solvedRow : multiplyVector(precision, clipped);
  const [clippedAlong, clippedAcross] = split(clipped, solved);
  absorbTail(state.tails, along / market);
  absorbSurprise(state.market, clippedAlong);
  if (size > 1) absorbSurprise(state.residual, clippedAcross / (size - 1));
  teachMembers(state, precision, clipped, solved);
  state.direction = loadings.map((value, i) => value / deviations[i]);
  return logDensity;
}

export function* forecast(state: AutoState): Iterable<Step> {
  const degreesOfFreedom = degreesOfFreedomOf(state.tails);
  let step = 1;
  for (const weights of weightsAhead(state.members, state.learner.weights)) {
    const covariance = mixMembers(state.members, weights);
    const [market, residual] = [multiplierAt(state.market, step), multiplierAt(state.residual, step++)];
    blendOuterInPlace(covariance, residual, market - residual, marketOf(covariance, state.direction).loadings);
    yield { covariance, degreesOfFreedom };
  }
}
