import { column, columnMeans, submatrix, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { differenceJacobian, influences, robustStandardErrors } from '../../numerics/sandwich.js';
import { addScaledInPlace, range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { writeResiduals, type MarginsFit } from '../garch/margins.js';
import { COMPOSITE_PAIRS, type CorrelationFit } from './correlation-fit.js';
import { fullTerms, loadCorrelationData, pairTerms, sumTerms } from './likelihood.js';

export interface TwoStepFit {
  returns: Matrix;
  first: MarginsFit;
  /** Each asset's pull on its GARCH estimates. */
  marginInfluence: (Matrix | null)[];
  target: Matrix;
  likelihood: 'full' | 'composite';
  second: CorrelationFit;
}

/**
 * Two-step sandwich errors of (a, b) and, under the full likelihood, ν (Engle and Sheppard 2001): each day's score
 * gains that day's effect through the GARCH estimates. The target counts as known. Null if a = 0 leaves b unidentified.
 */
export function correlationStandardErrors(fit: TwoStepFit): Float64Array | null {
  const { returns, first, second, likelihood } = fit;
  const { rows, cols } = returns;
  if (second.a < 1e-6) return null;
  const nu = likelihood === 'full' ? second.degreesOfFreedom : undefined;
  const estimate = Float64Array.from(nu ? [second.a, second.b, nu] : [second.a, second.b]);
  return withWorkspace((space) => {
    const data = loadCorrelationData(space, first.residuals, fit.target);
    const paired = likelihood === 'composite' ? pairTerms(space, data, COMPOSITE_PAIRS) : undefined;
    const terms = paired?.terms ?? fullTerms(space, data);
    const daily = zeros(rows, 3);
    const totalScore = ([a, b, tails]: Float64Array): Float64Array => {
      sumTerms(terms(a, b), paired ? 2 * paired.pairs : cols, tails, daily);
      return columnMeans(daily)
        .subarray(0, estimate.length)
        .map((value) => value * rows);
    };
    const hessian = differenceJacobian((point) => totalScore(point).map((value) => -value), estimate);
    totalScore(estimate);
    const scores = submatrix(daily, range(rows), range(estimate.length));
    fit.marginInfluence.forEach((pull, j) => {
      if (!pull) return;
      const series = column(returns, j);
      const garch = first.margins.garch[j];
      const sensitivity = differenceJacobian(
        ([omega, alpha, beta, mu = garch.mu]) => {
          writeResiduals({ ...garch, omega, alpha, beta, mu }, series, data.residuals, j);
          return totalScore(estimate);
        },
        Float64Array.of(garch.omega, garch.alpha, garch.beta, garch.mu).subarray(0, pull.cols),
      );
      writeResiduals(garch, series, data.residuals, j);
      addScaledInPlace(scores.data, 1, multiply(pull, sensitivity).data);
    });
    const influence = influences(hessian, scores);
    return influence && robustStandardErrors(influence);
  });
}
