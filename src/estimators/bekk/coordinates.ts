// The coordinates in which the search runs: each part of the parameters has its own, chosen to make the likelihood round.
import { inverse } from '../../numerics/cholesky.js';
import { buildMatrix, diagonal, diagonalMatrix, type Matrix } from '../../numerics/matrix.js';
import { clamp, range } from '../../numerics/vector.js';
import { DEGREES_OF_FREEDOM } from '../contract/schemas.js';
import type { Edge } from './edges.js';
import type { Bekk, Dynamics, Slopes } from './filter.js';

export interface Coordinate {
  start: number;
  /** About 1/√curvature of the loss per row. */
  scale: number;
  lower?: number;
  upper?: number;
  /** Its weight in the L1 penalty (default 0). */
  penalty?: number;
}

export interface Chart {
  coordinates: Coordinate[];
  /**
   * Writes its part of the parameters at x; it may read the parts of the charts before it. The function returned
   * writes the gradient by x, and adds to the slopes of any parts that it read.
   */
  place(x: Float64Array, bekk: Bekk): (slopes: Slopes, gradient: Float64Array) => void;
}

/**
 * Typical steps in each entry of A and B: 1/√(Fisher information), as if the model were diagonal. Entry (i, j) feeds
 * Hᵢₖ, which decays by bᵢbₖ: in A with the white noise aₖxⱼxₖ, and in B with Hⱼₖ, itself an AR(1) of decay bⱼbₖ.
 */
export function typicalSteps({ a, b }: Dynamics, target: Matrix): Dynamics {
  const size = a.cols;
  const shocks = diagonal(a).map((value) => Math.max(0.02, value ** 2));
  const decays = diagonal(b).map((value) => Math.min(0.995, Math.abs(value)));
  const precisions = diagonal(inverse(target));
  const steps = (information: (own: number, source: number, j: number) => number): Matrix =>
    buildMatrix(size, size, (i, j) => {
      let total = 0;
      for (let k = 0; k < size; k++) {
        const own = decays[i] * decays[k];
        const weight = (k === i ? 2 : 1) * shocks[k] * Math.sqrt(precisions[i] * precisions[k]);
        total += (weight * information(own, decays[j] * decays[k], j)) / (1 - own ** 2);
      }
      return Math.min(3, 1 / Math.sqrt(total));
    });
  return {
    a: steps(() => 2),
    b: steps((own, source, j) => (10 * shocks[j] * (1 + own * source)) / ((1 - source ** 2) * (1 - own * source))),
  };
}

const MARGIN = 0.004;

/**
 * Diagonal A and B as aᵢ = r sin φ and bᵢ = r cos φ, over (−log(1 + margin − r), φ): there the cap on r² is a box.
 * With `shared`, all assets have one r and φ.
 */
export function polarChart(start: Dynamics, target: Matrix, shared: boolean, cap: number): Chart {
  const size = start.a.cols;
  const { a: stepsA, b: stepsB } = typicalSteps(start, target);
  const share = shared ? 1 / Math.sqrt(size) : 2;
  const depth = (radius: number): number => -Math.log(1 + MARGIN - radius);
  const [ownA, ownB] = [diagonal(start.a), diagonal(start.b)];
  return {
    coordinates: range(shared ? 1 : size).flatMap((i) => {
      const radius = Math.min(Math.sqrt(cap), Math.hypot(ownA[i], ownB[i]));
      const scale = share * Math.min(10, stepsB.data[i * size + i] / (1 + MARGIN - radius));
      return [
        { start: depth(radius), scale, lower: depth(0), upper: depth(Math.sqrt(cap)) },
        { start: Math.atan2(ownA[i], ownB[i]), scale: share * stepsA.data[i * size + i] },
      ];
    }),
    place(x, bekk) {
      const places = range(size).map((i) => (shared ? 0 : 2 * i));
      const gaps = places.map((k) => Math.exp(-x[k]));
      const entries = (wave: (angle: number) => number): Matrix =>
        diagonalMatrix(places.map((k, i) => (1 + MARGIN - gaps[i]) * wave(x[k + 1])));
      bekk.a = entries(Math.sin);
      bekk.b = entries(Math.cos);
      return ({ a, b }, gradient) => {
        gradient.fill(0);
        places.forEach((k, i) => {
          const own = i * size + i;
          gradient[k] += gaps[i] * (a.data[own] * Math.sin(x[k + 1]) + b.data[own] * Math.cos(x[k + 1]));
          gradient[k + 1] += a.data[own] * bekk.b.data[own] - b.data[own] * bekk.a.data[own];
        });
      };
    },
  };
}

/** These entries, added to the diagonals of a chart before it. */
export function edgeChart(start: Dynamics, target: Matrix, edges: readonly Edge[]): Chart {
  const steps = typicalSteps(start, target);
  const places = edges.map(({ matrix, to, from }) => ({ matrix, k: to * target.cols + from }));
  return {
    coordinates: places.map(({ matrix, k }) => ({ start: start[matrix].data[k], scale: steps[matrix].data[k] })),
    place(x, bekk) {
      places.forEach(({ matrix, k }, place) => (bekk[matrix].data[k] = x[place]));
      return (slopes, gradient) => places.forEach(({ matrix, k }, place) => (gradient[place] = slopes[matrix].data[k]));
    },
  };
}

/** Every entry of A, then of B. The penalty is on the entries for assets multiplied by `units`. */
export function entryChart(start: Dynamics, target: Matrix, units?: Float64Array): Chart {
  const size = start.a.cols;
  const { a: stepsA, b: stepsB } = typicalSteps(start, target);
  const penaltyOf = (i: number, j: number): number => (i === j ? 0 : units ? units[i] / units[j] : 1);
  const entries = ({ data }: Matrix, steps: Matrix): Coordinate[] =>
    Array.from(data, (value, k) => ({
      start: value,
      scale: steps.data[k],
      penalty: penaltyOf(Math.floor(k / size), k % size),
    }));
  return {
    coordinates: [...entries(start.a, stepsA), ...entries(start.b, stepsB)],
    place(x, bekk) {
      bekk.a = buildMatrix(size, size, (i, j) => x[i * size + j]);
      bekk.b = buildMatrix(size, size, (i, j) => x[(size + i) * size + j]);
      return ({ a, b }, gradient) => {
        gradient.set(a.data);
        gradient.set(b.data, size * size);
      };
    },
  };
}

/** log(ν − 2) */
export function tailChart(start: number): Chart {
  const [lower, upper] = [DEGREES_OF_FREEDOM.lowest, DEGREES_OF_FREEDOM.highest].map((nu) => Math.log(nu - 2));
  return {
    coordinates: [{ start: clamp(Math.log(start - 2), lower, upper), scale: 3, lower, upper }],
    place(x, bekk) {
      bekk.degreesOfFreedom = 2 + Math.exp(x[0]);
      return (slopes, gradient) => gradient.fill(slopes.degreesOfFreedom * Math.exp(x[0]));
    },
  };
}

/** Several charts, end to end. */
export function joinCharts(charts: Chart[]): Chart {
  const ends = [0];
  for (const { coordinates } of charts) ends.push(ends[ends.length - 1] + coordinates.length);
  return {
    coordinates: charts.flatMap(({ coordinates }) => coordinates),
    place(x, bekk) {
      const pulls = charts.map((chart, k) => chart.place(x.subarray(ends[k], ends[k + 1]), bekk));
      return (slopes, gradient) => {
        for (let k = charts.length - 1; k >= 0; k--) pulls[k](slopes, gradient.subarray(ends[k], ends[k + 1]));
      };
    },
  };
}
