// The negative log-likelihood and its whole gradient, by one forward and one backward (adjoint) pass.
import { LOG_TWO_PI, studentLogConstant, studentLogConstantSlope } from '../../numerics/distributions.js';
import { diagonal, diagonalMatrix, multiplyVector, type Matrix } from '../../numerics/matrix.js';
import { range, sum } from '../../numerics/vector.js';
import { kernels, type Workspace } from '../../numerics/workspace.js';
import type { Bekk, Slopes } from './filter.js';
import { copyIndices, paddedSize, readPadded, writePadded } from './padding.js';

export interface Evaluation {
  /** Summed over the rows, with all constants. NaN if a covariance is not positive definite. */
  loss: number;
  /** Each row's part of it, valid until the next evaluation. */
  losses: Float64Array;
  slopes: Slopes;
}

/** `wanted` lists the only entries of B whose slopes are needed, which saves a dense product a row. */
export type Likelihood = (bekk: Bekk, wanted?: readonly number[]) => Evaluation;

const [TERMS, LOG_DETERMINANT, QUADRATIC_FORM] = [
  kernels.BEKK_TERMS,
  kernels.BEKK_LOG_DETERMINANT,
  kernels.BEKK_QUADRATIC_FORM,
].map(({ value }) => value);

/** With a sparse B it is faster to compute H again than to fetch it from beyond the processor's cache. */
const HISTORY_BYTES = { general: 24 * 2 ** 20, sparse: 2 * 2 ** 20 };

/** The backward pass needs every Hₜ. Long panels keep one a stretch and compute the rest again, so memory grows as √T. */
export function stretchLength(rows: number, assets: number, form: keyof typeof HISTORY_BYTES): number {
  return Math.min(rows, Math.ceil(Math.max(Math.sqrt(rows), HISTORY_BYTES[form] / (8 * paddedSize(assets) ** 2))));
}

/** Fills `losses` from each row's log|H| and x′H⁻¹x, and returns the slope of their sum by ν. */
function writeLosses(terms: Float64Array, size: number, nu: number | undefined, losses: Float64Array): number {
  const constant = nu ? studentLogConstant(size, nu) : -0.5 * size * LOG_TWO_PI;
  let slope = nu ? -losses.length * studentLogConstantSlope(size, nu) : 0;
  for (let t = 0; t < losses.length; t++) {
    let form = terms[TERMS * t + QUADRATIC_FORM];
    if (nu) {
      const ratio = form / (nu - 2);
      const tail = Math.log1p(ratio);
      form = (nu + size) * tail;
      slope += 0.5 * (tail - ((nu + size) * ratio) / ((nu - 2) * (1 + ratio)));
    }
    losses[t] = 0.5 * (terms[TERMS * t + LOG_DETERMINANT] + form) - constant;
  }
  return slope;
}

/** One form of the recursion, for a given B. Days are counted from the panel's first row. */
interface Passes {
  /** Returns the place in the history of the H that follows. Without `keep`, those before it may be lost. */
  advance(from: number, days: number, keep: boolean): number;
  adjoint(from: number, days: number, nu: number): void;
  slopeByB(): Matrix;
}

/** Addresses in the kernels' memory. */
interface Buffers {
  n: number;
  ld: number;
  omega: number;
  history: number;
  sums: number;
  /** The running sum by B, within `sums`. */
  byB: Float64Array;
  /** A day's row x, its shock u = Ax, the slope by u, and the terms of its density. */
  x(t: number): number;
  u(t: number): number;
  byShock(t: number): number;
  terms(t: number): number;
}

type Recursion = (b: Matrix, wanted?: readonly number[]) => Passes;

function sparseRecursion(space: Workspace, buffers: Buffers, entries: readonly number[]): Recursion {
  const { n, ld, omega, history, sums, byB, x, u, byShock, terms } = buffers;
  const edges = entries.filter((k) => k % (n + 1) !== 0);
  const count = edges.length;
  const [receivers, senders] = [edges.map((k) => Math.floor(k / n)), edges.map((k) => k % n)].map((values) =>
    copyIndices(space, values),
  );
  const [own, byDiagonal, weights, byEdge] = [ld, ld, count, count].map((length) => space.zeros(length));
  const scratch = space.zeros(kernels.bekkSparseScratch(ld, count)).byteOffset;
  const matrix = [own.byteOffset, receivers, senders, weights.byteOffset, count] as const;
  return (b) => {
    own.set(diagonal(b));
    edges.forEach((k, e) => (weights[e] = b.data[k]));
    const edgeSums = [byEdge.fill(0).byteOffset, byDiagonal.fill(0).byteOffset] as const;
    return {
      advance(from, days, keep) {
        kernels.bekkAdvanceSparse(u(from), days, n, ld, omega, ...matrix, keep, history, scratch);
        return keep ? days : 0;
      },
      adjoint: (from, days, nu) =>
        // prettier-ignore
        kernels.bekkAdjointSparse(
          x(from), u(from), days, n, ld, ...matrix, nu, history, sums, byShock(from), ...edgeSums, scratch, terms(from),
        ),
      slopeByB() {
        const byOwn = multiplyVector(readPadded(byB, n, 1, true), diagonal(b));
        const slope = diagonalMatrix(byOwn.map((value, i) => value + byDiagonal[i]));
        edges.forEach((k, e) => (slope.data[k] = byEdge[e]));
        return slope;
      },
    };
  };
}

