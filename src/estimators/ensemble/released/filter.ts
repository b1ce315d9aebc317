// The recursion of `auto`. With B the members' blend and bₖbₖ′ the part of B that its k-th principal component explains,
// the forecast is Σₖ mₖbₖbₖ′ + r(B − Σₖ bₖbₖ′), for the factors' multipliers mₖ and the residuals' r.
import { NotPositiveDefiniteError } from '../../../numerics/cholesky.js';
import {
  blendOuterInPlace,
  buildMatrix,
  combine,
  diagonal,
  multiplyVector,
  transpose,
  type Matrix,
} from '../../../numerics/matrix.js';
import { multiply } from '../../../numerics/product.js';
import { clamp, dot, range, sum } from '../../../numerics/vector.js';
import { kernels, withWorkspace, type Workspace } from '../../../numerics/workspace.js';
import type { Prediction } from '../../contract/estimator.js';
import { absorbRow, absorbSquares, traceWith } from '../../ewma/moving.js';
import { factorsOf, nextDirections, type Factors } from './factors.js';
import { mixMembers, startMembers, weightsAhead, type Member, type Members } from './members.js';
import {
  absorbSurprise,
  factorMultiplier,
  levelOf,
  residualMultiplier,
  shortRunAt,
  type Multiplier,
} from './multiplier.js';
import { SETTINGS_0_2_0 } from '../settings.js';
import { absorbTail, degreesOfFreedomOf, startTails } from '../tails.js';
import { learn, startLearner, type Learner } from '../weights.js';

export interface AutoState {
  list: Member[];
  members: Members;
  learner: Learner;
  firstDirections: Matrix;
  directions: Matrix;
  factors: Multiplier[];
  residual: Multiplier;
  tails: Float64Array;
}

/** Learning sees returns clipped at this many standard deviations, so a bad price or a split cannot take it over. */
const CLIP = 6;

export function startFilter(list: Member[], directions: Matrix): AutoState {
  const { rows: size, cols: count } = directions;
  return {
    list,
    members: startMembers(list, size),
    learner: startLearner(list.length),
    firstDirections: directions,
    directions,
    factors: range(count).map(factorMultiplier),
    residual: residualMultiplier(size - count),
    tails: startTails(),
  };
}

/** The multipliers `step` rows ahead. The market has its own short-run component, and the lesser factors share the residuals'. */
export function multipliersAt(state: AutoState, step: number = 1): { factors: number[]; residual: number } {
  const common = shortRunAt(state.residual, step);
  return {
    factors: state.factors.map((own, k) => levelOf(own) * (k === 0 ? shortRunAt(own, step) : common)),
    residual: levelOf(state.residual) * common,
  };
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
    SETTINGS_0_2_0.weights,
  );
  // (B⁻¹x)ᵢ/(B⁻¹)ᵢᵢ is the error in predicting asset i from all the others, and 1/(B⁻¹)ᵢᵢ its variance.
  const errors = solved.map((value, i) => Math.min(Math.abs(value) / pivots[i], CLIP / Math.sqrt(pivots[i])));
  for (const member of members.specific) absorbSquares(member, errors);
  for (const member of members.covariances) absorbRow(member, row);
}

/** B's factors, and B⁻¹. One matrix in the kernels' memory is both in turn, which spares a wide panel copies. */
function decomposeBlend(space: Workspace, state: AutoState): { factors: Factors; precision: Matrix } {
  const { size } = state.members;
  const work = mixMembers(state.members, state.learner.weights, {
    rows: size,
    cols: size,
    data: space.zeros(size * size),
  });
  const factors = factorsOf(work, state.directions);
  const at = work.data.byteOffset;
  const failedAt = kernels.factorCholesky(at, size);
  if (failedAt >= 0) throw new NotPositiveDefiniteError(failedAt);
  kernels.invertFromCholesky(at, size, space.zeros(size * size).byteOffset, at);
  return { factors, precision: work };
}

function advanceWithin(space: Workspace, state: AutoState, row: Float64Array): void {
  const others = row.length - state.factors.length;
  const { factors, precision } = decomposeBlend(space, state);
  const holdings = transpose(factors.portfolios);
  /** B⁻¹x, and x′B⁻¹x as each factor's part and the rest. */
  const split = (x: Float64Array): { solved: Float64Array; along: Float64Array; across: number } => {
    const solved = multiplyVector(precision, x);
    const along = multiplyVector(holdings, x).map((value) => value * value);
    return { solved, along, across: Math.max(dot(x, solved) - sum(along), 0) };
  };

  const seen = split(row);
  const market = seen.along[0] / multipliersAt(state).factors[0];
  const clipped = row.map((value, i) => clamp(value, -CLIP * factors.deviations[i], CLIP * factors.deviations[i]));
  const { solved, along, across } = clipped.every((value, i) => value === row[i]) ? seen : split(clipped);
  absorbTail(state.tails, market);
  state.factors.forEach((multiplier, k) => absorbSurprise(multiplier, along[k]));
  if (others > 0) absorbSurprise(state.residual, across / others);
  teachMembers(state, precision, clipped, solved);
  state.directions = nextDirections(factors);
}

/** Takes in a row, in place. */
export function advance(state: AutoState, row: Float64Array): void {
  withWorkspace((space) => advanceWithin(space, state, row));
}

export function* forecast(state: AutoState): Iterable<Prediction> {
  const degreesOfFreedom = degreesOfFreedomOf(state.tails);
  let step = 1;
  for (const weights of weightsAhead(state.members, state.learner.weights)) {
    const blend = mixMembers(state.members, weights);
    const { factors, residual } = multipliersAt(state, step++);
    const { loadings } = factorsOf(blend, state.directions);
    const { rows, cols, data } = loadings;
    const excess = buildMatrix(rows, cols, (i, k) => (factors[k] - residual) * data[i * cols + k]);
    yield { covariance: combine(residual, blend, 1, multiply(excess, loadings, { b: true })), degreesOfFreedom };
  }
}
