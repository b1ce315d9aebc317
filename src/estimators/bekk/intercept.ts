// Three sets of coordinates for the intercept Ω, given the sample covariance S.
import { cholesky } from '../../numerics/cholesky.js';
import { fromEigensystem, symmetricEigen } from '../../numerics/eigen.js';
import { buildMatrix, combine, identity, scaled, transpose, zeros, type Matrix } from '../../numerics/matrix.js';
import { gram, multiply } from '../../numerics/product.js';
import { range } from '../../numerics/vector.js';
import type { Chart } from './coordinates.js';
import { carry, congruence, type Bekk, type Dynamics } from './filter.js';
import { addCarrySlopes } from './stationarity.js';

/** The likelihood often peaks at a singular Ω. This share of S keeps it positive definite. */
const FLOOR = 1e-9;
const SOFTNESS = 0.004;

export interface Roots {
  /** S^½ and S^−½, both symmetric. */
  root: Matrix;
  whitener: Matrix;
}

export function rootsOf(covariance: Matrix): Roots {
  const { values, vectors } = symmetricEigen(covariance);
  const power = (exponent: number): Matrix =>
    fromEigensystem({ values: values.map((value) => Math.max(value, 1e-16) ** exponent), vectors });
  return { root: power(0.5), whitener: power(-0.5) };
}

/** The Ω that makes S the long-run covariance. */
export function targetedIntercept(dynamics: Dynamics, target: Matrix): Matrix {
  return combine(1, target, -1, carry(dynamics, target));
}

/** Variance targeting leaves nothing to search. */
export function targetedChart(target: Matrix): Chart {
  return {
    coordinates: [],
    place(_, bekk) {
      bekk.intercept = targetedIntercept(bekk, target);
      return (slopes) => addCarrySlopes(bekk, slopes.intercept, target, -1, slopes);
    },
  };
}

/** √w for a w well above the softness, and positive for any w. */
function softRoot(w: number): number {
  const hypotenuse = Math.hypot(w, 2 * SOFTNESS);
  return Math.sqrt(w > 0 ? (w + hypotenuse) / 2 : (2 * SOFTNESS ** 2) / (hypotenuse - w));
}

/** The slopes of the chords of `softRoot` between eigenvalues, which differentiate a matrix function (Daleckii–Krein). */
function chordSlopes(values: Float64Array, roots: Float64Array): Matrix {
  const hypotenuses = values.map((w) => Math.hypot(w, 2 * SOFTNESS));
  return buildMatrix(
    values.length,
    values.length,
    (i, j) => (roots[i] ** 2 + roots[j] ** 2) / ((hypotenuses[i] + hypotenuses[j]) * (roots[i] + roots[j])),
  );
}

/**
 * Any Ω, as S^½·M·KK′·M·S^½ over a square K, where M is the soft root of the whitened targeted intercept.
 * A step in A or B then leaves the long-run covariance nearly where it was, which removes the likelihood's long ridge.
 */
export function freeChart(start: Bekk, target: Matrix): Chart {
  const size = target.cols;
  const { root, whitener } = rootsOf(target);
  const spectrum = (dynamics: Dynamics): { values: Float64Array; vectors: Matrix; roots: Float64Array } => {
    const { values, vectors } = symmetricEigen(congruence(whitener, targetedIntercept(dynamics, target)));
    return { values, vectors, roots: values.map(softRoot) };
  };
  const first = spectrum(start);
  const whitened = symmetricEigen(congruence(whitener, start.intercept));
  const startingFactor = multiply(
    fromEigensystem({ values: first.roots.map((value) => 1 / value), vectors: first.vectors }),
    fromEigensystem({ ...whitened, values: whitened.values.map((value) => Math.sqrt(Math.max(value, FLOOR))) }),
  );
  return {
    coordinates: Array.from(startingFactor.data, (value) => ({ start: value, scale: 3 })),
    place(x, bekk) {
      const { values, vectors, roots } = spectrum(bekk);
      const k = { rows: size, cols: size, data: x };
      const outer = multiply(root, fromEigensystem({ values: roots, vectors }));
      const factor = multiply(outer, k);
      bekk.intercept = combine(1, gram(transpose(factor)), FLOOR, target);
      return (slopes, gradient) => {
        const byFactor = scaled(multiply(slopes.intercept, factor), 2);
        gradient.set(multiply(outer, byFactor, { a: true }).data);
        const byRoot = multiply(multiply(root, byFactor), k, { b: true });
        const rotated = congruence(vectors, combine(0.5, byRoot, 0.5, transpose(byRoot)));
        chordSlopes(values, roots).data.forEach((slope, entry) => (rotated.data[entry] *= slope));
        addCarrySlopes(bekk, congruence(multiply(whitener, vectors, { b: true }), rotated), target, -1, slopes);
      };
    },
  };
}

/** The entries of a lower-triangular C, so that a penalty can make them zero. */
export function triangularChart(start: Bekk): Chart {
  const size = start.intercept.cols;
  const first = start.factor ?? cholesky(start.intercept);
  const places = range(size * size).filter((k) => k % size <= Math.floor(k / size));
  const scale = Math.sqrt(1 - Math.min(0.99, start.b.data.reduce((total, value) => total + value ** 2, 0) / size));
  return {
    coordinates: places.map((k) => ({ start: first.data[k], scale, penalized: k % (size + 1) !== 0 })),
    place(x, bekk) {
      const factor = zeros(size);
      places.forEach((k, place) => (factor.data[k] = x[place]));
      bekk.factor = factor;
      bekk.intercept = combine(1, gram(transpose(factor)), FLOOR, identity(size));
      return (slopes, gradient) => {
        const { data } = multiply(slopes.intercept, factor);
        places.forEach((k, place) => (gradient[place] = 2 * data[k]));
      };
    },
  };
}
