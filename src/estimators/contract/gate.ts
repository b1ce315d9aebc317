import { codedError, listNames } from '../../core/errors.js';
import { tryCholesky } from '../../numerics/cholesky.js';
import { DenseCovariance, FactorCovariance, type Covariance, type Factors } from '../../numerics/covariance.js';
import { diagonal, zeros, type Matrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { blameColumns } from './dependence.js';

export interface CheckedCovariance {
  covariance: Matrix;
  /** Its lower Cholesky factor. */
  factor: Matrix;
}

/** A share of an asset's deviation this small is rounding error, whatever its sign. */
const ROUNDING = 1e-7;

function refuse(fault: string, columns: number[], assets: readonly string[]): never {
  const names = columns.map((i) => assets[i]);
  const advice = 'Leave them out, or try a shrinkage model such as ledoit-wolf.';
  throw codedError('invalid-covariance', `The covariance is ${fault} for ${listNames(names)}. ${advice}`, {
    assets: names,
  });
}

function checkVariances(variances: Float64Array, assets: readonly string[]): void {
  const unusable = range(assets.length).filter((i) => !(variances[i] > 0 && variances[i] < Infinity));
  if (unusable.length > 0) refuse('not positive and finite', unusable, assets);
}

/** A matrix that is finite, symmetric and positive definite, or an error that names the assets. */
export function checkCovariance(raw: Matrix, assets: readonly string[]): CheckedCovariance {
  const size = assets.length;
  const variances = diagonal(raw);
  checkVariances(variances, assets);
  const deviations = variances.map(Math.sqrt);
  const covariance = zeros(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const lower = raw.data[i * size + j];
      const gap = Math.abs(lower - raw.data[j * size + i]);
      if (!(gap <= 1e-8 * deviations[i] * deviations[j])) refuse('not finite and symmetric', [j, i], assets);
      covariance.data[i * size + j] = covariance.data[j * size + i] = lower;
    }
  }
  const factor = tryCholesky(covariance);
  if (typeof factor === 'number') return refuse('singular', blameColumns(covariance, factor), assets);
  const lost = range(size).find((i) => factor.data[i * size + i] < ROUNDING * deviations[i]);
  if (lost !== undefined) refuse('singular', blameColumns(covariance, lost), assets);
  return { covariance, factor };
}

/** The one exit for every forecast, in either form. */
export function passGate(raw: Matrix | Factors, assets: readonly string[]): Covariance {
  if (!('loadings' in raw)) {
    const { covariance, factor } = checkCovariance(raw, assets);
    return new DenseCovariance(covariance, factor);
  }
  const covariance = new FactorCovariance(raw);
  const variances = covariance.variances();
  checkVariances(variances, assets);
  const lost = range(assets.length).filter((i) => !(raw.specific[i] >= ROUNDING ** 2 * variances[i]));
  return lost.length > 0 ? refuse('singular', lost, assets) : covariance;
}
