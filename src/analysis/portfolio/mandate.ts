// A request's rules, with every name turned into a position among the assets.
import { field, say, type Text } from '../../core/advice.js';
import { codedError, listNames } from '../../core/errors.js';
import { inAssetOrder, locateAssets, type ByName } from '../../ingest/by-name.js';
import type { Covariance } from '../../numerics/covariance.js';
import { clamp, dot, pick, range } from '../../numerics/vector.js';
import { intersect, noBounds, refuseCrossed, type NamedBounds } from './bounds.js';
import { makeProgram, type Limit, type Program } from './program.js';
import type { PortfolioRules } from './rules.js';

export interface NamedLimit extends Limit {
  /** In answers. */
  label: string;
  /** In messages. */
  name: Text;
  /** Its bounds are on the value less the benchmark's. */
  active?: boolean;
}

/** Each vector has an entry for each asset. */
export interface Mandate {
  assets: string[];
  /** The assets whose weights are chosen. The others are fixed. */
  chosen: number[];
  bounds: NamedBounds[];
  limits: NamedLimit[];
  benchmark: Float64Array;
  current: Float64Array;
  costs: Float64Array;
}

export function fieldLimit(label: string, of: Limit['of'], min: number, max: number): NamedLimit {
  return { label, name: field(label), of, min, max };
}

export const budgetOf = ({ budget }: Pick<PortfolioRules, 'budget'>): number | null =>
  budget === undefined ? 1 : budget;

/** Numbers by name, which must cover the assets `needed`. The rest are 0. */
export function covering(option: string, given: ByName, assets: string[], needed: readonly number[]): Float64Array {
  const values = inAssetOrder(given, assets, NaN);
  const absent = needed.filter((j) => Number.isNaN(values[j])).map((j) => assets[j]);
  if (absent.length === 0) return values.map((value) => value || 0);
  const advice = say`Add them, or name the assets to choose among in ${field('assets')}.`;
  throw codedError('missing-asset', say`${field(option)} lacks ${listNames(absent)}. ${advice}`, { assets: absent });
}

function readLimits(rules: PortfolioRules, assets: string[]): NamedLimit[] {
  const { groups = [], limits = [], maxGross, maxTurnover } = rules;
  const budget = budgetOf(rules);
  const grouped = locateAssets(
    groups.map(([asset]) => asset),
    assets,
  );
  const own = limits.map(({ group, weights = [], min = -Infinity, max = Infinity, active, ...rest }, k) => {
    const { label = group ?? `limit ${k + 1}` } = rest;
    const of = group === undefined ? inAssetOrder(weights, assets, 0) : new Float64Array(assets.length);
    groups.forEach(([, name], g) => name === group && (of[grouped[g]] = 1));
    return { label, name: listNames([label]), of, min, max, active };
  });
  return [
    ...own,
    ...(budget === null ? [] : [fieldLimit('budget', new Float64Array(assets.length).fill(1), budget, budget)]),
    ...(maxGross === undefined ? [] : [fieldLimit('maxGross', 'gross', -Infinity, maxGross)]),
    ...(maxTurnover === undefined ? [] : [fieldLimit('maxTurnover', 'turnover', -Infinity, maxTurnover)]),
  ];
}

/** Assets left out of `rules.assets` are not held, and those that have `stopped` trading stay as they are, or as near as their own bounds allow. */
export function readMandate(
  rules: PortfolioRules & { current?: ByName },
  assets: string[],
  stopped: number[] = [],
): Mandate {
  const { longOnly, minWeight, maxWeight, costs = 0 } = rules;
  const size = assets.length;
  const [benchmark, current] = [rules.benchmark, rules.current].map((given) =>
    given ? inAssetOrder(given, assets, 0) : new Float64Array(size),
  );
  const allowed = new Set(rules.assets ? locateAssets(rules.assets, assets) : range(size));
  const [outside, frozen] = [range(size).filter((j) => !allowed.has(j)), stopped.filter((j) => allowed.has(j))];
  for (const j of frozen) allowed.delete(j);
  const chosen = [...allowed];

  const open = noBounds(size);
  const spread = (bound: number | ByName, none: number): Float64Array => {
    if (typeof bound !== 'number') return inAssetOrder(bound, assets, none);
    const values = new Float64Array(size).fill(none);
    for (const j of chosen) values[j] = bound;
    return values;
  };
  const pin = (name: Text, columns: number[], weights?: Float64Array): NamedBounds[] => {
    const { lower, upper } = noBounds(size);
    for (const j of columns) lower[j] = upper[j] = weights?.[j] ?? 0;
    return columns.length > 0 ? [{ name, lower, upper }] : [];
  };
  const bounds = pin(field('assets'), outside);
  if (longOnly) bounds.push({ ...open, name: field('longOnly'), lower: spread(0, -Infinity) });
  if (minWeight !== undefined)
    bounds.push({ ...open, name: field('minWeight'), lower: spread(minWeight, -Infinity), adjustable: true });
  if (maxWeight !== undefined)
    bounds.push({ ...open, name: field('maxWeight'), upper: spread(maxWeight, Infinity), adjustable: true });
  const named = intersect(bounds, size);
  const kept = current.map((weight, j) => clamp(weight, named.lower[j], named.upper[j]));
  refuseCrossed(bounds, assets);
  bounds.push(...pin('the assets that have stopped trading', frozen, kept));

  const { lower, upper } = intersect(bounds, size);
  const tradable = range(size).filter((j) => lower[j] !== current[j] || upper[j] !== current[j]);
  const rates = typeof costs === 'number' ? current.map(() => costs) : covering('costs', costs, assets, tradable);
  return { assets, chosen, bounds, limits: readLimits(rules, assets), benchmark, current, costs: rates };
}

/** As if there were no other assets. */
export function restrictMandate(mandate: Mandate, columns: readonly number[]): Mandate {
  const { assets, bounds, limits } = mandate;
  const part = (values: Float64Array): Float64Array => pick(values, columns);
  const chosen = new Set(mandate.chosen);
  return {
    assets: columns.map((j) => assets[j]),
    chosen: range(columns.length).filter((k) => chosen.has(columns[k])),
    bounds: bounds.map((set) => ({ ...set, lower: part(set.lower), upper: part(set.upper) })),
    limits: limits.map((limit) => (typeof limit.of === 'string' ? limit : { ...limit, of: part(limit.of) })),
    benchmark: part(mandate.benchmark),
    current: part(mandate.current),
    costs: part(mandate.costs),
  };
}

/** What a limit's bounds are measured from. */
export function originOf({ of, active }: NamedLimit, benchmark: Float64Array): number {
  return active && typeof of !== 'string' ? dot(of, benchmark) : 0;
}

/** The least variance under the mandate, without its costs. */
export function toProgram({ bounds, limits, benchmark, current }: Mandate, sigma: Covariance): Program<NamedLimit> {
  const absolute = limits.map((limit) => {
    const origin = originOf(limit, benchmark);
    return { ...limit, min: limit.min + origin, max: limit.max + origin };
  });
  return makeProgram(sigma, { ...intersect(bounds, sigma.size), benchmark, current, limits: absolute });
}
