import type { Forecast } from '../estimators/contract/model.js';
import type { Covariance } from '../numerics/covariance.js';
import { dot, presentIn, range } from '../numerics/vector.js';

export interface Conditional {
  /** The columns that were not given, which the mean and covariance describe. */
  columns: number[];
  mean: Float64Array;
  /** The covariance is `widening` times this. */
  sigma: Covariance;
  widening: number;
}

/** Fills the NaNs of rows with Σ₂₁Σ₁₁⁻¹x₁, in place. Rows that lack the same assets, one after another, share their work. */
export function gapFiller(sigma: Covariance): (deviations: Float64Array) => Float64Array {
  let known: number[] = [];
  let part: Covariance | undefined;
  return (deviations) => {
    const present = presentIn(deviations);
    if (present.length === deviations.length) return deviations;
    if (present.length === 0) return deviations.fill(0);
    if (!part || present.length !== known.length || present.some((j, k) => j !== known[k]))
      part = sigma.subset((known = present));
    const weights = new Float64Array(deviations.length);
    part.solve(Float64Array.from(known, (j) => deviations[j])).forEach((value, k) => (weights[known[k]] = value));
    sigma.multiply(weights).forEach((value, j) => Number.isNaN(deviations[j]) && (deviations[j] = value));
    return deviations;
  };
}

/**
 * The row with its conditional mean μ₂ + Σ₂₁Σ₁₁⁻¹(y₁ − μ₁) for each NaN: eq. 11 of Huang, Liu, Pourahmadi and Liu
 * (2006), "Covariance selection and estimation via penalised normal likelihood".
 */
export function withConditionalMeans(
  { mean, sigma }: Pick<Forecast, 'mean' | 'sigma'>,
  row: Float64Array,
): Float64Array {
  const shifts = gapFiller(sigma)(row.map((value, j) => value - mean[j]));
  return row.map((value, j) => (Number.isNaN(value) ? mean[j] + shifts[j] : value));
}

/**
 * The rest of a row given its known entries (NaN marks the rest). The covariance is Σ₂₂ − Σ₂₁Σ₁₁⁻¹Σ₁₂, for a t times
 * (ν − 2 + q)/(ν − 2 + k), q being the form of the k known entries.
 */
export function conditionOn(
  forecast: Pick<Forecast, 'mean' | 'sigma' | 'degreesOfFreedom'>,
  row: Float64Array,
): Conditional {
  const { mean, sigma, degreesOfFreedom: nu } = forecast;
  const known = presentIn(row);
  const columns = range(row.length).filter((j) => Number.isNaN(row[j]));
  const filled = withConditionalMeans(forecast, row);
  const surprise = Float64Array.from(known, (j) => row[j] - mean[j]);
  return {
    columns,
    mean: Float64Array.from(columns, (j) => filled[j]),
    sigma: sigma.conditional(known, columns),
    widening: nu ? (nu - 2 + dot(surprise, sigma.subset(known).solve(surprise))) / (nu - 2 + known.length) : 1,
  };
}
