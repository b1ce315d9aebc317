// Student-t tails for any model: its own mean and covariance, with degrees of freedom from its residuals.
import { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { warning, type Warning } from '../../core/errors.js';
import { rowView, type Matrix } from '../../numerics/matrix.js';
import type { Estimator } from './estimator.js';
import type { FatTails, Model } from './model.js';
import { Residuals } from './residuals.js';

/** The latest rows that a filter runs again, and the share of them in which it only warms up. */
const REPLAYED_ROWS = 2500;
export const WARM_UP = 0.2;

/** A normal is rejected if a Student-t with these degrees of freedom has a log-likelihood so much higher. */
const RIVAL = 8;
const REJECTING_GAIN = 3;

const eitherDistribution = z
  .enum(['normal', 'student'])
  .optional()
  .describe(
    'With student, the next row is a Student-t with the model’s covariance, and degrees of freedom estimated from its residuals. Default normal, which leaves the model as it is.',
  );
const onlyStudent = z.enum(['student']).optional().describe('This model’s next row is always a Student-t.');

function withDistribution(estimator: Estimator, distribution: z.ZodType): Estimator {
  return { ...estimator, options: estimator.options.safeExtend({ distribution }) };
}

/** For a model that always learns a Student-t's degrees of freedom: it takes the option, which changes nothing. */
export const alwaysStudent = (estimator: Estimator): Estimator => withDistribution(estimator, onlyStudent);

/** Gives the option `distribution` to a model that lacks it. */
export function withTails(estimator: Estimator): Estimator {
  if ('distribution' in estimator.options.shape) return estimator;
  const degreesOfFreedom = z.number().optional().describe('Of the Student-t, if distribution is student.');
  return {
    ...withDistribution(estimator, eitherDistribution),
    addedTails: true,
    parameters: z.strictObject({ degreesOfFreedom, ...estimator.parameters.shape }),
    cost(shape, options) {
      const { seconds, bytes } = estimator.cost(shape, options);
      // A forecast and a density for each row.
      const step = 5e-5 + 3e-8 * shape.assets ** 2 + (estimator.dynamic ? 2e-10 * shape.assets ** 3 : 0);
      return { seconds: seconds + (asksStudent(options) ? shape.rows * step : 0), bytes };
    },
  };
}

export const asksStudent = (options: unknown): boolean =>
  (options as { distribution?: string }).distribution === 'student';

/** `returns` are the rows fitted, in the data's unit. The tails are never thinner than the model's own. */
export function estimateDegreesOfFreedom(model: Model, returns: Matrix): number {
  const replayed = Math.min(returns.rows, REPLAYED_ROWS);
  const skipped = model.estimator.dynamic ? Math.floor(WARM_UP * replayed) : 0;
  const [replay, residuals] = [model.rewind(), new Residuals(model.assets, 1)];
  for (let k = 0; k < replayed; k++) {
    const row = rowView(returns, returns.rows - replayed + k);
    if (k >= skipped) residuals.add(replay, row);
    replay.update(row);
  }
  return Math.min(residuals.degreesOfFreedom(), model.forecast().degreesOfFreedom ?? Infinity);
}

/** Whether they reject the model's normal, or the nearly normal Student-t that a Bayesian model has by itself. */
export function findFatTails(model: Model, residuals: Residuals): FatTails | undefined {
  const own = model.forecast().degreesOfFreedom;
  if (own !== undefined && own <= RIVAL) return undefined;
  const gain = (column?: number): number =>
    residuals.logLikelihood(RIVAL, column) - residuals.logLikelihood(own, column);
  if (!(gain() > REJECTING_GAIN)) return undefined;
  const exempt = residuals.columns.filter((j) => gain(j) < -REJECTING_GAIN).map((j) => model.assets[j]);
  return { rows: residuals.rows, share: residuals.shareBeyond(3), exempt };
}

/** For a value at risk that rests on the model's distribution. Normal assets can still have fat tails together. */
export function tailWarnings({ snapshot: { name, fatTails, assets } }: Model, held: readonly number[]): Warning[] {
  if (!fatTails || (held.length === 1 && fatTails.exempt?.includes(assets[held[0]]))) return [];
  const finding = `On the last ${fatTails.rows} rows fitted, the residuals of ${name} had fatter tails than it allows: ${(100 * fatTails.share).toFixed(2)}% lay beyond three deviations, where a normal has 0.27%.`;
  const advice = say`Fit it with ${field('model.distribution', 'student')}, or use auto.`;
  return [warning('fat-tails', say`${finding} It may understate losses at 99% and beyond. ${advice}`)];
}
