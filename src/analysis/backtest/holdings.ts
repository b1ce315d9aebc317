// What a sequence of portfolios earned. A position cannot be changed while its asset has no price: it keeps the weight
// with which it went into the halt, and earns the whole move when the price is back. Cash takes up the difference.
import { mean, sum } from '../../numerics/vector.js';
import { distance } from '../portfolio/program.js';
import type { Experiment } from './experiment.js';
import type { BacktestOptions, Timing } from './options.js';
import { gainOver, holdingPeriod, rowsForecast, type Compounding, type Outcome } from './outcome.js';
import type { Performance } from './result.js';

/** From the weights that the last portfolio had drifted to. */
export interface Trade {
  turnover: number;
  cost: number;
}

/** The first and last weights are enough to join the turnover of neighbouring segments. */
export interface Rebalanced {
  /** Simple returns, net of costs. NaN where nothing was held. */
  returns: number[];
  /** Profits of halted positions, which belong to a later forecast. `joinHoldings` adds them to its return. */
  deferred: { forecast: number; profit: number }[];
  /** NaN for the first. */
  turnover: number[];
  /** If trades are followed. */
  costs?: number[];
  /** Of every forecast, if they were asked for. */
  weights?: Float64Array[];
  first?: Float64Array;
  last?: Float64Array;
}

export const noHoldings = (): Rebalanced => ({ returns: [], deferred: [], turnover: [] });

const change = (from: Float64Array | undefined, to: Float64Array): number => (from ? distance(to, from) : NaN);

/** Holds the weights, one for each asset of the panel, over the rows forecast from an origin. */
export function holdInPlace(
  holdings: Rebalanced,
  weights: Float64Array,
  { origin, outcome }: { origin: number; outcome: Outcome },
  { panel, listings, settings }: Experiment,
  trade?: Trade,
): void {
  const { rows, cols, data } = panel.values;
  const step = holdingPeriod(settings);
  const lead = rowsForecast(0, settings)[0];
  const halted = (j: number, at: number): boolean =>
    at + settings.horizon <= rows && at + lead <= listings.last[j] && Number.isNaN(data[(at + lead - 1) * cols + j]);
  let earned = 0 - (trade?.cost ?? 0);
  for (let j = 0; j < cols; j++) {
    if (weights[j] === 0 || halted(j, origin)) continue;
    earned += weights[j] * outcome.gains[j];
    for (let later = origin + step; halted(j, later); later += step) {
      const profit = weights[j] * gainOver(panel, j, rowsForecast(later, settings), outcome.types[j]);
      if (profit !== 0) holdings.deferred.push({ forecast: later - settings.window, profit });
    }
  }
  holdings.returns.push(weights.some(Boolean) || earned !== 0 ? earned : NaN);
  holdings.turnover.push(trade?.turnover ?? change(holdings.last, weights));
  if (trade) (holdings.costs ??= []).push(trade.cost);
  holdings.first ??= weights;
  holdings.last = weights;
}

/** Adds a forecast whose profit is known, or NaN if nothing was held. Its exposures give the turnover. */
export function earnInPlace(holdings: Rebalanced, profit: number, exposures?: Float64Array): void {
  holdings.returns.push(profit);
  holdings.turnover.push(exposures ? change(holdings.last, exposures) : NaN);
  holdings.first ??= exposures;
  holdings.last = exposures;
}

/** The parts are all of a backtest's forecasts, in order. */
export function joinHoldings(parts: Rebalanced[]): Rebalanced {
  const returns = parts.flatMap((part) => part.returns);
  for (const { forecast, profit } of parts.flatMap(({ deferred }) => deferred))
    returns[forecast] = (returns[forecast] || 0) + profit;
  const turnover = parts.flatMap(({ first, turnover: own }, k) =>
    first ? own.with(0, change(parts[k - 1]?.last, first)) : [],
  );
  const [costs, weights] = [parts.flatMap((part) => part.costs ?? []), parts.flatMap((part) => part.weights ?? [])];
  return { returns, deferred: [], turnover, costs, weights };
}

export type Accounting = Timing & Pick<BacktestOptions, 'periodsPerYear'> & { compounding: Compounding };

/** Profits in money add up, as differences do. */
export function accountingOf<Options extends Accounting>({ money }: { money: boolean }, options: Options): Options {
  return money ? { ...options, compounding: 'difference' } : options;
}

/** 1 if figures are not to be annualised. */
export const spansPerYear = (accounting: Accounting): number =>
  accounting.periodsPerYear ? accounting.periodsPerYear / holdingPeriod(accounting) : 1;

/** The return to date. Of holdings that overlap, only those that follow one another compound. Ruin is final. */
export function cumulativeReturns({ returns }: Rebalanced, accounting: Accounting): number[] {
  let [wealth, total] = [1, 0];
  return returns.map((value, t) => {
    const gain = t % holdingPeriod(accounting) === 0 ? value || 0 : 0;
    if (accounting.compounding === 'difference') return (total += gain);
    return (wealth *= Math.max(0, 1 + gain)) - 1;
  });
}

/** Over the forecasts at which something was held. */
export function performanceOf(holdings: Rebalanced, accounting: Accounting): Performance {
  const returns = holdings.returns.filter(Number.isFinite);
  const spans = spansPerYear(accounting);
  const average = mean(returns);
  const volatility = Math.sqrt((spans * sum(returns.map((value) => (value - average) ** 2))) / (returns.length - 1));
  return {
    mean: spans * average,
    volatility,
    informationRatio: (spans * average) / volatility,
    turnover: mean(holdings.turnover.filter(Number.isFinite)) || 0,
    ...(holdings.costs?.length && { cost: (spans * sum(holdings.costs)) / returns.length }),
    cumulativeReturn: cumulativeReturns(holdings, accounting)[holdings.returns.length - 1],
  };
}
