import { column, columnMeans, submatrix, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { differenceJacobian, influences, robustStandardErrors } from '../../numerics/sandwich.js';
import { addScaledInPlace, pick, range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import type { Influence } from '../garch/influence.js';
import { writeResiduals, type MarginsFit } from '../garch/margins.js';
import { COMPOSITE_PAIRS, type CorrelationFit } from './correlation-fit.js';
import { fullTerms, loadCorrelationData, pairTerms, sumTerms } from './likelihood.js';

export interface TwoStepFit {
  returns: Matrix;
  first: MarginsFit;
  /** Each asset's pull on its GARCH estimates. */
  marginInfluence: (Influence | null)[];
  target: Matrix;
  negativeTarget?: Matrix;
  likelihood: 'full' | 'composite';
  second: CorrelationFit;
}

/** In the order of the scores' columns. */
const NAMES = ['a', 'b', 'degreesOfFreedom', 'g'] as const;
type Estimates = Partial<Record<(typeof NAMES)[number], number>>;

/**
 * Two-step sandwich errors of a, b, any g and, under the full likelihood, ν (Engle and Sheppard 2001): each day's score
 * gains that day's effect through the GARCH estimates. The targets count as known. None if a = g = 0 leaves b unidentified.
 */
export function correlationStandardErrors(fit: TwoStepFit): Estimates {
  const { returns, first, second, likelihood } = fit;
  const { rows, cols } = returns;
  if (second.a + second.g < 1e-6) return {};
  const nu = likelihood === 'full' ? second.degreesOfFreedom : undefined;
  const used = [0, 1, ...(nu ? [2] : []), ...(fit.negativeTarget ? [3] : [])];
  const estimate = pick([second.a, second.b, nu ?? 0, second.g], used);
  const named = (values: Float64Array): Estimates => Object.fromEntries(used.map((k, i) => [NAMES[k], values[i]]));
  return withWorkspace((space) => {
    const data = loadCorrelationData(space, first.residuals, fit.target, fit.negativeTarget);
    const paired = likelihood === 'composite' ? pairTerms(space, data, COMPOSITE_PAIRS) : undefined;
    const terms = paired?.terms ?? fullTerms(space, data);
    const daily = zeros(rows, NAMES.length);
    const totalScore = (point: Float64Array): Float64Array => {
      const { a = 0, b = 0, g, degreesOfFreedom } = named(point);
      sumTerms(terms(a, b, g), paired ? 2 * paired.pairs : cols, degreesOfFreedom, daily);
      return pick(columnMeans(daily), used).map((value) => value * rows);
    };
    const hessian = differenceJacobian((point) => totalScore(point).map((value) => -value), estimate);
    totalScore(estimate);
    const scores = submatrix(daily, range(rows), used);
    fit.marginInfluence.forEach((margin, j) => {
      if (!margin) return;
      const { names, pull } = margin;
      const series = column(returns, j);
      const garch = first.margins.garch[j];
      const sensitivity = differenceJacobian(
        (point) => {
          const moved = Object.fromEntries(names.map((name, k) => [name, point[k]]));
          writeResiduals({ ...garch, ...moved }, series, data.residuals, j);
          return totalScore(estimate);
        },
        Float64Array.from(names, (name) => garch[name] ?? 0),
      );
      writeResiduals(garch, series, data.residuals, j);
      addScaledInPlace(scores.data, 1, multiply(pull, sensitivity).data);
    });
    const influence = influences(hessian, scores);
    return influence ? named(robustStandardErrors(influence)) : {};
  });
}
