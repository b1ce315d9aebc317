// The proximal method of multipliers (Rockafellar 1976): solve the program with a pull towards the last answer, and
// weaken the pull. Each such subproblem is solved through its dual, by Newton's method with a line search. Once that
// shows which weights rest at a bound or a kink, one linear system without the pull gives the others exactly.
import { NotPositiveDefiniteError } from '../../../numerics/cholesky.js';
import { addScaledInPlace, clamp, dot, quantile, sum } from '../../../numerics/vector.js';
import { withWorkspace } from '../../../numerics/workspace.js';
import { isOptimal, linearScale, slackOf, smoothSlopes } from '../optimality.js';
import { distance, leastVariance, reachOf, sizeOf, valueOf, type Program, type Solution } from '../program.js';
import { climb } from './climb.js';
import { curvatureOf } from './curvature.js';
import { respond, Subproblem, type Setting } from './subproblem.js';

const MOST_ROUNDS = 24;
const PIVOTS = 3;
/** The first pull on weights, as a share of their curvature, and the first give of limits, as one of their response. */
const FIRST_PULL = 0.3;
const FIRST_GIVE = 1e-6;
/** A weight this near to a bound, to 0, to today's or to the benchmark's, as a share of the portfolio's size, is there, if that is optimal. */
const DUST = [1e-11, 1e-14];

interface Scales {
  size: number;
  /** A curvature that suits each weight, even where the objective has none. */
  metric: Float64Array;
  /** For each limit, about how far a unit of price moves its value. */
  responses: number[];
}

function scalesOf(program: Program): Scales {
  const { sigma, riskAversion, limits } = program;
  const size = sizeOf(program);
  const flat = linearScale(program) / size || Number(riskAversion === 0);
  const metric = sigma.variances().map((variance) => riskAversion * variance + flat);
  const typical = quantile(metric, 0.5);
  const responses = limits.map(({ of }) => (typeof of === 'string' ? metric.length : dot(of, of) || 1) / typical);
  return { size, metric, responses };
}

function sweepDust({ lower, upper, current, benchmark }: Program, weights: Float64Array, dust: number): Float64Array {
  return weights.map((weight, i) => {
    if (weight - lower[i] <= dust) return lower[i];
    if (upper[i] - weight <= dust) return upper[i];
    if (Math.abs(weight - current[i]) <= dust) return current[i];
    if (Math.abs(weight - benchmark[i]) <= dust) return benchmark[i];
    return Math.abs(weight) <= dust ? 0 : weight;
  });
}

function accept(program: Program, { weights, prices }: Solution, size: number): Solution | undefined {
  for (const dust of DUST) {
    const solution = { weights: sweepDust(program, weights, dust * Math.max(size, distance(weights))), prices };
    if (isOptimal(program, solution)) return solution;
  }
  return undefined;
}

/** The least variance under one equality a′w = c, if no bound binds: w = b + tΣ⁻¹a. A forecast has its factorisation already. */
function closedForm(program: Program): Solution | undefined {
  const { sigma, benchmark, riskAversion, lower, upper, limits } = program;
  if (limits.length !== 1 || riskAversion === 0 || linearScale(program) > 0) return undefined;
  const [{ of, min, max }] = limits;
  if (typeof of === 'string' || min !== max) return undefined;
  const direction = sigma.solve(of);
  const [needed, total] = [max - dot(of, benchmark), dot(of, direction)];
  const weights = direction.map((value, i) => benchmark[i] + (needed * value) / total);
  if (!weights.every((weight, i) => weight >= lower[i] && weight <= upper[i])) return undefined;
  return accept(program, { weights, prices: Float64Array.of((-riskAversion * needed) / total) }, sizeOf(program));
}

