// The negative log-likelihood and its whole gradient, by one forward and one backward (adjoint) pass.
import { LOG_TWO_PI, studentLogConstant, studentLogConstantSlope } from '../../numerics/distributions.js';
import { buildMatrix, diagonal, diagonalMatrix, multiplyVector, type Matrix } from '../../numerics/matrix.js';
import { sum } from '../../numerics/vector.js';
import { kernels, type Workspace } from '../../numerics/workspace.js';
import type { Bekk, Slopes } from './filter.js';
import { paddedSize, readPadded, writePadded } from './padding.js';

export interface Evaluation {
  /** Summed over the rows, with all constants. NaN if a covariance is not positive definite. */
  loss: number;
  /** Each row's part of it, valid until the next evaluation. */
  losses: Float64Array;
  slopes: Slopes;
}

/** `wanted` lists the only entries of B whose slopes are needed, which saves a dense product a row. */
export type Likelihood = (bekk: Bekk, wanted?: readonly number[]) => Evaluation;

const HISTORY_BYTES = 24 * 2 ** 20;

/** The backward pass needs every Hₜ. Long panels keep one a stretch and compute the rest again, so memory grows as √T. */
export function stretchLength(rows: number, assets: number): number {
  return Math.min(rows, Math.ceil(Math.max(Math.sqrt(rows), HISTORY_BYTES / (8 * paddedSize(assets) ** 2))));
}

/** Fills `losses` from each row's log|H| and x′H⁻¹x, and returns the slope of their sum by ν. */
function writeLosses(terms: Float64Array, size: number, nu: number | undefined, losses: Float64Array): number {
  if (nu === undefined) {
    for (let t = 0; t < losses.length; t++) losses[t] = 0.5 * (size * LOG_TWO_PI + terms[2 * t] + terms[2 * t + 1]);
    return 0;
  }
  const constant = studentLogConstant(size, nu);
  let slope = -losses.length * studentLogConstantSlope(size, nu);
  for (let t = 0; t < losses.length; t++) {
    const ratio = terms[2 * t + 1] / (nu - 2);
    const tail = Math.log1p(ratio);
    losses[t] = 0.5 * (terms[2 * t] + (nu + size) * tail) - constant;
    slope += 0.5 * (tail - ((nu + size) * ratio) / ((nu - 2) * (1 + ratio)));
  }
  return slope;
}

/** One form of the recursion. Days are counted from the panel's first row. */
interface Passes {
  prepare(bekk: Bekk, wanted?: readonly number[]): void;
  advance(from: number, days: number): void;
  adjoint(from: number, days: number, nu: number): void;
  slopes(bekk: Bekk): { a: Matrix; b: Matrix };
}

interface Buffers {
  rows: number;
  n: number;
  ld: number;
  x: Float64Array;
  omega: number;
  history: number;
  sums: number;
  /** The running sums by A and by B, within `sums`. */
  byA: Float64Array;
  byB: Float64Array;
  terms: number;
}

function diagonalPasses(space: Workspace, { n, ld, x, omega, history, sums, byA, byB, terms }: Buffers): Passes {
  const [alpha, beta] = [space.zeros(ld * ld), space.zeros(ld * ld)];
  const scratch = space.zeros(kernels.bekkAdjointDiagonalScratch(ld)).byteOffset;
  const outer = ({ data }: Matrix): Matrix => buildMatrix(n, n, (i, j) => data[i * n + i] * data[j * n + j]);
  const slope = (by: Float64Array, m: Matrix): Matrix =>
    diagonalMatrix(multiplyVector(readPadded(by, n, 1, true), diagonal(m)));
  const rowAt = (t: number): number => x.byteOffset + 8 * t * ld;
  return {
    prepare({ a, b }) {
      writePadded(outer(a), alpha);
      writePadded(outer(b), beta);
    },
    advance: (from, days) =>
      kernels.bekkAdvanceDiagonal(rowAt(from), days, n, ld, omega, alpha.byteOffset, beta.byteOffset, history),
    adjoint: (from, days, nu) =>
      kernels.bekkAdjointDiagonal(
        rowAt(from),
        days,
        n,
        ld,
        beta.byteOffset,
        nu,
        history,
        sums,
        scratch,
        terms + 16 * from,
      ),
    slopes: ({ a, b }) => ({ a: slope(byA, a), b: slope(byB, b) }),
  };
}

