import { CovariaError, listNames } from '../core/errors.js';
import { tryCholesky } from '../numerics/cholesky.js';
import { diagonal, zeros, type Matrix } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import { blameColumns } from './dependence.js';

export interface CheckedCovariance {
  covariance: Matrix;
  /** Its lower Cholesky factor. */
  factor: Matrix;
}

/** The one exit for every covariance: finite, symmetric and positive definite, or an error that names the assets. */
export function checkCovariance(raw: Matrix, assets: readonly string[]): CheckedCovariance {
  const size = assets.length;
  const refuse = (fault: string, columns: number[]): never => {
    const names = columns.map((i) => assets[i]);
    const advice = 'Leave them out, or try a shrinkage model such as ledoit-wolf.';
    throw new CovariaError('invalid-covariance', `The covariance is ${fault} for ${listNames(names)}. ${advice}`, {
      assets: names,
    });
  };
  const variances = diagonal(raw);
  const unusable = range(size).filter((i) => !(variances[i] > 0 && variances[i] < Infinity));
  if (unusable.length > 0) refuse('not positive and finite', unusable);
  const deviations = variances.map(Math.sqrt);
  const covariance = zeros(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const lower = raw.data[i * size + j];
      const gap = Math.abs(lower - raw.data[j * size + i]);
      if (!(gap <= 1e-8 * deviations[i] * deviations[j])) refuse('not finite and symmetric', [j, i]);
      covariance.data[i * size + j] = covariance.data[j * size + i] = lower;
    }
  }
  const factor = tryCholesky(covariance);
  if (typeof factor === 'number') return refuse('singular', blameColumns(covariance, factor));
  // A pivot this small is rounding error, whatever its sign.
  const lost = range(size).find((i) => factor.data[i * size + i] < 1e-7 * deviations[i]);
  if (lost !== undefined) refuse('singular', blameColumns(covariance, lost));
  return { covariance, factor };
}
