// At most so many assets. That is not convex, so this is a search: drop the smallest positions a few at a time, then
// swap single assets for as long as that helps. Limits may be broken at a price on the way, so no step is a dead end.
import { field, say } from '../../core/advice.js';
import { codedError } from '../../core/errors.js';
import { maxAbs, range, sum } from '../../numerics/vector.js';
import { brief, infeasible } from './bounds.js';
import { linearScale, priceOf, smoothSlopes } from './optimality.js';
import { excessOf, objectiveOf, reachOf, sizeOf, type Program, type Solution } from './program.js';
import { solveProgram } from './solver/solve.js';
import { solveWithin, type Optimum } from './volatility-limit.js';

/** The programs that the swaps may solve. */
export const MOST_SWAPS = 200;
/** Each round of swaps tries so many assets coming in, and for each so many going out. */
const CANDIDATES = 6;

interface Trial extends Solution {
  /** Those still in the running. */
  assets: number[];
  value: number;
}

export const heldIn = (weights: Float64Array): number[] => range(weights.length).filter((i) => weights[i] !== 0);

function only<Kind extends Program>(program: Kind, assets: readonly number[]): Kind {
  const [lower, upper] = [new Float64Array(program.sigma.size), new Float64Array(program.sigma.size)];
  for (const i of assets) [lower[i], upper[i]] = [program.lower[i], program.upper[i]];
  return { ...program, lower, upper };
}

/** The assets not held, by the gain that a first small position promises. */
function entrants(program: Program, solution: Solution): number[] {
  const { lower, upper, current, costs, limits, sigma } = program;
  const { slopes } = smoothSlopes(program, solution);
  const [gross, turnover] = (['gross', 'turnover'] as const).map((of) => priceOf(limits, solution.prices, of));
  const variances = sigma.variances();
  const gains = slopes.map((slope, i) => {
    const gain = (side: number): number =>
      -side * slope - gross - (side * current[i] > 0 ? -1 : 1) * (turnover + costs[i]);
    return Math.max(upper[i] > 0 ? gain(1) : 0, lower[i] < 0 ? gain(-1) : 0) / Math.sqrt(variances[i]);
  });
  return range(gains.length)
    .filter((i) => solution.weights[i] === 0 && gains[i] > 0)
    .sort((a, b) => gains[b] - gains[a]);
}

/** A position's size is its weight, plus `loyalty` times today's. */
function chooseAssets(hard: Program, relaxed: Solution, most: number, loyalty: number): number[] {
  const scale = linearScale(hard) + hard.riskAversion * maxAbs(hard.sigma.variances()) * sizeOf(hard) || 1;
  const limits = hard.limits.map((limit, j) => ({
    ...limit,
    penalty: (10 * scale) / reachOf(limit) + 10 * Math.abs(relaxed.prices[j]),
  }));
  const program = { ...hard, limits };
  const sizeIn = ({ weights }: Solution, i: number): number =>
    Math.abs(weights[i]) + loyalty * Math.abs(hard.current[i]);
  let solved = 0;
  const attempt = (assets: number[], start: Solution): Trial => {
    solved++;
    const solution = solveProgram(only(program, assets), start);
    if (!solution) return { ...start, assets, value: Infinity };
    const fines = limits.map((limit) => limit.penalty * excessOf(limit, solution.weights, program.current));
    return {
      ...solution,
      assets: assets.filter((i) => sizeIn(solution, i) > 0),
      value: objectiveOf(program, solution.weights) + sum(fines),
    };
  };
  /** The best of several ways to hold `count` fewer assets, each time the smallest but for a few. */
  const drop = (from: Trial, count: number, ways: number, keep?: number): Trial | undefined => {
    const smallest = from.assets
      .filter((i) => i !== keep && program.lower[i] <= 0 && program.upper[i] >= 0)
      .sort((a, b) => sizeIn(from, a) - sizeIn(from, b));
    const trials = range(Math.min(ways, smallest.length - count + 1)).map((skipped) => {
      const gone = new Set(smallest.slice(skipped, skipped + count));
      return attempt(
        from.assets.filter((i) => !gone.has(i)),
        from,
      );
    });
    return trials.sort((a, b) => a.value - b.value)[0];
  };

  let best: Trial = {
    ...relaxed,
    assets: range(hard.sigma.size).filter((i) => sizeIn(relaxed, i) > 0),
    value: Infinity,
  };
  for (let excess; (excess = best.assets.length - most) > 0;)
    best = drop(best, Math.ceil(excess / 4), excess > 4 ? 1 : CANDIDATES) as Trial;
  solved = 0;
  for (let improved = true; improved;) {
    improved = false;
    for (const entrant of entrants(program, best).slice(0, CANDIDATES)) {
      if (improved || solved >= MOST_SWAPS) break;
      const wider = attempt([...heldIn(best.weights), entrant], best);
      const swapped = wider.assets.length > most ? drop(wider, 1, CANDIDATES, entrant) : wider;
      if (swapped && swapped.value + 1e-9 * Math.abs(swapped.value) < best.value) [best, improved] = [swapped, true];
    }
  }
  return best.assets;
}

