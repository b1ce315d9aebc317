import { z } from 'zod';
import { listNames, type Warning } from '../core/errors.js';
import type { Forecast } from '../estimators/contract/model.js';
import type { Covariance, Factors } from '../numerics/covariance.js';
import { conditionNumber } from '../numerics/eigen.js';
import { dot, maxAbs, range, sum } from '../numerics/vector.js';
import { findDependence } from '../estimators/contract/dependence.js';

/** Below this no asset can have less than a ten-thousandth of its variance to itself. */
const SAFE_CONDITION = 1e4;
/** For more assets than this, power iterations would take most of a call's time. */
const QUICK_BEYOND = 100;
const MOST_EXAMINED = 1000;

export const conditionNumberSchema = z.number().describe('Of the covariance. Beyond 100 assets it is a lower bound.');

/** On factors, an asset can be replicated only if they leave next to nothing of its variance. */
function explainedByFactors(sigma: Covariance, { specific }: Factors): number[] {
  const variances = sigma.variances();
  const columns = range(sigma.size).filter((i) => SAFE_CONDITION * specific[i] < variances[i]);
  if (columns.length < 2) return [];
  if (columns.length > MOST_EXAMINED) return columns;
  return (findDependence(sigma.subset(columns).dense(), Infinity)?.columns ?? []).map((k) => columns[k]);
}

/**
 * A lower bound in two passes over the loadings. λmax is at least |Σx|/|x| for any x, and k factors cannot lift more than
 * k eigenvalues past the (k + 1)-th least specific variance.
 */
function quickCondition(sigma: Covariance, { loadings, specific }: Factors): number {
  const variances = sigma.variances();
  const image = sigma.multiply(variances.map(Math.sqrt));
  const largest = Math.max(Math.sqrt(dot(image, image) / sum(variances)), maxAbs(variances));
  return largest / variances.reduce((a, b) => Math.min(a, b), specific.toSorted()[loadings.cols] ?? Infinity);
}

/** The condition number, and a warning if it is large because assets nearly replicate one another. */
export function assessConditioning(
  { sigma }: Forecast,
  names: readonly string[],
): { conditionNumber: number; warnings: Warning[] } {
  const { factors, size } = sigma;
  const explained = factors && explainedByFactors(sigma, factors);
  if (factors && size > QUICK_BEYOND && explained?.length === 0)
    return { conditionNumber: quickCondition(sigma, factors), warnings: [] };
  const condition = conditionNumber(sigma);
  const columns =
    condition > SAFE_CONDITION ? (explained ?? findDependence(sigma.dense(), Infinity)?.columns ?? []) : [];
  if (columns.length === 0) return { conditionNumber: condition, warnings: [] };
  const assets = columns.map((j) => names[j]);
  const message = `Among ${listNames(assets)}, an asset is nearly a combination of the others (condition number ${condition.toExponential(1)}). Positions that hedge one with another are unreliable, and their risk is likely understated.`;
  return { conditionNumber: condition, warnings: [{ code: 'ill-conditioned', message, assets }] };
}
