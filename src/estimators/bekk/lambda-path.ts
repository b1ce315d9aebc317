// L1-penalised estimates over a falling sequence of λ, each started from the one before.
import { cholesky } from '../../numerics/cholesky.js';
import { diagonal, diagonalMatrix, sliceRows, type Matrix } from '../../numerics/matrix.js';
import { range, sum } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { estimateBekk, stepInside } from './estimate.js';
import { bekkLikelihood } from './likelihood.js';
import { identify } from './report.js';
import { descend, problemOf, type Estimate, type Problem, type Search } from './search.js';

export interface PathSettings {
  student: boolean;
  penalizeIntercept: boolean;
}

export interface PathPoint extends Estimate {
  lambda: number;
}

type Progress = (fraction: number) => void;

/** So large that no penalised entry leaves zero. */
const PROHIBITIVE = 1e12;

function searchAt({ target }: Problem, { penalizeIntercept }: PathSettings, lambda: number, final: boolean): Search {
  return {
    form: 'full',
    intercept: penalizeIntercept ? 'triangular' : 'free',
    lambda,
    barrierWeight: 0.005 * target.cols,
    tolerance: final ? 2e-5 : 2e-4,
    maxIterations: final ? 1500 : 300,
  };
}

/** The estimate with every penalised entry at zero, and the smallest λ at which it is a solution. */
export function pathOrigin(problem: Problem, settings: PathSettings): PathPoint {
  const specification = {
    form: 'diagonal',
    varianceTargeting: false,
    student: settings.student,
    tolerance: 1e-4,
  } as const;
  const plain = estimateBekk(problem, specification);
  const start = stepInside(problem, plain.bekk, plain.atBound ? 1e-4 : 0);
  if (settings.penalizeIntercept) start.factor = diagonalMatrix(diagonal(cholesky(start.intercept)));
  const origin = descend(problem, start, searchAt(problem, settings, PROHIBITIVE, false));
  return { ...origin, evaluations: origin.evaluations + plain.evaluations, lambda: origin.steepest };
}

/** `count` values from `largest` down to `largest`·`ratio`, evenly spaced in the logarithm. */
export function lambdaGrid(largest: number, count: number, ratio: number): number[] {
  return range(count).map((k) => largest * ratio ** (k / (count - 1)));
}

/** With `polished`, the last estimate is solved to a tighter tolerance. */
export function followPath(
  problem: Problem,
  settings: PathSettings,
  origin: PathPoint,
  lambdas: readonly number[],
  polished: boolean,
  progress: Progress,
): PathPoint[] {
  let previous = origin;
  return lambdas.map((lambda, k) => {
    const final = polished && k === lambdas.length - 1;
    const search = searchAt(problem, settings, lambda, final);
    search.progress = (fraction) => progress((k + fraction) / lambdas.length);
    return (previous = { ...descend(problem, previous.bekk, search), lambda });
  });
}

/** The estimate at one λ, reached from the origin in steps that at most halve λ. */
export function pathTo(problem: Problem, settings: PathSettings, lambda: number, progress: Progress): PathPoint[] {
  const origin = pathOrigin(problem, settings);
  const halvings = Math.min(10, Math.max(0, Math.ceil(Math.log2(origin.lambda / lambda)) - 1)) || 0;
  const lambdas = [...range(halvings).map((k) => origin.lambda / 2 ** (k + 1)), lambda];
  const points = followPath(problem, settings, origin, lambdas, true, (fraction) => progress(0.2 + 0.8 * fraction));
  const [first, ...rest] = lambda < origin.lambda ? [origin, ...points] : points;
  return [first, ...rest];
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
}

/** Fits the path to the earlier rows and scores it on the later: (−2 log L + price × non-zero parameters) / their number. */
export function tuneLambda(
  { returns, maxPersistence }: Problem,
  settings: PathSettings,
  { criterion, heldOutRows, lambdaCount, lambdaRatio }: Tuning,
  progress: Progress,
): { points: PathPoint[]; scores: number[] } {
  const training = problemOf(sliceRows(returns, 0, returns.rows - heldOutRows), maxPersistence);
  const origin = pathOrigin(training, settings);
  const lambdas = lambdaGrid(origin.lambda, lambdaCount, lambdaRatio).slice(1);
  const points = [origin, ...followPath(training, settings, origin, lambdas, false, progress)];
  const price = criterion === 'aic' ? 2 : Math.log(heldOutRows);
  const scores = withWorkspace((space) => {
    const likelihood = bekkLikelihood(space, returns, training.target, false);
    return points.map((point) => {
      const loss = sum(likelihood(point.bekk).losses.subarray(-heldOutRows));
      const parameters = 3 * returns.cols + Number(settings.student) + sum(Object.values(countNonZeros(point)));
      return (2 * loss + price * parameters) / heldOutRows;
    });
  });
  return { points, scores };
}
