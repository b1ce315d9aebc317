// From a mandate and a goal to the program, and to its optimum.
import { field, say } from '../../core/advice.js';
import { codedError, listNames } from '../../core/errors.js';
import type { Covariance } from '../../numerics/covariance.js';
import { range } from '../../numerics/vector.js';
import { unsolved } from './conflict.js';
import { boundWithFewer, heldIn, holdFewer } from './few-assets.js';
import { fieldLimit, toProgram, type Mandate, type NamedLimit } from './mandate.js';
import { linearScale, TOLERANCE } from './optimality.js';
import { makeProgram, objectiveOf, type Bounds, type Program, type Solution } from './program.js';
import { solveProgram } from './solver/solve.js';
import { solveWithin, type Optimum } from './volatility-limit.js';

/** With none of the first three, the least variance. With any, costs count too. */
export interface Goal {
  means?: Float64Array;
  riskAversion?: number;
  maxVolatility?: number;
  maxAssets?: number;
}

export interface Optimised extends Optimum {
  program: Program<NamedLimit>;
  /** What the objective cannot go below, if the assets had to be searched for. */
  bound?: number;
}

export function withTarget(mandate: Mandate, means: Float64Array, target: number): Mandate {
  return { ...mandate, limits: [...mandate.limits, fieldLimit('targetReturn', means, target, target)] };
}

/** The fully invested weights of least variance, within bounds that allow some. */
export function minVarianceWeights(sigma: Covariance, bounds: Partial<Bounds> = {}): Float64Array {
  const budget = { of: new Float64Array(sigma.size).fill(1), min: 1, max: 1 };
  const solution = solveProgram(makeProgram(sigma, { ...bounds, limits: [budget] }));
  if (!solution) throw unsolved();
  return solution.weights;
}

/** Where risk does not count, a trade that gains and that no limit stops can be made without end. */
function refuseUnbounded(program: Program, assets: readonly string[]): void {
  const { lower, upper, limits } = program;
  if (limits.some(({ of }) => typeof of === 'string')) return;
  const open = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
  const trades = {
    ...program,
    current: lower.map(() => 0),
    lower: lower.map((bound) => Math.sign(open(bound))),
    upper: upper.map((bound) => Math.sign(open(bound))),
    limits: limits.map(({ of, min, max }) => ({ of, min: open(min), max: open(max) })),
  };
  const trade = solveProgram(trades)?.weights;
  if (!trade || objectiveOf(trades, trade) >= -TOLERANCE * linearScale(program)) return;
  const [bought, sold] = [1, -1].map((side) =>
    range(trade.length).flatMap((i) => (side * trade[i] > 0 ? assets[i] : [])),
  );
  const moves = [bought.length > 0 && `buying ${listNames(bought)}`, sold.length > 0 && `selling ${listNames(sold)}`];
  const bounds = say`${field('minWeight')} and ${field('maxWeight')}, or set ${field('maxGross')}, ${field('maxVolatility')}`;
  throw codedError(
    'unbounded',
    say`The return grows without end by ${moves.filter(Boolean).join(' and ')}. Bound them with ${bounds} or a ${field('riskAversion')} above 0.`,
    { assets: [...bought, ...sold] },
  );
}

/** Nothing if the solver finds nothing: `explainFailure` then says why. A `start` from a like program saves time. */
export function optimise(mandate: Mandate, sigma: Covariance, goal: Goal, start?: Solution): Optimised | undefined {
  const { means, riskAversion, maxVolatility, maxAssets = Infinity } = goal;
  const program = toProgram(mandate, sigma);
  if ((means ?? riskAversion ?? maxVolatility) !== undefined)
    Object.assign(program, { means: means ?? program.means, riskAversion: riskAversion ?? 0, costs: mandate.costs });
  if (program.riskAversion === 0 && maxVolatility === undefined) refuseUnbounded(program, mandate.assets);
  const relaxed = solveWithin(program, maxVolatility, start);
  if (!relaxed) return undefined;
  if (heldIn(relaxed.weights).length <= maxAssets) return { ...relaxed, program };
  const bound = boundWithFewer(program, relaxed, maxAssets);
  return { ...holdFewer(program, relaxed, maxAssets, maxVolatility), program, bound };
}