function requireRoom({ lower, upper, current, limits }: Program, most: number): void {
  const name = field('maxAssets');
  const forced = range(lower.length).filter((i) => lower[i] > 0 || upper[i] < 0).length;
  if (forced > most)
    throw infeasible(say`The bounds keep ${forced} assets in, so ${name} must be at least that, not ${most}.`);
  const total = limits.find(({ of }) => typeof of !== 'string' && of.every((value) => value === 1))?.min ?? -Infinity;
  const largest = current.map(Math.abs).sort().reverse();
  const closed = sum(largest.subarray(most));
  const trading = closed + Math.max(0, total - sum(largest.subarray(0, most)));
  const allowed = limits.find(({ of }) => of === 'turnover')?.max ?? Infinity;
  if (trading > allowed * (1 + 1e-9))
    throw infeasible(
      say`To come down to ${name} of ${most}, ${field('maxTurnover')} must be at least ${brief(trading)}, not ${allowed}.`,
    );
  let [needed, reached] = [0, 0];
  for (const cap of upper.toSorted().reverse())
    if (reached < total * (1 - 1e-12)) [needed, reached] = [needed + 1, reached + cap];
  if (needed > most)
    throw infeasible(
      say`Under ${field('maxWeight')}, a ${field('budget')} of ${brief(total)} takes ${needed} assets, so ${name} must be at least that, not ${most}.`,
    );
}

/** The optimum among `most` assets that a search finds, starting from the one among all. */
export function holdFewer(program: Program, relaxed: Optimum, most: number, maxVolatility?: number): Optimum {
  requireRoom(program, most);
  // Closing today's positions uses up turnover, so the search is also run with a preference for them.
  const loyalties = program.limits.some(({ of }) => of === 'turnover') ? [0, 2, 1000] : [0];
  // Assets that were chosen for return may be unable to keep a limit on volatility. Risk then has to count for more.
  for (const caution of maxVolatility === undefined ? [1] : [1, 10, 1e4]) {
    const cautious = { ...program, riskAversion: caution * relaxed.riskAversion };
    const optima = loyalties.flatMap(
      (loyalty) => solveWithin(only(program, chooseAssets(cautious, relaxed, most, loyalty)), maxVolatility) ?? [],
    );
    const [best] = optima.sort((a, b) => objectiveOf(program, a.weights) - objectiveOf(program, b.weights));
    if (best) return best;
  }
  const detail = `The search found no ${most} assets that meet the limits, though some may exist.`;
  throw codedError(
    'search-failed',
    say`${detail} Raise ${field('maxAssets')}, up to ${heldIn(relaxed.weights).length}, or widen the limits.`,
  );
}

/**
 * What no `most` assets can beat. Away from its minimum w*, the objective rises by at least (γ/2)Σ dᵢ(wᵢ − w*ᵢ)² for
 * specific variances d, and all but `most` of the w*ᵢ must go.
 */
export function boundWithFewer(program: Program, { weights, riskAversion }: Optimum, most: number): number {
  const specific = program.sigma.factors?.specific;
  const rises = weights.map((weight, i) => (riskAversion / 2) * (specific?.[i] ?? 0) * weight ** 2).sort();
  return objectiveOf(program, weights) + sum(rises.subarray(0, Math.max(0, rises.length - most)));
}
