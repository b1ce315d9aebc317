import { z } from 'zod';
import { CovariaError } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import type { Model } from '../estimators/contract/model.js';
import type { Form } from './form.js';
import type { LiveModel, Width } from './model.js';

export interface LiveOutcome {
  /** Plain data, or text that is sent as it is. */
  reply: unknown;
  /** The model's next version, if the call changed it. */
  updated?: LiveModel;
}

/**
 * A function of a stored model, which only a call that gives `updated` may change. It runs again if another call changed the model first
 * or its worker died, but only one run's outcome is ever stored.
 */
export interface LiveCall<Input = unknown> {
  readonly name: string;
  /** Whether it reads the fitted rows. */
  needsHistory?(input: Input): boolean;
  /** Refuses what the model's name and width already rule out, before the call is queued. `run` refuses it too. */
  check?(input: Input, name: string, width: Width): void;
  /** Whether it may take long, and so must run apart from the quick calls. One that reads the history always does. */
  isSlow?(input: Input, width: Width): boolean;
  run(model: LiveModel, input: Input, extras: { history?: Panel }): LiveOutcome;
}

/** Whether so many steps may take more than a few milliseconds, if only because the model is a particle filter. */
export function isSlowForecast({ horizon }: { horizon: number }, { assets, factors }: Width): boolean {
  return (
    horizon > 10 || (factors === undefined ? horizon * assets ** 2 > 50_000 : horizon * assets * factors > 500_000)
  );
}

/** Whether the forecast in an answer takes long to form and send. */
export function isLargeAnswer(form: Form = 'dense', assets: number): boolean {
  return form === 'dense' && assets ** 2 > 50_000;
}

export function widthOf(model: Model): Width {
  const assets = model.assets.length;
  return {
    assets,
    factors: model.estimator.holdsFactors?.(assets) ? model.forecast().sigma.factors?.loadings.cols : undefined,
  };
}

/** Only the library has models without their rows. */
export function requireHistory(history: Panel | undefined, use: string): Panel {
  if (history) return history;
  const detail = `${use} needs the fitted rows, and this model was saved without them. Fit it again, and keep them with save({ history: true }).`;
  throw new CovariaError('history-needed', detail);
}

export const cumulativeSchema = z
  .boolean()
  .default(false)
  .describe('Use the sum of the rows up to the horizon, not its last row.');

/** Which state of the model an answer comes from. */
export const stampShape = {
  version: z.int().describe('1 after the fit, and one more for each update.'),
  asOf: z.string().nullable().describe('The date of the model’s last row.'),
};
