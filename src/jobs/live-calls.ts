import type { Panel } from '../core/panel.js';
import type { LiveModel } from './live-model.js';

export interface LiveOutcome {
  /** Plain data, or text that is sent as it is. */
  reply: unknown;
  /** The model's next version, if the call changed it. */
  updated?: LiveModel;
}

/**
 * A pure function of a stored model. It runs again on the newer model if another call got in first, and also if its
 * worker dies, even after `updated` was stored: `callId` is the same each time.
 */
export interface LiveCall<Input = unknown> {
  readonly name: string;
  /** Whether it reads the fitted rows. Such a call may be slow, so it runs apart from the quick ones. */
  readonly needsHistory?: boolean;
  run(model: LiveModel, input: Input, extras: { callId: string; history?: Panel }): LiveOutcome;
}

export const liveCalls: readonly LiveCall[] = [];