/** Block pivoting: solves as if the right weights rested, and mends every wrong guess at once. It need not end. */
function pivot(setting: Setting, { size, metric, responses }: Scales, start: Solution): Solution | undefined {
  const { program } = setting;
  const pull = metric.map((value) => (program.riskAversion > 0 ? 1e-14 : 1e-5) * value);
  const give = responses.map((value) => 1e-14 * value);
  for (let round = 0, guess = start, near = false; round < (near ? 2 : 1) * PIVOTS; round++) {
    const subproblem = new Subproblem(setting, { weights: guess.weights }, pull, give);
    const target = subproblem.newton(guess);
    const { weights, prices } = target;
    const slopes = subproblem.slopes(target);
    for (let i = 0; i < slopes.length; i++) slopes[i] += (subproblem.diagonal[i] - metric[i]) * weights[i];
    guess = { weights: respond(program, metric, slopes, prices), prices };
    near = distance(guess.weights, weights) < 1e-6 * Math.max(size, distance(weights));
    const solution = near && accept(program, target, size);
    if (solution) return solution;
  }
  return undefined;
}

/**
 * Farkas's proof that limits conflict: even the weights that suit these prices best break them on balance. Weights of
 * over a million times the portfolio are not tried.
 */
function provesConflict(program: Program, prices: Float64Array, size: number): boolean {
  const { limits, current } = program;
  if (limits.some(({ penalty }) => penalty)) return false;
  const [lower, upper] = [program.lower, program.upper].map((bounds) =>
    bounds.map((bound) => clamp(bound, -1e6 * size, 1e6 * size)),
  );
  const bare = { ...leastVariance(program), riskAversion: 0, lower, upper };
  const { slopes } = smoothSlopes(bare, { weights: current, prices });
  const best = respond(
    bare,
    slopes.map(() => Number.MIN_VALUE),
    slopes,
    prices,
  );
  const breaches = limits.map((limit, j) => {
    const bound = prices[j] > 0 ? limit.max : limit.min;
    return (
      prices[j] && prices[j] * (valueOf(limit, best, current) - bound) - Math.abs(prices[j]) * slackOf(limit, size)
    );
  });
  return sum(breaches) > 0;
}

function iterate(program: Program, start?: Solution): Solution | undefined {
  const { sigma, riskAversion, means, benchmark, current, lower, upper, limits } = program;
  const scales = scalesOf(program);
  const { size, metric, responses } = scales;
  const curvature = curvatureOf(sigma, riskAversion);
  const linear = benchmark.map((weight, i) => -means[i] - curvature.specific[i] * weight);
  addScaledInPlace(linear, -1, curvature.common(benchmark));
  const setting = { program, curvature, linear, rounding: limits.map((limit) => 1e-14 * size * reachOf(limit)) };
  let centre: Solution = {
    weights: (start?.weights ?? current).map((weight, i) => clamp(weight, lower[i], upper[i])),
    prices: start?.prices ?? new Float64Array(limits.length),
  };
  const quick = start && pivot(setting, scales, centre);
  if (quick) return quick;
  let dual = { ...centre, common: curvature.common(centre.weights) };
  for (let round = 0, strength = FIRST_PULL; round < MOST_ROUNDS; round++) {
    // A specific variance does the pull's work.
    const pull = metric.map((value, i) => Math.max(1e-14 * value, strength * value - curvature.specific[i]));
    const give = responses.map((value) => Math.max(FIRST_GIVE / 10 ** round, 1e-15) * value);
    const before = centre.weights;
    ({ dual, solution: centre } = climb(new Subproblem(setting, centre, pull, give), dual, size));
    const solution = pivot(setting, scales, centre);
    if (solution) return solution;
    if (provesConflict(program, centre.prices, size)) break;
    // While only the prices are on their way, a weaker pull would just magnify rounding.
    if (distance(centre.weights, before) > 1e-5 * size) strength = Math.max(strength / 10, 1e-9);
  }
  return undefined;
}

/** The minimum, which has passed `isOptimal`, or nothing: then the limits most likely conflict. A near `start` saves time. */
export function solveProgram(program: Program, start?: Solution): Solution | undefined {
  try {
    return closedForm(program) ?? withWorkspace(() => iterate(program, start));
  } catch (error) {
    if (error instanceof NotPositiveDefiniteError) return undefined;
    throw error;
  }
}
