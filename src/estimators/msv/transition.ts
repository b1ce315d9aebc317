// Step 2 of Poignard and Asai (2022): Φ of the VARMA form xₜ = Φxₜ₋₁ + uₜ + Ξuₜ₋₁, from the fitted values x̂ = x − û of
// step 1.
import { EigenvalueDecomposition, Matrix as Dense } from 'ml-matrix';
import { listNames } from '../../core/errors.js';
import { cholesky, solveRows } from '../../numerics/cholesky.js';
import { buildMatrix, column, scaled, sliceRows, submatrix, toRows, type Matrix } from '../../numerics/matrix.js';
import { gram, multiply } from '../../numerics/product.js';
import { clamp, dot, range, sum } from '../../numerics/vector.js';
import type { Repair } from './repairs.js';

const MAX_PERSISTENCE = 0.998;
/** The instrument must fade faster than the state: its ρ is the cube of a first estimate of φ, within these limits. */
const DECAY = { fastest: 0.5, slowest: 0.9 };

/** One asset's estimate is `moved` / `held`; `variance` is that of moved − φ·held. */
interface Moment {
  moved: number;
  held: number;
  variance: (phi: number) => number;
}

/**
 * Regresses xₜ₊₁ on xₜ with the instrument zₜ = Σₕ hρʰ x̂ₜ₋ₕ, h ≥ 1. Step 1's forecasts know nothing of the noise in
 * xₜ, and their scale, which the penalty shrinks, cancels.
 */
function instrumentedMoment(x: Float64Array, forecasts: Float64Array, decay: number): Moment {
  const count = x.length - 1;
  const z = new Float64Array(count + 1);
  for (let t = 0, once = 0; t < count; t++) {
    once = decay * once + forecasts[t];
    z[t + 1] = decay * (z[t] + once);
  }
  const head = z.subarray(0, count);
  // As in Yule–Walker, `held` keeps the last row: otherwise a sample that ends in a crisis would look explosive.
  const [held, moved, squares] = [dot(z, x), dot(head, x.subarray(1)), dot(head, head)];
  const total = dot(x, x) / x.length;
  // The state's variance is at least the part of x that z explains.
  const state = Math.min(total, (held * held) / (squares * count));
  const variance = (phi: number): number => {
    const changes = head.map((value, t) => value - phi * z[t + 1]);
    return (total - state) * dot(changes, changes) + state * (1 - phi * phi) * squares;
  };
  return { moved, held, variance };
}

/** Each asset's φ, drawn towards their common value by as much as sampling error explains their spread. */
function poolEstimates(moments: readonly Moment[]): number[] {
  const usable = moments.filter(({ held }) => held > 0);
  if (usable.length === 0) return moments.map(() => 0);
  const estimates = usable.map(({ moved, held }) => moved / held);
  const average = (weights: number[]): number => sum(weights.map((weight, i) => weight * estimates[i])) / sum(weights);
  const precisionsAt = (phi: number): number[] =>
    usable.map(({ held, variance }) => held ** 2 / variance(clamp(phi, 0, MAX_PERSISTENCE)));
  const precisions = precisionsAt(average(precisionsAt(1)));
  const common = average(precisions);
  // DerSimonian and Laird's moment estimate of the variance between assets.
  const excess = sum(precisions.map((weight, i) => weight * (estimates[i] - common) ** 2)) - (usable.length - 1);
  const between =
    usable.length > 1 && excess > 0
      ? excess / (sum(precisions) - sum(precisions.map((weight) => weight ** 2)) / sum(precisions))
      : 0;
  return moments.map((moment) => {
    const i = usable.indexOf(moment);
    return i < 0 ? common : common + (estimates[i] - common) * (1 - 1 / (1 + between * precisions[i]));
  });
}

/** The diagonal of a diagonal Φ. `fitted` covers the last rows of `series`. */
export function diagonalTransition(
  series: Matrix,
  fitted: Matrix,
  names: readonly string[],
  repairs: Repair[],
): Float64Array {
  const first = series.rows - fitted.rows;
  const columns = range(series.cols).map((j) => ({ x: column(series, j), forecasts: column(fitted, j) }));
  const isEmpty = columns.map(({ forecasts }) => forecasts.every((value) => value === 0));
  const estimate = (decays: number[]): number[] =>
    poolEstimates(
      columns.map(({ x, forecasts }, j) =>
        instrumentedMoment(x.subarray(first), isEmpty[j] ? x.subarray(first - 1) : forecasts, decays[j]),
      ),
    );
  const rough = estimate(columns.map(() => DECAY.fastest));
  const each = estimate(rough.map((phi) => clamp(phi ** 3, DECAY.fastest, DECAY.slowest)));
  const note = (code: Repair['code'], assets: string[], text: (list: string) => string): void => {
    if (assets.length > 0) repairs.push({ code, message: text(listNames(assets)), assets });
  };
  note(
    'empty-equations',
    names.filter((_, j) => isEmpty[j]),
    (list) => `Step 1 kept no coefficient for ${list}, so their own last value stands in for its forecast.`,
  );
  note(
    'transition-stabilised',
    names.filter((_, j) => !(each[j] >= 0 && each[j] <= MAX_PERSISTENCE)),
    (list) => `The persistence of ${list} was moved into [0, ${MAX_PERSISTENCE}].`,
  );
  return Float64Array.from(each, (phi) => clamp(phi, 0, MAX_PERSISTENCE));
}

export function spectralRadius(matrix: Matrix): number {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(new Dense(toRows(matrix)));
  return Math.max(...realEigenvalues.map((real, k) => Math.hypot(real, imaginaryEigenvalues[k])));
}

/** As printed: least squares of xₜ on xₜ₋₁ and ûₜ₋₁. If that Φ is explosive it is scaled down. */
export function fullTransition(series: Matrix, fitted: Matrix, repairs: Repair[]): Matrix {
  const { rows, cols, data } = sliceRows(series, series.rows - fitted.rows, series.rows);
  // x̂ and û span what x and û do, with Φ as the coefficient of x̂; and an empty equation leaves a plain zero column.
  const design = buildMatrix(rows - 1, 2 * cols, (t, j) =>
    j < cols ? fitted.data[t * cols + j] : data[t * cols + j - cols] - fitted.data[t * cols + j - cols],
  );
  const normal = gram(design);
  const ridge = 1e-10 * rows;
  for (let j = 0; j < normal.cols; j++) normal.data[j * (normal.cols + 1)] += ridge;
  const factor = cholesky(normal);
  if (range(normal.cols).some((j) => factor.data[j * (normal.cols + 1)] ** 2 < 1e4 * ridge))
    repairs.push({
      code: 'transition-ridge',
      message: 'Step 1 is too sparse to identify all of Φ, so a small ridge chose among the solutions.',
    });
  const cross = multiply(sliceRows({ rows, cols, data }, 1, rows), design, { a: true });
  const phi = submatrix(solveRows(factor, cross, 'both'), range(cols), range(cols));
  const radius = spectralRadius(phi);
  if (radius <= MAX_PERSISTENCE) return phi;
  repairs.push({
    code: 'transition-stabilised',
    message: `Φ had a spectral radius of ${radius.toPrecision(4)}, and was scaled to ${MAX_PERSISTENCE}.`,
  });
  return scaled(phi, MAX_PERSISTENCE / radius);
}
