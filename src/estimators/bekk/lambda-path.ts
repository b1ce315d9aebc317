// The penalised estimates of Yao, Zou and Xing (2024), "L₁ regularization for high-dimensional multivariate GARCH
// models", over a falling sequence of λ, each started from the one before.
import { cholesky } from '../../numerics/cholesky.js';
import { diagonal, diagonalMatrix, sliceRows, type Matrix } from '../../numerics/matrix.js';
import { range, sum } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { estimateBekk, stepInside } from './estimate.js';
import type { Bekk } from './filter.js';
import { bekkLikelihood } from './likelihood.js';
import { identify } from './report.js';
import { descend, finenessFor, problemOf, type Estimate, type Problem, type Search } from './search.js';

export interface PathSettings {
  student: boolean;
  penalizeIntercept: boolean;
  units?: Search['units'];
  /** The most for the final estimate. The steps that lead to it take fewer. */
  iterations: number;
}

export interface PathPoint extends Estimate {
  lambda: number;
  /** A second start for the next λ. */
  rival?: Bekk;
}

type Progress = (fraction: number) => void;

/** So large that no penalised entry leaves zero. */
const PROHIBITIVE = 1e12;
const ROUND = 75;
const MOST_HALVINGS = 8;
/** A path ends once this many estimates running have a criterion, summed over the rows, this far above the best. */
const HOPELESS = { points: 3, margin: 50 };

function searchAt({ target }: Problem, settings: PathSettings, lambda: number, final: boolean): Search {
  const { penalizeIntercept, iterations, units } = settings;
  return {
    form: 'full',
    intercept: penalizeIntercept ? 'triangular' : 'free',
    lambda,
    units,
    barrierWeight: 0.005 * target.cols,
    tolerance: final ? 5e-5 : 3e-4,
    round: ROUND,
    maxIterations: final ? iterations : iterations / 4,
  };
}

/** The estimate with every penalised entry at zero, and the smallest λ at which it is a solution. */
export function pathOrigin(problem: Problem, settings: PathSettings): PathPoint {
  const specification = {
    form: 'diagonal',
    varianceTargeting: false,
    student: settings.student,
    tolerance: 3e-4,
    maxIterations: settings.iterations / 2,
  } as const;
  const plain = estimateBekk(problem, specification);
  const start = stepInside(problem, plain.bekk, plain.atBound ? 1e-4 : 0);
  const rival = settings.penalizeIntercept ? start : undefined;
  const factor = rival && diagonalMatrix(diagonal(cholesky(start.intercept)));
  const search = searchAt(problem, settings, PROHIBITIVE, false);
  // With a free C the diagonal fit is the origin already, and only its slopes are needed.
  const origin = descend(problem, { ...start, factor }, rival ? search : { ...search, round: 10, maxIterations: 10 });
  return { ...origin, evaluations: origin.evaluations + plain.evaluations, lambda: origin.steepest, rival };
}

/**
 * With a diagonal C, persistence near 1 imitates correlation, and a warm start stays in that trap as λ falls.
 * So the fit with a full C is tried as well.
 */
function nextPoint(problem: Problem, { bekk, rival }: PathPoint, search: Search, lambda: number): PathPoint {
  const warm = descend(problem, bekk, search);
  if (!rival) return { ...warm, lambda };
  const fresh = descend(problem, rival, { ...search, progress: undefined });
  const winner = fresh.objective < warm.objective ? fresh : warm;
  return { ...winner, evaluations: warm.evaluations + fresh.evaluations, lambda, rival };
}

/** The estimate at one λ, last in a path from the origin whose steps at most halve λ. */
export function pathTo(problem: Problem, settings: PathSettings, lambda: number, progress: Progress): PathPoint[] {
  const origin = pathOrigin(problem, settings);
  const halvings = range(MOST_HALVINGS).map((k) => origin.lambda / 2 ** (k + 1));
  const lambdas = [...halvings.filter((value) => value > lambda), lambda];
  const points = [origin];
  lambdas.forEach((value, k) => {
    const final = k === lambdas.length - 1;
    const search = searchAt(problem, settings, value, final);
    if (!final) search.maxIterations = ROUND;
    search.progress = (fraction) => progress(0.2 + (0.8 * (k + fraction)) / lambdas.length);
    points.push(nextPoint(problem, { ...points[k], rival: final ? origin.rival : undefined }, search, value));
  });
  return lambda < origin.lambda ? points : [{ ...points[1], evaluations: origin.evaluations + points[1].evaluations }];
}

/**
 * The estimate without spillovers, at the smallest λ from `least` up that keeps them out. The λ that did so on fewer
 * rows may not, since the steepest slope of noise is itself noise.
 */
export function pathToEmpty(problem: Problem, settings: PathSettings, least: number): PathPoint[] {
  const origin = pathOrigin(problem, settings);
  const search = searchAt(problem, settings, PROHIBITIVE, true);
  search.tolerance *= finenessFor(problem.target.cols);
  const empty = descend(problem, origin.bekk, search);
  const lambda = Math.max(least, origin.lambda, empty.steepest);
  return [{ ...empty, evaluations: origin.evaluations + empty.evaluations, lambda }];
}

export function countNonZeros({ bekk }: Estimate): { A: number; B: number; C: number } {
  const { A, B, C } = identify(bekk);
  const count = ({ cols, data }: Matrix): number =>
    data.filter((value, k) => value !== 0 && k % (cols + 1) !== 0).length;
  return { A: count(A), B: count(B), C: count(C) };
}

export interface Tuning {
  criterion: 'aic' | 'bic';
  heldOutRows: number;
  lambdaCount: number;
  lambdaRatio: number;
  wholePath: boolean;
}

/** Fits the path to the earlier rows and scores it on the later: (−2 log L + price × non-zero parameters) / their number. */
export function tuneLambda(
  { returns, maxPersistence }: Problem,
  settings: PathSettings,
  { criterion, heldOutRows, lambdaCount, lambdaRatio, wholePath }: Tuning,
  progress: Progress,
): { points: PathPoint[]; scores: number[] } {
  const training = problemOf(sliceRows(returns, 0, returns.rows - heldOutRows), maxPersistence);
  const origin = pathOrigin(training, settings);
  const price = criterion === 'aic' ? 2 : Math.log(heldOutRows);
  const scoreOf = (point: PathPoint): number =>
    withWorkspace((space) => {
      const { losses } = bekkLikelihood(space, returns, training.target)(point.bekk);
      const parameters = 3 * returns.cols + Number(settings.student) + sum(Object.values(countNonZeros(point)));
      return (2 * sum(losses.subarray(-heldOutRows)) + price * parameters) / heldOutRows;
    });
  const points = [origin];
  const scores = [scoreOf(origin)];
  for (let k = 1; k < lambdaCount; k++) {
    const lambda = origin.lambda * lambdaRatio ** (k / (lambdaCount - 1));
    const search = searchAt(training, settings, lambda, false);
    search.progress = (fraction) => progress((k + fraction) / lambdaCount);
    points.push(nextPoint(training, points[k - 1], search, lambda));
    scores.push(scoreOf(points[k]));
    const limit = Math.min(...scores) + HOPELESS.margin / heldOutRows;
    if (!wholePath && scores.slice(-HOPELESS.points).every((score) => score > limit)) break;
  }
  return { points, scores };
}
