// Changes to a forecast that keep it in its form, and positive definite.
import { covarianceOf, type Factors } from '../../numerics/covariance.js';
import {
  blendOuterInPlace,
  copyMatrix,
  multiplyVector,
  rowView,
  scaled,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { addScaledInPlace, dot } from '../../numerics/vector.js';
import { withColumn } from './universe.js';

export type Form = Matrix | Factors;

/** What a specific variance keeps when the rest becomes a factor. */
const KEPT = 1e-6;

export function scaleForm(form: Form, factor: number): Form {
  if (!('loadings' in form)) return scaled(form, factor);
  return { loadings: scaled(form.loadings, Math.sqrt(factor)), specific: form.specific.map((value) => factor * value) };
}

/** The same covariance, with the specific variances of these assets as factors, on which others can then load. */
export function asFactors(form: Form, assets: readonly number[]): Form {
  if (!('loadings' in form)) return form;
  const { rows, cols } = form.loadings;
  const loadings = zeros(rows, cols + assets.length);
  const specific = form.specific.slice();
  for (let i = 0; i < rows; i++) loadings.data.set(rowView(form.loadings, i), i * loadings.cols);
  assets.forEach((i, k) => {
    loadings.data[i * loadings.cols + cols + k] = Math.sqrt((1 - KEPT) * specific[i]);
    specific[i] *= KEPT;
  });
  return { loadings, specific };
}

/**
 * Multiplies a portfolio's variance by `ratio`, and leaves that of portfolios uncorrelated with it: Σ + (ratio − 1)cc′
 * for c = Σw/√(w′Σw). Factors can give up only what they explain of it.
 */
export function stretch(form: Form, portfolio: Float64Array, ratio: number): Form {
  const along = 'loadings' in form ? covarianceOf(form).multiply(portfolio) : multiplyVector(form, portfolio);
  const variance = dot(along, portfolio);
  if (!('loadings' in form)) {
    const result = copyMatrix(form);
    blendOuterInPlace(result, 1, (ratio - 1) / variance, along);
    return result;
  }
  const root = Math.sqrt(Math.abs(ratio - 1) / variance);
  if (ratio > 1)
    return {
      ...form,
      loadings: withColumn(
        form.loadings,
        along.map((value) => root * value),
      ),
    };
  const loadings = copyMatrix(form.loadings);
  const exposures = multiplyVector(loadings, portfolio, 'transposed');
  const explained = dot(exposures, exposures);
  const cut = (1 - Math.sqrt(Math.max(1 - ((1 - ratio) * variance) / explained, 0.1))) / explained;
  multiplyVector(loadings, exposures).forEach((value, i) =>
    addScaledInPlace(rowView(loadings, i), -cut * value, exposures),
  );
  return { ...form, loadings };
}

/** Makes an asset the weighted sum of its sources, plus an independent error. It changes the form in place. */
export function replicate(
  form: Form,
  replica: number,
  sources: number[],
  weights: Float64Array,
  variance: number,
): void {
  const matrix = 'loadings' in form ? form.loadings : form;
  const row = rowView(matrix, replica).fill(0);
  sources.forEach((j, k) => addScaledInPlace(row, weights[k], rowView(matrix, j)));
  const common = 'loadings' in form ? dot(row, row) : sources.reduce((total, j, k) => total + weights[k] * row[j], 0);
  // The exit gate takes a share below 1e-14 for rounding error.
  const own = Math.max(variance, 1e-10 * common);
  if ('loadings' in form) return void (form.specific[replica] = own);
  row[replica] = common + own;
  row.forEach((value, j) => (matrix.data[j * matrix.cols + replica] = value));
}
