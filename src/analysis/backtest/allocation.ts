// The portfolios that are chosen at an origin, before its outcome is seen. Each has a weight for every asset of the panel.
import { CovariaError } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import type { Forecast } from '../../estimators/contract/model.js';
import type { Covariance } from '../../numerics/covariance.js';
import { dot, pick, sum } from '../../numerics/vector.js';
import { readMandate, restrictMandate, type Mandate } from '../portfolio/mandate.js';
import { optimise, withTarget, type Optimised } from '../portfolio/optimise.js';
import { costOf, distance, type Solution } from '../portfolio/program.js';
import type { Experiment } from './experiment.js';
import type { Trade } from './holdings.js';
import { followsHoldings } from './options.js';
import { holdingPeriod, type Outcome } from './outcome.js';
import { PORTFOLIOS, type PortfolioKind } from './scores.js';

export interface Allotment {
  weights: Float64Array;
  /** Less the benchmark, if there is one. */
  active?: Float64Array;
  /** If it was reached by trading from the one before. */
  trade?: Trade;
}

export interface Allocation {
  minVariance: Allotment;
  /** If one was asked for. */
  targetReturn?: Allotment;
  /** What could not be met: the target gives way to minimum variance, and the limits to what was held, or equal weights. */
  missed: { target: boolean; bounds: boolean };
}

/** The weights of the universe's assets at their places among `size`. */
export function widen(weights: Float64Array, universe: readonly number[], size: number): Float64Array {
  const wide = new Float64Array(size);
  universe.forEach((j, k) => (wide[j] = weights[k]));
  return wide;
}

export function equalWeightsIn(universe: readonly number[], size: number): Float64Array {
  return widen(new Float64Array(universe.length).fill(1 / universe.length), universe, size);
}

/** Of the universe, but for any differences that stand beside prices. */
export function equalWeightsOf({ assets, differences }: Panel, universe: readonly number[]): Float64Array {
  const apart = new Set(differences);
  return equalWeightsIn(
    universe.filter((j) => !apart.has(assets[j])),
    assets.length,
  );
}

/** A book without its positions in assets that cannot be held. */
export function heldPart(weights: Float64Array, universe: readonly number[]): Float64Array {
  return widen(pick(weights, universe), universe, weights.length);
}

/** Each asset's mean return for one period, and 0 if it has none. */
export function meanReturns({ values: { rows, cols, data }, spans }: Panel): Float64Array {
  const [totals, periods] = [new Float64Array(cols), new Float64Array(cols)];
  for (let k = 0; k < rows * cols; k++) {
    if (Number.isNaN(data[k])) continue;
    totals[k % cols] += data[k];
    periods[k % cols] += spans ? spans[k] : 1;
  }
  return totals.map((total, j) => total / Math.max(periods[j], 1));
}

/** One model's portfolios, origin after origin. */
export class Allocator {
  private readonly mandate: Mandate;
  /** What the latest portfolios have grown into, oldest first. Each is followed by the one a holding period later. */
  private readonly grown: Record<PortfolioKind, Float64Array[]> = { minVariance: [], targetReturn: [] };
  private starts: Partial<Record<PortfolioKind, Solution>> = {};
  private windowMeans?: Float64Array;

  constructor(private readonly experiment: Experiment) {
    this.mandate = readMandate(experiment.settings.portfolio, experiment.panel.assets);
  }

  /** The solver forgets its last answers, so that no rounding depends on where a backtest was cut into tasks. */
  refit(window: Panel): void {
    this.starts = {};
    if (this.experiment.settings.portfolio.targetReturn !== undefined) this.windowMeans = meanReturns(window);
  }

