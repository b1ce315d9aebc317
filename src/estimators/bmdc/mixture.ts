// Forecasts of pooled filters: a mixture over all their particles, each with its parameters held where they stand.
import { cholesky } from '../../numerics/cholesky.js';
import { rowView, scaleBothSides, zeros, type Matrix } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { logSumExp, range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import type { Prediction } from '../contract/estimator.js';
import { ellipticalPredictive, rescalePredictive, type Component, type Predictive } from '../contract/predictive.js';
import { layoutOf, NU, packedAt, unpackSymmetric, type Cloud, type Prior } from './cloud.js';
import { evaluator } from './particles.js';

export interface BmdcState {
  prior: Prior;
  /** The filters see each row divided by these. */
  units: Float64Array;
  clouds: Cloud[];
  /** The latest row, as the filters saw it. */
  last: Float64Array | null;
}

/** Every particle with H moved on to the next row, and its weight in the pool. */
function lookAhead({ clouds, units, last }: BmdcState): { particles: Matrix; weights: Float64Array } {
  const { rows: count, cols: width } = clouds[0].particles;
  const weights = new Float64Array(clouds.length * count);
  return withWorkspace((space) => {
    const data = space.zeros(weights.length * width);
    clouds.forEach(({ particles, logWeights }, f) => {
      data.set(particles.data, f * count * width);
      const logTotal = logSumExp(logWeights);
      for (let k = 0; k < count; k++) weights[f * count + k] = Math.exp(logWeights[k] - logTotal) / clouds.length;
    });
    evaluator(space, units.length)(data, last, null, true);
    return { particles: { rows: weights.length, cols: width, data: data.slice() }, weights };
  });
}

/** H ← CC′ + (aa′ + bb′)∘H for every particle. The first call also replaces C by CC′. */
function expectNext({ rows, cols, data }: Matrix, size: number, squareFactor: boolean): void {
  const { a, b, c, h } = layoutOf(size);
  for (let start = 0; start < rows * cols; start += cols)
    // Backwards, since an entry of CC′ needs only the entries of C up to its own place.
    for (let i = size - 1; i >= 0; i--)
      for (let j = i; j >= 0; j--) {
        const [rowI, rowJ] = [start + c + packedAt(i, 0), start + c + packedAt(j, 0)];
        if (squareFactor) {
          let total = 0;
          for (let k = 0; k <= j; k++) total += data[rowI + k] * data[rowJ + k];
          data[rowI + j] = total;
        }
        const decay = data[start + a + i] * data[start + a + j] + data[start + b + i] * data[start + b + j];
        data[rowI + j + h - c] = data[rowI + j] + decay * data[rowI + j + h - c];
      }
}

export function* forecastMixture(state: BmdcState): Iterable<Prediction> {
  const size = state.units.length;
  const { h, entries, width } = layoutOf(size);
  const { particles, weights } = lookAhead(state);
  const { data } = particles;
  for (let step = 0; ; step++) {
    const average = new Float64Array(entries);
    for (let k = 0; k < weights.length; k++)
      for (let e = 0; e < entries; e++) average[e] += weights[k] * data[k * width + h + e];
    yield { covariance: scaleBothSides(unpackSymmetric(average, size), state.units) };
    expectNext(particles, size, step === 0);
  }
}

export function* drawMixture(state: BmdcState, random: Random): Iterable<Matrix> {
  const { units } = state;
  const { particles, weights } = lookAhead(state);
  for (;;) {
    const particle = rowView(particles, random.categorical(weights));
    yield scaleBothSides(unpackSymmetric(particle.subarray(layoutOf(units.length).h), units.length), units);
  }
}

function logDensityOf({ particles, logWeights }: Cloud, last: Float64Array | null, row: Float64Array): number {
  return withWorkspace((space) => {
    const densities = space.zeros(particles.rows);
    evaluator(space, row.length)(space.copy(particles.data), last, row, false, densities);
    for (let k = 0; k < densities.length; k++) densities[k] += logWeights[k];
    return logSumExp(densities) - logSumExp(logWeights);
  });
}

export function predictiveMixture(state: BmdcState): Predictive {
  const { clouds, units, last } = state;
  const size = units.length;
  const { h } = layoutOf(size);
  const origin = zeros(1, size).data;
  let ahead: ReturnType<typeof lookAhead> | undefined;
  const inner: Predictive = {
    logDensity: (row) => logSumExp(clouds.map((cloud) => logDensityOf(cloud, last, row))) - Math.log(clouds.length),
    sample(random) {
      ahead ??= lookAhead(state);
      const particle = rowView(ahead.particles, random.categorical(ahead.weights));
      const factor = cholesky(unpackSymmetric(particle.subarray(h), size));
      return ellipticalPredictive(origin, factor, particle[NU] || undefined).sample(random);
    },
    project(positions) {
      const { particles, weights } = (ahead ??= lookAhead(state));
      return range(weights.length).map((k): Component => {
        const particle = rowView(particles, k);
        let variance = 0;
        for (let i = 0; i < size; i++)
          for (let j = 0; j <= i; j++)
            variance += (i === j ? 1 : 2) * positions[i] * positions[j] * particle[h + packedAt(i, j)];
        return {
          weight: weights[k],
          mean: 0,
          deviation: Math.sqrt(Math.max(0, variance)),
          degreesOfFreedom: particle[NU] || undefined,
        };
      });
    },
  };
  return rescalePredictive(inner, origin, units);
}
