// A limit on volatility, met by the least risk aversion γ that keeps to it. While the same weights rest, the variance
// is linear in 1/γ², so false position on that lands on the limit.
import { isOptimal, linearScale, TOLERANCE } from './optimality.js';
import { activeVariance, between, leastVariance, sizeOf, type Program, type Solution } from './program.js';
import { solveProgram } from './solver/solve.js';

const MOST_ROUNDS = 100;

/** A solution of the program with this γ in place of its own. */
export interface Optimum extends Solution {
  riskAversion: number;
}

/** Of the bracket around the limit. */
interface End {
  /** 1/γ² */
  x: number;
  /** Of the variance over the limit. */
  excess: number;
  solution?: Solution;
}

/** Rounding can leave two solutions for one γ, on either side of the limit. Any mix of them is a solution too. */
function mix(program: Program, within: Solution, beyond: Solution, variance: number): Solution | undefined {
  const [low, high] = [within, beyond].map(({ weights }) => activeVariance(program, weights));
  const share = (variance - low) / (high - low);
  const mixed = {
    weights: between(within.weights, beyond.weights, share),
    prices: between(within.prices, beyond.prices, share),
  };
  return isOptimal(program, mixed) ? mixed : undefined;
}

/**
 * The program's minimum with (w − b)′Σ(w − b) ≤ V², or nothing if even the least variance is more. By duality, a
 * solution for γ whose variance v is within the limit is at most (γ − γ₀)(V² − v)/2 from the best: that is the check.
 */
export function solveWithin(
  program: Program,
  maxVolatility: number | undefined,
  start?: Solution,
): Optimum | undefined {
  if (maxVolatility === undefined) {
    const solution = solveProgram(program, start);
    return solution && { ...solution, riskAversion: program.riskAversion };
  }
  const most = maxVolatility ** 2;
  const safest = solveProgram(leastVariance(program));
  const least = safest ? activeVariance(program, safest.weights) : Infinity;
  if (!safest || least > most * (1 + TOLERANCE)) return undefined;
  const gain = linearScale(program) * sizeOf(program);
  if (gain === 0 || least >= most * (1 - TOLERANCE))
    return { weights: safest.weights, prices: safest.prices.map(() => 0), riskAversion: program.riskAversion };

  const aim = most * (1 - TOLERANCE / 10);
  const ends: End[] = [
    { x: 0, excess: least - aim },
    { x: Infinity, excess: Infinity },
  ];
  let x = ((10 * most) / gain) ** 2;
  for (let round = 0, side = -1; round < MOST_ROUNDS; round++) {
    const averse = { ...program, riskAversion: Math.max(program.riskAversion, x ** -0.5) };
    const { riskAversion } = averse;
    const [within, beyond] = ends.map(({ solution }) => solution);
    const closed = within && beyond && ends[1].x < (1 + 1e-9) * ends[0].x;
    const solution = (closed && mix(averse, within, beyond, aim)) || solveProgram(averse, ends[side]?.solution);
    if (!solution) return undefined;
    const variance = activeVariance(program, solution.weights);
    const gap = ((riskAversion - program.riskAversion) * (most - variance)) / 2;
    if (variance <= most && gap <= TOLERANCE * Math.max(gain, riskAversion * most))
      return { ...solution, riskAversion };
    // The Illinois rule: an end that has stayed twice counts half.
    if (side === Number(variance > aim)) ends[1 - side].excess /= 2;
    side = Number(variance > aim);
    ends[side] = { x: riskAversion ** -2, excess: variance - aim, solution };
    const [low, high] = ends;
    x = high.x === Infinity ? 100 * low.x : low.x + ((high.x - low.x) * low.excess) / (low.excess - high.excess);
  }
  return undefined;
}
