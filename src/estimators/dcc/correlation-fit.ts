import { cholesky, logDeterminant, solveRows } from '../../numerics/cholesky.js';
import { columnMeans, rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import { minimize, type Minimum, type Objective } from '../../numerics/minimize.js';
import { dot } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { DEGREES_OF_FREEDOM } from '../schemas.js';
import { densityTerms, type FactorShocks } from './density.js';
import { fullTerms, loadCorrelationData, pairTerms, sumTerms, type DailyTerms } from './likelihood.js';

/** `constant` holds a = b = 0. */
export type CorrelationLikelihood = 'full' | 'composite' | 'constant';

export interface CorrelationFit {
  a: number;
  b: number;
  degreesOfFreedom?: number;
  /** Of the standardised residuals under the full density, whichever likelihood was maximised. */
  logLikelihood: number;
  converged: boolean;
  evaluations: number;
}

export const COMPOSITE_PAIRS = 1000;
const MAX_PERSISTENCE = 0.9999;
const { lowest, highest } = DEGREES_OF_FREEDOM;

// The search runs over x = (−log(1 − p), log(a/p), log(ν − 2)) with p = a + b.
const LOWER = [1e-3, -14, Math.log(lowest - 2)];
const UPPER = [-Math.log(1 - MAX_PERSISTENCE), 0, Math.log(highest - 2)];
const pointAt = (a: number, b: number): number[] => [-Math.log(1 - a - b), Math.log(a / (a + b)), Math.log(6)];

function natural(x: ArrayLike<number>, student: boolean): { a: number; b: number; degreesOfFreedom?: number } {
  const persistence = 1 - Math.exp(-x[0]);
  const a = persistence * Math.exp(x[1]);
  return { a, b: persistence - a, ...(student && { degreesOfFreedom: 2 + Math.exp(x[2]) }) };
}

/** The mean negative log-likelihood a day. */
function objectiveOf(terms: DailyTerms, days: number, dimension: number, student: boolean): Objective {
  const scores = zeros(days, 3);
  return (x, gradient) => {
    const { a, b, degreesOfFreedom } = natural(x, student);
    const total = sumTerms(terms(a, b), dimension, degreesOfFreedom, scores);
    const [byA, byB, byNu] = columnMeans(scores);
    gradient[0] = (-(1 - a - b) * (a * byA + b * byB)) / (a + b);
    gradient[1] = -a * (byA - byB);
    gradient[2] = -Math.exp(x[2]) * byNu;
    return -total / days;
  };
}

/** Stops within about 1e-4 of the best log-likelihood, which is a hundredth of a standard error. */
function search(objective: Objective, start: ArrayLike<number>, days: number, pairs: number): Minimum {
  const step = Math.min(8, 30 / Math.sqrt(pairs));
  const options = { lower: LOWER, upper: UPPER, scales: [step, step, 3], gradientTolerance: 1e-3 / Math.sqrt(days) };
  return minimize(objective, start, options);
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
  const terms = new Float64Array(6 * residuals.rows);
  for (let t = 0; t < residuals.rows; t++) {
    terms[6 * t] = logVolume;
    terms[6 * t + 1] = dot(rowView(white, t), rowView(white, t));
  }
  return terms;
}

/** With a and b settled, only ν is left to estimate. */
function fitTails(terms: Float64Array, { rows, cols }: Matrix, student: boolean): Omit<CorrelationFit, 'a' | 'b'> {
  const run = search(
    objectiveOf(() => terms, rows, cols, student),
    pointAt(0.01, 0.9),
    rows,
    1,
  );
  const { degreesOfFreedom } = natural(run.x, student);
  return { degreesOfFreedom, logLikelihood: -rows * run.value, converged: run.converged, evaluations: 0 };
}

/** A factor's shocks enter the density and ν under the composite likelihood, and leave a and b as they are. */
export function fitCorrelation(
  residuals: Matrix,
  target: Matrix,
  likelihood: CorrelationLikelihood,
  student: boolean,
  factor?: FactorShocks,
): CorrelationFit {
  const { rows, cols } = residuals;
  const fitConstant = (): CorrelationFit => ({
    a: 0,
    b: 0,
    ...fitTails(constantTerms(residuals, target), residuals, student),
  });
  if (likelihood === 'constant' || cols === 1) return fitConstant();
  const dynamic = withWorkspace((space): CorrelationFit => {
    const data = loadCorrelationData(space, residuals, target);
    const { terms, pairs } = pairTerms(space, data, likelihood === 'full' ? Math.max(cols, 20) : COMPOSITE_PAIRS);
    const composite = objectiveOf(terms, rows, 2 * pairs, false);
    const start = bestOnGrid(composite);
    if (likelihood === 'full') {
      // With more assets the full likelihood's a falls further below that of pairs.
      start[1] -= Math.log(1 + cols / 10);
      const run = search(
        objectiveOf(fullTerms(space, data), rows, cols, student),
        start,
        rows,
        (cols * (cols - 1)) / 2,
      );
      return {
        ...natural(run.x, student),
        logLikelihood: -rows * run.value,
        converged: run.converged,
        evaluations: run.evaluations,
      };
    }
    const run = search(composite, start, rows, pairs);
    const { a, b } = natural(run.x, false);
    const tails = fitTails(densityTerms(space, data, factor)(a, b), residuals, student);
    return { ...tails, a, b, converged: run.converged && tails.converged, evaluations: run.evaluations };
  });
  if (likelihood === 'composite') return dynamic;
  // The full likelihood never ends below the constant correlation that it nests.
  const constant = fitConstant();
  return dynamic.logLikelihood > constant.logLikelihood ? dynamic : { ...constant, evaluations: dynamic.evaluations };
}
