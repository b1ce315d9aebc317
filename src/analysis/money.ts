// From returns to money.
import { say } from '../core/advice.js';
import { warning, type Warning } from '../core/errors.js';
import { ASSUMED_SIMPLE_ADVICE, type ReturnType } from '../ingest/dataset.js';

/** A model's tails may be so heavy that e^r has no mean. Beyond this rise, or six deviations, a price grows linearly in r. */
const LARGEST_RISE = Math.log(10);

/** For an answer that depends on whether the returns are log or simple, when nobody has said. `effect` says how much. */
export function assumedReturns(returns: ReturnType | null, effect?: string): Warning[] {
  const text = effect ? say`${ASSUMED_SIMPLE_ADVICE} ${effect}` : ASSUMED_SIMPLE_ADVICE;
  return returns === null ? [warning('assumed-simple-returns', text)] : [];
}

/** How a period's return adds up over several, and what the total earns on a unit held. */
export interface Valuation {
  /** Whether the gain is the plain sum of the returns. */
  linear: boolean;
  /** Whether it adds up log(1 + r). */
  compounds?: true;
  additive(change: number): number;
  gain(total: number): number;
}

const same = (value: number): number => value;
export const LINEAR: Valuation = { linear: true, additive: same, gain: same };
const LOG: Valuation = { linear: false, additive: same, gain: Math.expm1 };
const COMPOUND: Valuation = { ...LOG, compounds: true, additive: (change) => Math.log1p(Math.max(change, -1)) };

/** Of money that is left in an asset for so many periods. */
export function valuationOf(returns: ReturnType | null, periods: number): Valuation {
  if (returns === 'log') return LOG;
  return returns === 'difference' || periods === 1 ? LINEAR : COMPOUND;
}

/** The gain from a total that a model has drawn, whose mean and volatility are as given. */
export function boundedGain({ linear }: Valuation, total: number, mean: number, volatility: number): number {
  if (linear) return total;
  const limit = Math.max(LARGEST_RISE, mean + 6 * volatility);
  return total <= limit ? Math.expm1(total) : Math.exp(limit) * (1 + total - limit) - 1;
}