function generalPasses(space: Workspace, { rows, n, ld, x, omega, history, sums, byA, byB, terms }: Buffers): Passes {
  const [a, b, u, pulls] = [ld, ld, rows, rows].map((count) => space.zeros(count * ld));
  const forward = space.zeros(kernels.bekkAdvanceScratch(ld)).byteOffset;
  const backward = space.zeros(kernels.bekkAdjointScratch(ld)).byteOffset;
  const rowOf = (values: Float64Array, t: number): number => values.byteOffset + 8 * t * ld;
  const pairs = space.integers(2 * n * n);
  let pairCount = -1;
  return {
    prepare(bekk, wanted) {
      pairCount = wanted?.length ?? -1;
      wanted?.forEach((entry, k) => pairs.set([Math.floor(entry / n), entry % n], 2 * k));
      writePadded(bekk.a, a);
      writePadded(bekk.b, b);
      kernels.addProduct(rows, n, n, 1, x.byteOffset, ld, 1, a.byteOffset, 1, ld, u.fill(0).byteOffset, ld, false);
    },
    advance: (from, days) => kernels.bekkAdvance(rowOf(u, from), days, n, ld, omega, b.byteOffset, history, forward),
    adjoint: (from, days, nu) =>
      kernels.bekkAdjoint(
        rowOf(x, from),
        rowOf(u, from),
        days,
        n,
        ld,
        b.byteOffset,
        nu,
        pairs.byteOffset,
        pairCount,
        history,
        sums,
        rowOf(pulls, from),
        backward,
        terms + 16 * from,
      ),
    slopes() {
      kernels.addProduct(n, n, rows, 1, pulls.byteOffset, 1, ld, x.byteOffset, ld, 1, byA.byteOffset, ld, false);
      return { a: readPadded(byA, n, 1, false), b: readPadded(byB, n, 1, false) };
    },
  };
}

/** With `diagonalOnly`, the other entries of A and B are taken as zero, and so are their slopes. */
export function bekkLikelihood(
  space: Workspace,
  returns: Matrix,
  first: Matrix,
  diagonalOnly: boolean,
  stretch: number = stretchLength(returns.rows, returns.cols),
): Likelihood {
  const { rows, cols: n } = returns;
  const ld = paddedSize(n);
  const size = ld * ld;
  const stretches = Math.ceil(rows / stretch);
  const x = writePadded(returns, space.zeros(rows * ld));
  const [omega, sums, history] = [1, kernels.BEKK_SUMS.value, stretch + 1].map((count) => space.zeros(count * size));
  const [byIntercept, byA, byB] = [kernels.BEKK_BY_INTERCEPT, kernels.BEKK_BY_A, kernels.BEKK_BY_B].map(({ value }) =>
    sums.subarray(value * size),
  );
  const starts = writePadded(first, space.zeros(stretches * size));
  const terms = space.zeros(2 * rows);
  const losses = new Float64Array(rows);
  const buffers = {
    rows,
    n,
    ld,
    x,
    omega: omega.byteOffset,
    history: history.byteOffset,
    sums: sums.byteOffset,
    byA,
    byB,
    terms: terms.byteOffset,
  };
  const passes = (diagonalOnly ? diagonalPasses : generalPasses)(space, buffers);
  const advance = (k: number): number => {
    const days = Math.min(stretch, rows - k * stretch);
    history.set(starts.subarray(k * size, (k + 1) * size));
    passes.advance(k * stretch, days);
    return days;
  };
  return (bekk, wanted) => {
    writePadded(bekk.intercept, omega);
    passes.prepare(bekk, wanted);
    for (let k = 0; k < stretches - 1; k++) starts.set(history.subarray(advance(k) * size), (k + 1) * size);
    sums.fill(0);
    for (let k = stretches - 1; k >= 0; k--) passes.adjoint(k * stretch, advance(k), bekk.degreesOfFreedom ?? 0);
    const degreesOfFreedom = writeLosses(terms, n, bekk.degreesOfFreedom, losses);
    const intercept = readPadded(byIntercept, n, 0.5, true);
    return { loss: sum(losses), losses, slopes: { ...passes.slopes(bekk), intercept, degreesOfFreedom } };
  };
}
