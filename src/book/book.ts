// What a risk request holds, and its comparison with a benchmark and its parts by group.
import { LINEAR, valuationOf, type Valuation } from '../analysis/money.js';
import type { Risk } from '../analysis/risk.js';
import { codedError } from '../core/errors.js';
import type { Forecast } from '../estimators/contract/model.js';
import { dot, maxAbs, pick, range, sum } from '../numerics/vector.js';
import type { LiveModel } from '../live/model.js';
import { inAssetOrder, locateAssets, type ByName } from '../ingest/by-name.js';
import type { Group, RiskInput } from './schemas.js';

export interface Book {
  /** For every asset of the model. */
  amounts: Float64Array;
  /** The columns whose amount is not zero. */
  held: number[];
  /** Whether the amounts are positions, to be revalued in full. */
  money: boolean;
  /** What a file holds beside the assets. */
  cash: number;
  valuation(periods: number): Valuation;
}

export function readBook({ weights, positions, file }: RiskInput, { snapshot, returns }: LiveModel): Book {
  const money = positions !== undefined;
  const advice = file && 'Correct the file, or name what is cash with cash=.';
  const amounts = inAssetOrder(positions ?? weights ?? [], snapshot.assets, 0, advice);
  if (maxAbs(amounts) < 1e-50)
    throw codedError('no-positions', `The ${money ? 'positions' : 'weights'} are all zero. Hold at least one asset.`);
  const held = range(amounts.length).filter((j) => amounts[j] !== 0);
  return {
    amounts,
    held,
    money,
    cash: file?.book.cash ?? 0,
    valuation: (periods) => (money ? valuationOf(returns, periods) : LINEAR),
  };
}

/** Positions are set against their net value, with any cash, held in the benchmark. */
export function againstBenchmark(
  { amounts, money, cash }: Book,
  given: ByName,
  assets: string[],
  { sigma }: Forecast,
): { trackingError: number; beta: number } {
  const weights = inAssetOrder(given, assets, 0);
  if (maxAbs(weights) < 1e-50)
    throw codedError('no-positions', 'The benchmark’s weights are all zero. Give it at least one asset.');
  const value = money ? sum(amounts) + cash : 1;
  if (money && value <= 1e-9 * maxAbs(amounts)) {
    const detail = `The positions have no net value to hold in the benchmark: they sum to ${value}. Send weights, as shares of your capital.`;
    throw codedError('no-net-value', detail);
  }
  const benchmark = weights.map((weight) => value * weight);
  return {
    trackingError: Math.sqrt(sigma.varianceOf(amounts.map((amount, j) => amount - benchmark[j]))),
    beta: dot(amounts, sigma.multiply(benchmark)) / sigma.varianceOf(benchmark),
  };
}

/** The columns of each group, with null for the assets held that have none. */
export function readGroups({ held }: Book, given: ByName<string>, assets: string[]): Map<string | null, number[]> {
  const columns = locateAssets(
    given.map(([asset]) => asset),
    assets,
  );
  const groups = new Map<string | null, number[]>(given.map(([, name]) => [name, []]));
  given.forEach(([, name], k) => groups.get(name)?.push(columns[k]));
  const named = new Set(columns);
  const rest = held.filter((j) => !named.has(j));
  return rest.length > 0 ? groups.set(null, rest) : groups;
}

export function groupContributions(groups: Map<string | null, number[]>, risk: Risk): Group[] {
  return Array.from(groups, ([name, columns]) => ({
    name,
    contribution: sum(pick(risk.contributions, columns)),
    valueAtRiskContribution: sum(pick(risk.valueAtRiskContributions, columns)),
    expectedShortfallContribution: sum(pick(risk.expectedShortfallContributions, columns)),
  }));
}
