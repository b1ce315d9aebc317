import { z } from 'zod';
import { listNames, type Warning } from '../../core/errors.js';
import type { Forecast } from '../../estimators/model.js';
import type { Covariance } from '../../numerics/covariance.js';
import { conditionNumber } from '../../numerics/eigen.js';
import { range } from '../../numerics/vector.js';
import { findDependence } from '../../estimators/dependence.js';

/** Below this no asset can have less than a ten-thousandth of its variance to itself. */
const SAFE_CONDITION = 1e4;

export const conditionNumberSchema = z.number().describe('Of the covariance. Beyond 100 assets it is a lower bound.');

/** In the factor form, an asset can be replicated only if the factors leave next to nothing of its variance. */
function replicated(sigma: Covariance): number[] {
  const specific = sigma.factors?.specific;
  if (!specific) return findDependence(sigma.dense(), Infinity)?.columns ?? [];
  const variances = sigma.variances();
  const columns = range(sigma.size).filter((i) => SAFE_CONDITION * specific[i] < variances[i]);
  return columns.length > 1 ? columns : [];
}

/** The condition number, and a warning if it is large because assets nearly replicate one another. */
export function assessConditioning(
  { sigma }: Forecast,
  names: readonly string[],
): { conditionNumber: number; warnings: Warning[] } {
  const condition = conditionNumber(sigma);
  const columns = condition > SAFE_CONDITION ? replicated(sigma) : [];
  if (columns.length === 0) return { conditionNumber: condition, warnings: [] };
  const assets = columns.map((j) => names[j]);
  const message = `Among ${listNames(assets)}, an asset is nearly a combination of the others (condition number ${condition.toExponential(1)}). Positions that hedge one with another are unreliable, and their risk is likely understated.`;
  return { conditionNumber: condition, warnings: [{ code: 'ill-conditioned', message, assets }] };
}
