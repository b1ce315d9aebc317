import { z } from 'zod';
import type { Panel } from '../../core/panel.js';
import type { LiveModel } from '../live-model.js';

export interface LiveOutcome {
  /** Plain data, or text that is sent as it is. */
  reply: unknown;
  /** The model's next version, if the call changed it. */
  updated?: LiveModel;
}

/**
 * A function of a stored model, of which it has its own copy. It runs again if another call changed the model first
 * or its worker died, but only one run's outcome is ever stored.
 */
export interface LiveCall<Input = unknown> {
  readonly name: string;
  /** Whether it reads the fitted rows. */
  readonly needsHistory?: boolean;
  /** Whether it may take long, and so must run apart from the quick calls. One that reads the history always does. */
  isSlow?(input: Input, assets: number): boolean;
  run(model: LiveModel, input: Input, extras: { history?: Panel }): LiveOutcome;
}

/** Whether so many steps may take more than a few milliseconds, if only because the model is a particle filter. */
export function isSlowForecast({ horizon }: { horizon: number }, assets: number): boolean {
  return horizon > 10 || horizon * assets ** 2 > 50_000;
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
