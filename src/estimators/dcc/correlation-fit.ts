import { cholesky, logDeterminant, solveRows } from '../../numerics/cholesky.js';
import { columnMeans, rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import { minimize, type Minimum, type Objective } from '../../numerics/minimize.js';
import { dot } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { DEGREES_OF_FREEDOM } from '../contract/schemas.js';
import { densityTerms, type FactorShocks } from './density.js';
import { fullTerms, loadCorrelationData, pairTerms, sumTerms, TERMS, type DailyTerms } from './likelihood.js';
import { asymmetryLoad } from './recursion.js';

/** `constant` holds a = b = 0. */
export type CorrelationLikelihood = 'full' | 'composite' | 'constant';

export interface CorrelationFit {
  a: number;
  b: number;
  /** 0 unless asymmetry was asked for. */
  g: number;
  degreesOfFreedom?: number;
  /** Of the standardised residuals under the full density, whichever likelihood was maximised. */
  logLikelihood: number;
  converged: boolean;
  evaluations: number;
}

export const COMPOSITE_PAIRS = 1000;
const MAX_PERSISTENCE = 0.9999;
const { lowest, highest } = DEGREES_OF_FREEDOM;

// The search runs over x = (−log(1 − p), log(m/p), log(ν − 2), δg/m), with news m = a + δg and persistence p = m + b.
// The symmetric model has only the first three, and `load`, which is δ, does not matter to it.
const LOWER = [1e-3, -14, Math.log(lowest - 2), 0];
const UPPER = [-Math.log(1 - MAX_PERSISTENCE), 0, Math.log(highest - 2), 1];
const pointAt = (a: number, b: number): number[] => [-Math.log(1 - a - b), Math.log(a / (a + b)), Math.log(6)];

function natural(
  x: ArrayLike<number>,
  student: boolean,
  load: number = 1,
): Pick<CorrelationFit, 'a' | 'b' | 'g' | 'degreesOfFreedom'> {
  const persistence = 1 - Math.exp(-x[0]);
  const news = persistence * Math.exp(x[1]);
  const share = x.length > 3 ? x[3] : 0;
  const tails = student && { degreesOfFreedom: 2 + Math.exp(x[2]) };
  return { a: news * (1 - share), b: persistence - news, g: (news * share) / load, ...tails };
}

/** The mean negative log-likelihood a day. */
function objectiveOf(
  terms: DailyTerms,
  days: number,
  dimension: number,
  student: boolean,
  load: number = 1,
): Objective {
  const scores = zeros(days, 4);
  return (x, gradient) => {
    const { a, b, g, degreesOfFreedom } = natural(x, student, load);
    const total = sumTerms(terms(a, b, g), dimension, degreesOfFreedom, scores);
    const [byA, byB, byNu, byG] = columnMeans(scores);
    const news = a + load * g;
    const byLogNews = a * byA + g * byG;
    gradient[0] = (-(1 - news - b) * (byLogNews + b * byB)) / (news + b);
    gradient[1] = news * byB - byLogNews;
    gradient[2] = -Math.exp(x[2]) * byNu;
    if (x.length > 3) gradient[3] = news * (byA - byG / load);
    return -total / days;
  };
}

/**
 * Stops within about 1e-4 of the best log-likelihood, which is a hundredth of a standard error. An asymmetric search
 * goes on from the best symmetric model, so it never ends below that.
 */
function search(
  objective: Objective,
  start: ArrayLike<number>,
  days: number,
  pairs: number,
  asymmetric: boolean = false,
): Minimum {
  const step = Math.min(8, 30 / Math.sqrt(pairs));
  const from = (point: ArrayLike<number>): Minimum => {
    const [lower, upper, scales] = [LOWER, UPPER, [step, step, 3, step]].map((list) => list.slice(0, point.length));
    return minimize(objective, point, { lower, upper, scales, gradientTolerance: 1e-3 / Math.sqrt(days) });
  };
  const symmetric = from(start);
  if (!asymmetric) return symmetric;
  const run = from([...symmetric.x, 0]);
  return { ...run, evaluations: symmetric.evaluations + run.evaluations };
}

/** The best of a coarse grid: with little dynamics the likelihood is flat, and may have several peaks. */
function bestOnGrid(objective: Objective): number[] {
  const gradient = new Float64Array(3);
  const grid = [
    pointAt(0.002, 0.995),
    pointAt(0.008, 0.98),
    pointAt(0.03, 0.95),
    pointAt(0.02, 0.85),
    pointAt(0.03, 0.3),
  ];
  const values = grid.map((point) => objective(Float64Array.from(point), gradient));
  return grid[values.indexOf(Math.min(...values.filter(Number.isFinite)))] ?? grid[1];
}

function constantTerms(residuals: Matrix, target: Matrix): Float64Array {
  const factor = cholesky(target);
  const white = solveRows(factor, residuals, 'lower');
  const logVolume = logDeterminant(factor);
  const terms = new Float64Array(TERMS * residuals.rows);
  for (let t = 0; t < residuals.rows; t++) {
    terms[TERMS * t] = logVolume;
    terms[TERMS * t + 1] = dot(rowView(white, t), rowView(white, t));
  }
  return terms;
}

/** With a and b settled, only ν is left to estimate. */
function fitTails(
  terms: Float64Array,
  { rows, cols }: Matrix,
  student: boolean,
): Omit<CorrelationFit, 'a' | 'b' | 'g'> {
  const run = search(
    objectiveOf(() => terms, rows, cols, student),
    pointAt(0.01, 0.9),
    rows,
    1,
  );
  const { degreesOfFreedom } = natural(run.x, student);
  return { degreesOfFreedom, logLikelihood: -rows * run.value, converged: run.converged, evaluations: 0 };
}

/**
 * A factor's shocks enter the density and ν under the composite likelihood, and leave a and b as they are. With N̄ as
 * `negativeTarget`, g is fitted too.
 */
export function fitCorrelation(
  residuals: Matrix,
  target: Matrix,
  likelihood: CorrelationLikelihood,
  student: boolean,
  { factor, negativeTarget }: { factor?: FactorShocks; negativeTarget?: Matrix },
): CorrelationFit {
  const { rows, cols } = residuals;
  const fitConstant = (): CorrelationFit => ({
    a: 0,
    b: 0,
    g: 0,
    ...fitTails(constantTerms(residuals, target), residuals, student),
  });
  if (likelihood === 'constant' || cols === 1) return fitConstant();
  const asymmetric = negativeTarget !== undefined;
  const load = asymmetric ? asymmetryLoad(residuals, target) : 1;
  const dynamic = withWorkspace((space): CorrelationFit => {
    const data = loadCorrelationData(space, residuals, target, negativeTarget);
    const { terms, pairs } = pairTerms(space, data, likelihood === 'full' ? Math.max(cols, 20) : COMPOSITE_PAIRS);
    const composite = objectiveOf(terms, rows, 2 * pairs, false, load);
    const start = bestOnGrid(composite);
    if (likelihood === 'full') {
      // With more assets the full likelihood's a falls further below that of pairs.
      start[1] -= Math.log(1 + cols / 10);
      const run = search(
        objectiveOf(fullTerms(space, data), rows, cols, student, load),
        start,
        rows,
        (cols * (cols - 1)) / 2,
        asymmetric,
      );
      return {
        ...natural(run.x, student, load),
        logLikelihood: -rows * run.value,
        converged: run.converged,
        evaluations: run.evaluations,
      };
    }
    const run = search(composite, start, rows, pairs, asymmetric);
    const { a, b, g } = natural(run.x, false, load);
    const tails = fitTails(densityTerms(space, data, factor)(a, b, g), residuals, student);
    return { ...tails, a, b, g, converged: run.converged && tails.converged, evaluations: run.evaluations };
  });
  if (likelihood === 'composite') return dynamic;
  // The full likelihood never ends below the constant correlation that it nests.
  const constant = fitConstant();
  return dynamic.logLikelihood > constant.logLikelihood ? dynamic : { ...constant, evaluations: dynamic.evaluations };
}
