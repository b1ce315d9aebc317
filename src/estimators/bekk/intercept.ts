// Three sets of coordinates for the intercept Ω, given the sample covariance S.
import { cholesky } from '../../numerics/cholesky.js';
import { fromEigensystem, symmetricEigen } from '../../numerics/eigen.js';
import {
  buildMatrix,
  combine,
  diagonal,
  identity,
  multiplyVector,
  transpose,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { gram, multiply } from '../../numerics/product.js';
import { range } from '../../numerics/vector.js';
import type { Chart } from './coordinates.js';
import { carry, symmetricCongruence, type Bekk, type Dynamics } from './filter.js';
import { addCarrySlopes } from './stationarity.js';

/** The likelihood often peaks at a singular Ω. This share of S keeps it positive definite. */
const FLOOR = 1e-9;
const SOFTNESS = 0.4;
/** Keeps 1 − bᵢbⱼ from zero where it only scales the coordinates. */
const DAMPING = 0.995;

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

const lowerPlaces = (size: number): number[] => range(size * size).filter((k) => k % size <= Math.floor(k / size));

/** |w| with its corner rounded into a parabola: √(w² + softness²) − softness. */
const fold = (w: number): number => (w * w) / (Math.hypot(w, SOFTNESS) + SOFTNESS);

const entrywise = (x: Matrix, y: Matrix): Matrix => ({ ...x, data: x.data.map((value, k) => value * y.data[k]) });

/** About 1 − bᵢbⱼ: to raise Hᵢⱼ by one for good, Ωᵢⱼ must rise by this. */
const decayOf = ({ b: { cols, data } }: Dynamics): Matrix =>
  buildMatrix(cols, cols, (i, j) => 1 - DAMPING * data[i * cols + i] * data[j * cols + j]);

/**
 * Any Ω, as P·fold(P⁻¹(W + K∘S^½ZS^½)P′⁻¹)·P′ over a symmetric Z, where W is the targeted intercept, K is `decayOf`,
 * P = diag(√(1 − b²))·S^½, and `fold` acts on eigenvalues. Z then sets the level of H relative to S, so its entries have
 * about the same curvature. A step in A or B leaves that level where it was, which removes the likelihood's long ridge,
 * and a singular Ω is an ordinary point.
 */
export function freeChart(start: Bekk, target: Matrix): Chart {
  const size = target.cols;
  const { root, whitener } = rootsOf(target);
  const reach = diagonal(start.b).map((b) => Math.sqrt(Math.max(0.01, 1 - b * b)));
  const basis = buildMatrix(size, size, (i, j) => reach[i] * root.data[i * size + j]);
  const dual = buildMatrix(size, size, (i, j) => whitener.data[i * size + j] / reach[j]);
  const first = symmetricEigen(symmetricCongruence(dual, combine(1, start.intercept, -FLOOR, target)));
  const unfolded = first.values
    .map((value) => Math.max(value, FLOOR))
    .map((value) => Math.sqrt(value * (value + 2 * SOFTNESS)));
  const excess = combine(
    1,
    symmetricCongruence(basis, fromEigensystem({ ...first, values: unfolded })),
    -1,
    targetedIntercept(start, target),
  );
  const firstDecay = decayOf(start).data;
  const shift = symmetricCongruence(whitener, {
    ...excess,
    data: excess.data.map((value, k) => value / firstDecay[k]),
  });
  const places = lowerPlaces(size);
  const copies = places.map((k) => (k % (size + 1) === 0 ? 1 : 2));
  return {
    coordinates: places.map((k, place) => ({ start: shift.data[k], scale: 1.4 / Math.sqrt(copies[place]) })),
    place(x, bekk) {
      const z = zeros(size);
      places.forEach((k, place) => (z.data[(k % size) * size + Math.floor(k / size)] = z.data[k] = x[place]));
      const [level, decay] = [symmetricCongruence(root, z), decayOf(bekk)];
      const inner = symmetricCongruence(dual, combine(1, targetedIntercept(bekk, target), 1, entrywise(decay, level)));
      const { values, vectors } = symmetricEigen(inner);
      const axes = multiply(vectors, basis, { b: true });
      bekk.intercept = combine(1, fromEigensystem({ values: values.map(fold), vectors: axes }), FLOOR, target);
      return (slopes, gradient) => {
        // The slopes of the chords between eigenvalues differentiate a matrix function (the Daleckii–Krein formula).
        const lengths = values.map((w) => Math.hypot(w, SOFTNESS));
        const { data } = symmetricCongruence(axes, slopes.intercept);
        const rotated = buildMatrix(
          size,
          size,
          (i, j) => (data[i * size + j] * (values[i] + values[j])) / (lengths[i] + lengths[j]),
        );
        const byExcess = symmetricCongruence(transpose(multiply(vectors, dual)), rotated);
        const byZ = symmetricCongruence(root, entrywise(decay, byExcess));
        places.forEach((k, place) => (gradient[place] = copies[place] * byZ.data[k]));
        addCarrySlopes(bekk, byExcess, target, -1, slopes);
        multiplyVector(entrywise(level, byExcess), diagonal(bekk.b)).forEach(
          (slope, i) => (slopes.b.data[i * size + i] -= 2 * DAMPING * slope),
        );
      };
    },
  };
}

/** The entries of a lower-triangular C, so that a penalty can make them zero. It takes row i times `units[i]`. */
export function triangularChart(start: Bekk, units?: Float64Array): Chart {
  const size = start.intercept.cols;
  const first = start.factor ?? cholesky(start.intercept);
  const places = lowerPlaces(size);
  const scale = Math.sqrt(1 - Math.min(0.99, start.b.data.reduce((total, value) => total + value ** 2, 0) / size));
  return {
    coordinates: places.map((k) => ({
      start: first.data[k],
      scale,
      penalty: k % (size + 1) === 0 ? 0 : (units?.[Math.floor(k / size)] ?? 1),
    })),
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