  /** `forecast` is of the universe, unless that is empty. Where its mean is zero, the window's means stand in for the target. */
  allocate(forecast: Forecast | undefined, universe: readonly number[]): Allocation {
    const { settings, panel } = this.experiment;
    const { targetReturn: target } = settings.portfolio;
    if (!forecast) {
      const none = new Float64Array(panel.assets.length);
      const trade = followsHoldings(settings.portfolio) ? { turnover: NaN, cost: 0 } : undefined;
      const nothing = { weights: none, active: settings.portfolio.benchmark && none, trade };
      const targetReturn = target === undefined ? undefined : nothing;
      return { minVariance: nothing, targetReturn, missed: { target: false, bounds: false } };
    }
    const { mean, sigma } = forecast;
    const mandate = this.mandateFor('minVariance', universe);
    const safest = this.solve('minVariance', mandate, sigma, universe);
    const equal = (): Float64Array => equalWeightsIn(mandate.chosen, universe.length);
    const weights = safest ?? (this.held('minVariance') ? mandate.current : equal());
    const minVariance = this.holding('minVariance', mandate, weights, universe);
    if (target === undefined || !this.windowMeans) return { minVariance, missed: { target: false, bounds: !safest } };
    const means = mean.some(Boolean)
      ? mean
      : pick(this.windowMeans, universe).map((value) => holdingPeriod(settings) * value);
    const own = this.mandateFor('targetReturn', universe);
    const met = this.solve('targetReturn', withTarget(own, means, target), sigma, universe);
    const instead = (): Float64Array =>
      this.held('targetReturn') ? (this.solve('minVariance', own, sigma, universe) ?? own.current) : weights;
    const targetReturn = this.holding('targetReturn', own, met ?? instead(), universe);
    return { minVariance, targetReturn, missed: { target: !met, bounds: !safest } };
  }

  /** Lets the weights drift with the prices. A later row alone is not known at the next origin, and moves nothing. */
  hold(allocation: Allocation, { gains, types }: Outcome): void {
    const { settings, compounding } = this.experiment;
    if (!followsHoldings(settings.portfolio)) return;
    const drifts = compounding !== 'difference' && holdingPeriod(settings) === settings.horizon;
    for (const kind of PORTFOLIOS) {
      const weights = allocation[kind]?.weights;
      if (!weights) continue;
      const wealth = 1 + dot(weights, gains);
      const drift = (w: number, j: number): number => (types[j] === 'difference' ? w : w * (1 + gains[j])) / wealth;
      this.grown[kind].push(drifts && wealth > 0 ? weights.map(drift) : weights);
      if (this.grown[kind].length > holdingPeriod(settings)) this.grown[kind].shift();
    }
  }

  private held(kind: PortfolioKind): Float64Array | undefined {
    const grown = this.grown[kind];
    return grown.length === holdingPeriod(this.experiment.settings) && grown[0].some(Boolean) ? grown[0] : undefined;
  }

  /** The first purchase is free. The benchmark's assets that are alive share the weight of those that are not. */
  private mandateFor(kind: PortfolioKind, universe: readonly number[]): Mandate {
    const current = this.held(kind);
    const limits = this.mandate.limits.filter(({ of }) => of !== 'turnover');
    const whole = current ? { ...this.mandate, current } : { ...this.mandate, limits, costs: this.mandate.current };
    const mandate = restrictMandate(whole, universe);
    const ratio = sum(whole.benchmark) / sum(mandate.benchmark);
    return ratio > 0 && ratio < Infinity ? { ...mandate, benchmark: mandate.benchmark.map((w) => ratio * w) } : mandate;
  }

  private solve(
    kind: PortfolioKind,
    mandate: Mandate,
    sigma: Covariance,
    universe: readonly number[],
  ): Float64Array | undefined {
    const { riskAversion, maxAssets } = this.experiment.settings.portfolio;
    const last = this.starts[kind];
    const start =
      last?.prices.length === mandate.limits.length ? { ...last, weights: pick(last.weights, universe) } : undefined;
    let optimum: Optimised | undefined;
    try {
      optimum = optimise(mandate, sigma, { riskAversion, maxAssets }, start);
    } catch (error) {
      if (!(error instanceof CovariaError && ['infeasible', 'search-failed'].includes(error.code))) throw error;
    }
    const size = this.mandate.assets.length;
    this.starts[kind] = optimum && { weights: widen(optimum.weights, universe, size), prices: optimum.prices };
    return optimum?.weights;
  }

  private holding(
    kind: PortfolioKind,
    mandate: Mandate,
    weights: Float64Array,
    universe: readonly number[],
  ): Allotment {
    const { portfolio } = this.experiment.settings;
    const wide = (values: Float64Array): Float64Array => widen(values, universe, this.mandate.assets.length);
    const trade = {
      turnover: this.held(kind) ? distance(weights, mandate.current) : NaN,
      cost: costOf(mandate, weights),
    };
    return {
      weights: wide(weights),
      active: portfolio.benchmark && wide(weights.map((weight, i) => weight - mandate.benchmark[i])),
      trade: followsHoldings(portfolio) ? trade : undefined,
    };
  }
}
