// One descent of the (penalised) negative log-likelihood, within the stationary region.
import { cholesky, logDeterminant } from '../../numerics/cholesky.js';
import { ellipticalLogDensity } from '../../numerics/distributions.js';
import type { Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { minimize, type Objective } from '../../numerics/minimize.js';
import { clamp, maxAbs, range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { edgeChart, entryChart, joinCharts, polarChart, tailChart, type Chart } from './coordinates.js';
import { feedbackAssets, type Edge } from './edges.js';
import type { Bekk } from './filter.js';
import { freeChart, targetedChart, triangularChart } from './intercept.js';
import { bekkLikelihood, type Likelihood } from './likelihood.js';
import {
  amongAssets,
  barrier,
  nearnessToSingularTarget,
  nearnessToUnitRoot,
  ownPersistences,
  type Gauge,
} from './stationarity.js';

const FEWEST_FOR_WORKING_SET = 12;

export type Form = 'scalar' | 'diagonal' | 'full';

export interface Problem {
  returns: Matrix;
  /** X′X/T: the first row's covariance, and the target of variance targeting. */
  target: Matrix;
  maxPersistence: number;
}

export function problemOf(returns: Matrix, maxPersistence: number): Problem {
  return { returns, target: gram(returns, 1 / returns.rows), maxPersistence };
}

export interface Search {
  form: Form;
  /** Entries that the diagonal form estimates as well. */
  edges?: readonly Edge[];
  intercept: 'free' | 'targeted' | 'triangular';
  /** Of the barrier at the bound, in units of log-likelihood. */
  barrierWeight: number;
  tolerance: number;
  /** It also ends once three steps running have each gained less log-likelihood than this. */
  leastGain?: number;
  maxIterations: number;
  /** The coordinates suit their starting point, so they are drawn afresh after this many iterations. */
  round: number;
  /** The weight of the L1 penalty beside the loss per row. */
  lambda?: number;
  /** The penalty is on the parameters of assets multiplied by these (default 1). */
  units?: Float64Array;
  progress?(fraction: number): void;
}

/** A factor for a final tolerance: below ten assets, further digits cost next to nothing. */
export const finenessFor = (assets: number): number => Math.min(1, (assets / 10) ** 5);

export interface Estimate {
  bekk: Bekk;
  /** The negative log-likelihood, without barrier or penalty. */
  loss: number;
  /** What was minimised: the loss per row, with both. */
  objective: number;
  converged: boolean;
  evaluations: number;
  /** Whether the bound on persistence, or a targeted intercept's positivity, holds the estimate back. */
  atBound: boolean;
  /** The largest slope of the loss per row by a penalised entry, over that entry's weight. */
  steepest: number;
}

/** Measures the nearness to the bounds that are not a box in the coordinates, if there are any. */
function nearnessFor({ target, maxPersistence }: Problem, search: Search): Gauge | undefined {
  const { form, edges = [], intercept, tolerance } = search;
  if (intercept === 'targeted') return form === 'scalar' ? undefined : nearnessToSingularTarget(maxPersistence, target);
  const accuracy = Math.min(3e-3, 20 * tolerance);
  if (form === 'full') return nearnessToUnitRoot(maxPersistence, target.cols, accuracy);
  const assets = feedbackAssets(edges);
  return assets.length > 0
    ? amongAssets(assets, nearnessToUnitRoot(maxPersistence, assets.length, accuracy))
    : undefined;
}

export function chartFor({ target, maxPersistence }: Problem, start: Bekk, search: Search): Chart {
  const { form, edges, intercept, units } = search;
  const charts = [
    form === 'full' ? entryChart(start, target, units) : polarChart(start, target, form === 'scalar', maxPersistence),
  ];
  if (edges) charts.push(edgeChart(start, target, edges));
  if (intercept === 'free') charts.push(freeChart(start, target));
  else charts.push(intercept === 'targeted' ? targetedChart(target) : triangularChart(start, units));
  if (start.degreesOfFreedom) charts.push(tailChart(start.degreesOfFreedom));
  return joinCharts(charts);
}

/** The loss and the barrier per row, in the chart's coordinates. `record` sees each feasible point. */
export function objectiveFor(
  problem: Problem,
  search: Search,
  chart: Chart,
  likelihood: Likelihood,
  record?: (bekk: Bekk, loss: number, barrierLoss: number) => void,
): Objective {
  const { returns } = problem;
  const nearnessOf = nearnessFor(problem, search);
  return (x, gradient) => {
    const bekk = {} as Bekk;
    const pull = chart.place(x, bekk);
    const nearness = nearnessOf?.(bekk);
    if (nearness === null) return Infinity;
    const { loss, slopes } = likelihood(bekk);
    const barrierLoss = nearness ? barrier(nearness, search.barrierWeight, slopes) : 0;
    pull(slopes, gradient);
    for (let k = 0; k < gradient.length; k++) gradient[k] /= returns.rows;
    record?.(bekk, loss, barrierLoss);
    return (loss + barrierLoss) / returns.rows;
  };
}

/** A long memory saves many evaluations. It is as long as costs little beside one, within 64 MB. */
function memoryFor(rows: number, coordinates: number): number {
  return Math.round(clamp(Math.min(rows / 7, 4e6 / coordinates), 20, 250));
}

/**
 * The entries of B that may move in one round: those in use, and those whose slope is near λ. Undefined if they are too
 * many to save work. B's entries are the second n² coordinates.
 */
function workingSet(x: Float64Array, gradient: Float64Array, size: number, l1: number[]): number[] | undefined {
  const first = size * size;
  const entries = range(first).filter(
    (k) => x[first + k] !== 0 || k % (size + 1) === 0 || Math.abs(gradient[first + k]) > 0.6 * l1[first + k],
  );
  return entries.length < first / 4 ? entries : undefined;
}

/** The loss per row of the constant covariance, or 1 if that is more: the optimiser's unit of gain. */
function typicalLoss(target: Matrix): number {
  return Math.max(1, Math.abs(ellipticalLogDensity(target.cols, logDeterminant(cholesky(target)), target.cols)));
}

function descendOnce(problem: Problem, start: Bekk, search: Search, tick: () => void): Estimate {
  const { returns, target, maxPersistence } = problem;
  const { form, lambda, tolerance, leastGain, round } = search;
  const size = target.cols;
  const chart = chartFor(problem, start, search);
  const { coordinates } = chart;
  const x = Float64Array.from(coordinates, (coordinate) => coordinate.start);
  const gradient = new Float64Array(x.length);
  const l1 = coordinates.map(({ penalty = 0 }) => (lambda ?? 0) * penalty);
  let latest = { bekk: start, loss: Infinity, barrierLoss: 0 };
  const entriesOfB = (search.edges ?? [])
    .filter(({ matrix }) => matrix === 'b')
    .map(({ to, from }) => to * size + from);
  let wanted: number[] | undefined;
  return withWorkspace((space) => {
    const likelihood = bekkLikelihood(space, returns, target, form === 'full' ? undefined : entriesOfB);
    const record = (bekk: Bekk, loss: number, barrierLoss: number): void => {
      latest = { bekk, loss, barrierLoss };
      tick();
    };
    const objective = objectiveFor(problem, search, chart, (bekk) => likelihood(bekk, wanted), record);
    if (lambda && size >= FEWEST_FOR_WORKING_SET && objective(x, gradient) < Infinity)
      wanted = workingSet(x, gradient, size, l1);
    const held = new Uint8Array(x.length);
    if (lambda && wanted) {
      held.fill(1, size * size, 2 * size * size);
      for (const k of wanted) held[size * size + k] = 0;
    }
    const minimum = minimize(objective, x, {
      lower: coordinates.map(({ lower }, k) => (held[k] ? 0 : (lower ?? -Infinity))),
      upper: coordinates.map(({ upper }, k) => (held[k] ? 0 : (upper ?? Infinity))),
      scales: coordinates.map(({ scale }) => scale),
      l1: lambda ? l1 : undefined,
      gradientTolerance: tolerance,
      valueTolerance: leastGain && leastGain / (returns.rows * typicalLoss(target)),
      maxIterations: Math.min(round, Math.ceil(search.maxIterations)),
      memory: memoryFor(returns.rows, x.length),
    });
    wanted = undefined;
    objective(minimum.x, gradient);
    const { bekk, loss, barrierLoss } = latest;
    const waiting = coordinates.some(({ scale }, k) => held[k] && (Math.abs(gradient[k]) - l1[k]) * scale > tolerance);
    const capped = form !== 'full' && ownPersistences(bekk).some((own) => own > maxPersistence - 1e-10);
    return {
      bekk,
      loss: Number.isNaN(loss) ? Infinity : loss,
      objective: minimum.value,
      converged: minimum.converged && !waiting,
      evaluations: minimum.evaluations,
      atBound: capped || barrierLoss > 0,
      steepest: maxAbs(Float64Array.from(coordinates, ({ penalty }, k) => (penalty ? gradient[k] / penalty : 0))),
    };
  });
}

/** A start outside the stationary region comes back as it is, with an infinite loss. */
export function descend(problem: Problem, start: Bekk, search: Search): Estimate {
  const { maxIterations, round } = search;
  let calls = 0;
  const tick = (): void => search.progress?.(++calls / (calls + 0.1 * maxIterations));
  let estimate = descendOnce(problem, start, search, tick);
  for (let done = round; !estimate.converged && done < maxIterations; done += round) {
    const next = descendOnce(problem, estimate.bekk, search, tick);
    if (next.loss === Infinity) break;
    estimate = { ...next, evaluations: estimate.evaluations + next.evaluations };
  }
  return estimate;
}
