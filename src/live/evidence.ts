// How much data a model's covariance rests on, which decides how far an optimiser flatters its portfolio.
import { hiddenByShrinkage, type Evidence } from '../analysis/signs/flattery.js';
import type { Panel } from '../core/panel.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import type { Choice, Fitted } from '../estimators/contract/fit.js';
import type { Model } from '../estimators/contract/model.js';
import { effectiveRows } from '../estimators/ewma/ewma.js';
import type { LiveModel } from './model.js';

/** From this many rows on, the models that take gaps and learn from their own errors have corrected the flattery. */
const CALIBRATED_ROWS = 300;
/** Before that, the most by which they were seen to flatter in simulations of one factor. */
const UNCALIBRATED = 1.3;
const SELF_CALIBRATING = ['auto', 'dynamic-factor'];

export function measureEvidence({ estimator, options }: Choice, fitted: Fitted, panel: Panel): Evidence {
  const { rows, cols } = panel.values;
  const halfLife = fitted.options.correlationHalfLife ?? fitted.options.halfLife;
  const { intensity } = fitted.parameters;
  return {
    rows: typeof halfLife === 'number' ? effectiveRows(0.5 ** (1 / halfLife), rows) : rows,
    regularised: estimator.needs(cols + rows, options).rows <= cols + rows,
    hiddenByWeight:
      typeof intensity === 'number' && !estimator.dynamic
        ? hiddenByShrinkage(fitted, panel.values, intensity)
        : undefined,
  };
}

/** What an optimised portfolio rests on, unless the model has corrected for it. */
export function evidenceOf({ signs, rows, fittedRows }: LiveModel, { estimator }: Model): Evidence | undefined {
  if (SELF_CALIBRATING.includes(estimator.name) && takesGaps(estimator))
    return rows < CALIBRATED_ROWS ? { rows, regularised: true, ceiling: UNCALIBRATED } : undefined;
  return signs?.evidence ?? { rows: fittedRows, regularised: estimator.name !== 'sample' };
}
