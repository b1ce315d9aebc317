// What a sequence of portfolios earned.
import { dot, mean, sum } from '../../numerics/vector.js';
import type { BacktestOptions } from './options.js';
import type { Outcome } from './outcome.js';
import type { Performance } from './result.js';

/** Only the first and last weights are kept: enough to join the turnover of neighbouring stretches. */
export interface Holdings {
  returns: number[];
  /** The same as simple returns, which compound. */
  gains: number[];
  /** NaN for the first. */
  turnover: number[];
  first?: Float64Array;
  last?: Float64Array;
}

export const noHoldings = (): Holdings => ({ returns: [], gains: [], turnover: [] });

function distance(from: Float64Array | undefined, to: Float64Array | undefined): number {
  return from && to ? sum(to.map((weight, i) => Math.abs(weight - from[i]))) : NaN;
}

export function holdInPlace(holdings: Holdings, weights: Float64Array, { row, gains }: Outcome): void {
  holdings.returns.push(dot(weights, row));
  holdings.gains.push(dot(weights, gains));
  holdings.turnover.push(distance(holdings.last, weights));
  holdings.first ??= weights;
  holdings.last = weights;
}

export function joinHoldings(parts: Holdings[]): Holdings {
  return {
    returns: parts.flatMap(({ returns }) => returns),
    gains: parts.flatMap(({ gains }) => gains),
    turnover: parts.flatMap(({ first, turnover }, k) => turnover.with(0, distance(parts[k - 1]?.last, first))),
  };
}

type Timing = Pick<BacktestOptions, 'horizon' | 'cumulative' | 'periodsPerYear'>;

/** The return to date. Of holdings that overlap, only those that follow one another compound. Ruin is final. */
export function cumulativeReturns({ gains }: Holdings, { horizon, cumulative }: Timing): number[] {
  let wealth = 1;
  return gains.map((gain, t) => {
    if (!cumulative || t % horizon === 0) wealth *= Math.max(0, 1 + gain);
    return wealth - 1;
  });
}

export function performanceOf(holdings: Holdings, timing: Timing): Performance {
  const { returns, turnover } = holdings;
  const spans = timing.periodsPerYear ? timing.periodsPerYear / (timing.cumulative ? timing.horizon : 1) : 1;
  const average = mean(returns);
  const volatility = Math.sqrt((spans * sum(returns.map((value) => (value - average) ** 2))) / (returns.length - 1));
  return {
    mean: spans * average,
    volatility,
    informationRatio: (spans * average) / volatility,
    turnover: mean(turnover.slice(1)),
    cumulativeReturn: cumulativeReturns(holdings, timing)[returns.length - 1],
  };
}