function generalRecursion(space: Workspace, buffers: Buffers): Recursion {
  const { n, ld, omega, history, sums, byB, x, u, byShock, terms } = buffers;
  const padded = space.zeros(ld * ld);
  const forward = space.zeros(kernels.bekkAdvanceScratch(ld)).byteOffset;
  const backward = space.zeros(kernels.bekkAdjointScratch(ld)).byteOffset;
  const places = space.integers(n * n);
  return (matrix, wanted) => {
    const b = writePadded(matrix, padded).byteOffset;
    places.set(wanted ?? []);
    return {
      advance(from, days) {
        kernels.bekkAdvance(u(from), days, n, ld, omega, b, history, forward);
        return days;
      },
      adjoint: (from, days, nu) =>
        // prettier-ignore
        kernels.bekkAdjoint(
          x(from), u(from), days, n, ld, b, nu, places.byteOffset, wanted?.length ?? -1,
          history, sums, byShock(from), backward, terms(from),
        ),
      slopeByB: () => readPadded(byB, n, 1, false),
    };
  };
}

/**
 * With `entriesOfB`, places n·row + column, B is taken to be zero off its diagonal but for these, and so are its slopes.
 * That is far faster where they are few.
 */
export function bekkLikelihood(
  space: Workspace,
  returns: Matrix,
  first: Matrix,
  entriesOfB?: readonly number[],
  stretch: number = stretchLength(returns.rows, returns.cols, entriesOfB ? 'sparse' : 'general'),
): Likelihood {
  const { rows, cols: n } = returns;
  const ld = paddedSize(n);
  const size = ld * ld;
  const stretches = Math.ceil(rows / stretch);
  const [x, u, byShock] = range(3).map(() => space.zeros(rows * ld));
  writePadded(returns, x);
  const [omega, a, byA, sums, history] = [1, 1, 1, kernels.BEKK_SUMS.value, stretch + 1].map((count) =>
    space.zeros(count * size),
  );
  const [byIntercept, byB] = [kernels.BEKK_BY_INTERCEPT, kernels.BEKK_BY_B].map(({ value }) =>
    sums.subarray(value * size),
  );
  const starts = writePadded(first, space.zeros(stretches * size));
  const terms = space.zeros(TERMS * rows);
  const losses = new Float64Array(rows);
  const dayOf = (values: Float64Array, width: number) => (t: number) => values.byteOffset + 8 * width * t;
  const buffers = {
    n,
    ld,
    omega: omega.byteOffset,
    history: history.byteOffset,
    sums: sums.byteOffset,
    byB,
    x: dayOf(x, ld),
    u: dayOf(u, ld),
    byShock: dayOf(byShock, ld),
    terms: dayOf(terms, TERMS),
  };
  const recursion = entriesOfB ? sparseRecursion(space, buffers, entriesOfB) : generalRecursion(space, buffers);
  const daysOf = (k: number): number => Math.min(stretch, rows - k * stretch);
  return (bekk, wanted) => {
    writePadded(bekk.intercept, omega);
    writePadded(bekk.a, a);
    kernels.addProduct(rows, n, n, 1, x.byteOffset, ld, 1, a.byteOffset, 1, ld, u.fill(0).byteOffset, ld, false);
    const passes = recursion(bekk.b, wanted);
    const advance = (k: number, keep: boolean): Float64Array => {
      history.set(starts.subarray(k * size, (k + 1) * size));
      const last = passes.advance(k * stretch, daysOf(k), keep);
      return history.subarray(last * size, (last + 1) * size);
    };
    for (let k = 0; k < stretches - 1; k++) starts.set(advance(k, false), (k + 1) * size);
    sums.fill(0);
    for (let k = stretches - 1; k >= 0; k--) {
      advance(k, true);
      passes.adjoint(k * stretch, daysOf(k), bekk.degreesOfFreedom ?? 0);
    }
    kernels.addProduct(
      n,
      n,
      rows,
      1,
      byShock.byteOffset,
      1,
      ld,
      x.byteOffset,
      ld,
      1,
      byA.fill(0).byteOffset,
      ld,
      false,
    );
    const degreesOfFreedom = writeLosses(terms, n, bekk.degreesOfFreedom, losses);
    const intercept = readPadded(byIntercept, n, 0.5, true);
    const slopes = { a: readPadded(byA, n, 1, false), b: passes.slopeByB(), intercept, degreesOfFreedom };
    return { loss: sum(losses), losses, slopes };
  };
}
