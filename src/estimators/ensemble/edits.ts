// Changes to a forecast that keep it in its form, and positive definite.
import { covarianceOf } from '../../numerics/covariance.js';
import { blendOuterInPlace, copyMatrix, multiplyVector, rowView, scaled, zeros } from '../../numerics/matrix.js';
import { addScaledInPlace, dot, pick } from '../../numerics/vector.js';
import type { Form, Hedge } from './blend.js';
import { withColumn } from './universe.js';

/** The share of an asset's variance that stays specific when the rest becomes a factor. */
const KEPT = 1e-8;

export function scaleForm(form: Form, factor: number): Form {
  if (!('loadings' in form)) return scaled(form, factor);
  return { loadings: scaled(form.loadings, Math.sqrt(factor)), specific: form.specific.map((value) => factor * value) };
}

/** In place. */
export function addSpecific(form: Form, variances: Float64Array): Form {
  if ('loadings' in form) addScaledInPlace(form.specific, 1, variances);
  else variances.forEach((variance, i) => (form.data[i * (form.cols + 1)] += variance));
  return form;
}

/** Σw */
export function covariancesWith(form: Form, portfolio: Float64Array): Float64Array {
  return 'loadings' in form ? covarianceOf(form).multiply(portfolio) : multiplyVector(form, portfolio);
}

/** The same covariance, with the specific variances of these assets as factors, on which others can then load. */
export function asFactors(form: Form, assets: readonly number[]): Form {
  if (!('loadings' in form)) return form;
  const { rows, cols } = form.loadings;
  const loadings = zeros(rows, cols + assets.length);
  const specific = form.specific.slice();
  for (let i = 0; i < rows; i++) loadings.data.set(rowView(form.loadings, i), i * loadings.cols);
  assets.forEach((i, k) => {
    const row = rowView(loadings, i);
    const kept = Math.min(specific[i] / 2, KEPT * (dot(row, row) + specific[i]));
    row[cols + k] = Math.sqrt(specific[i] - kept);
    specific[i] = kept;
  });
  return { loadings, specific };
}

/**
 * Multiplies a portfolio's variance by `ratio`, and leaves that of portfolios uncorrelated with it: Σ + (ratio − 1)cc′
 * for c = Σw/√(w′Σw). Of factors, a ratio below one applies only to what they explain.
 */
export function stretch(form: Form, portfolio: Float64Array, ratio: number): Form {
  const along = covariancesWith(form, portfolio);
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
  along.forEach((value, i) =>
    addScaledInPlace(rowView(loadings, i), ((Math.sqrt(ratio) - 1) * value) / variance, exposures),
  );
  return { ...form, loadings };
}

/** An asset that is the weighted sum of its sources, plus an independent error of this variance. */
export interface Replication extends Hedge {
  variance: number;
}

/** A source that is itself a replica must come earlier in the list. A matrix is changed in place. */
export function replicate(original: Form, replications: Replication[]): Form {
  if (replications.length === 0) return original;
  const shared = [...new Set(replications.flatMap(({ sources }) => sources))];
  const form = asFactors(original, shared);
  const matrix = 'loadings' in form ? form.loadings : form;
  for (const { replica, sources, weights, variance } of replications) {
    const row = rowView(matrix, replica).fill(0);
    sources.forEach((j, k) => addScaledInPlace(row, weights[k], rowView(matrix, j)));
    const common = 'loadings' in form ? dot(row, row) : dot(weights, pick(row, sources));
    // The exit gate takes a share below 1e-14 for rounding error.
    const own = Math.max(variance, 1e-10 * common);
    if ('loadings' in form) {
      const place = shared.indexOf(replica);
      form.specific[replica] = place < 0 ? own : Math.min(own / 2, KEPT * common);
      if (place >= 0) row[row.length - shared.length + place] = Math.sqrt(own - form.specific[replica]);
    } else {
      row[replica] = common + own;
      row.forEach((value, j) => (matrix.data[j * matrix.cols + replica] = value));
    }
  }
  return form;
}
