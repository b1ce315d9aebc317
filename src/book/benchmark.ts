// A book against a benchmark: its net value, held in the benchmark's weights.
import { exposuresOf, positionIn, type Position } from '../analysis/position.js';
import { splitVolatility } from '../analysis/risk.js';
import { field, say } from '../core/advice.js';
import { codedError, listNames, warning, warningsWhere, type Warning } from '../core/errors.js';
import { inAssetOrder, type ByName } from '../ingest/by-name.js';
import { dot, maxAbs, sum } from '../numerics/vector.js';
import type { Totals } from './answer.js';
import type { Book } from './book.js';
import type { Question } from './question.js';

/** No benchmark has weights of this size, so they are percentages or money. */
const LARGEST_SIZE = 3;
/** A net value below this share of the gross exposure says nothing of the capital. */
const LEAST_NET = 0.1;

const shown = (value: number): number => Number(value.toPrecision(4));
const BENCHMARK = field('benchmark');

/** The larger of its long and its short side. */
const sizeOf = (weights: Float64Array): number => (sum(weights.map(Math.abs)) + Math.abs(sum(weights))) / 2;

/** The benchmark as shares of the capital, and the capital in the book's unit. */
function inBookUnit(
  weights: Float64Array,
  { money }: Book,
  totals: Totals,
): { amounts: Float64Array; warnings: Warning[] } {
  const { net, grossExposure } = totals;
  const [size, total] = [sizeOf(weights), sum(weights)];
  // Weights of a book may themselves be percentages or money, and so may match their benchmark's.
  const inShares = !money && grossExposure <= 2 * LARGEST_SIZE;
  if (
    !money &&
    !inShares &&
    size > LARGEST_SIZE &&
    Math.abs(Math.log(size / grossExposure)) < Math.log(2 * LARGEST_SIZE)
  )
    return { amounts: weights, warnings: [] };
  if (money && net <= 1e-9 * grossExposure) {
    const text = say`The positions have no net value to hold in the benchmark: they sum to ${net}. Add your cash, or send ${field('weights')} as shares of your capital.`;
    throw codedError('no-net-value', text);
  }
  const capital = money || (!inShares && net > LARGEST_SIZE) ? net : 1;
  const divisor = size <= LARGEST_SIZE ? 1 : total > size / LARGEST_SIZE ? total : size;
  return {
    amounts: weights.map((weight) => (capital * weight) / divisor),
    warnings: warningsWhere([
      [
        divisor !== 1,
        'benchmark-unit',
        say`The weights of ${BENCHMARK} come to ${shown(divisor)}, so they were taken as percentages or money, and divided by that.`,
      ],
      [
        divisor === 1 && Math.abs(total - 1) > 0.05,
        'benchmark-unit',
        say`The weights of ${BENCHMARK} sum to ${shown(total)}, not 1. The rest was taken as cash.`,
      ],
      [
        !money && capital !== 1,
        'benchmark-unit',
        `The book’s weights sum to ${shown(net)}, so that much was held in the benchmark.`,
      ],
      [
        money && net < LEAST_NET * grossExposure,
        'little-net-value',
        `The book’s net value of ${shown(net)} is only ${shown((100 * net) / grossExposure)}% of its gross exposure. The beta is for a unit of that value, and the tracking error is against that much in the benchmark. Add your cash, so that the net value is your capital.`,
      ],
    ]),
  };
}

/** An asset is in the currency in which the book holds it. One that is not held is in that of all the others, if they share one. */
function inCurrencies(amounts: Float64Array, { lines, quotes }: Book): { positions: Position[]; warnings: Warning[] } {
  const owned = lines.filter(({ column, holding }) => column >= 0 && (holding.type ?? 'spot') === 'spot');
  const ratesOf = new Map(owned.map(({ column, rates }) => [column, rates]));
  const shared = new Set(owned.map(({ currency }) => currency)).size === 1 ? owned[0].rates : undefined;
  const columns = [...amounts.keys()].filter((j) => amounts[j] !== 0);
  const unknown =
    shared || owned.every(({ rates }) => rates.length === 0) ? [] : columns.filter((j) => !ratesOf.has(j));
  const assets = unknown.map((j) => quotes.assets[j]);
  const text = `The benchmark’s ${listNames(assets)} were taken to be in the base currency. To say otherwise, give each a line with its currency and an amount of 0.`;
  return {
    positions: columns.map((j) => ({ ...positionIn(j, amounts[j]), rates: ratesOf.get(j) ?? shared ?? [] })),
    warnings: assets.length > 0 ? [warning('benchmark-unit', text, assets)] : [],
  };
}

export interface Relative {
  trackingError: number;
  trackingErrorContributions: Float64Array;
  beta: number;
}

/** `exposures` are the book's. */
export function againstBenchmark(
  given: ByName,
  { book, market }: Question,
  totals: Totals,
  exposures: Float64Array,
): { relative: Relative; active: Float64Array; warnings: Warning[] } {
  const weights = inAssetOrder(given, book.quotes.assets, 0);
  if (maxAbs(weights) < 1e-50)
    throw codedError('no-positions', 'The benchmark’s weights are all zero. Give it at least one asset.');
  const { amounts, warnings } = inBookUnit(weights, book, totals);
  const { positions, warnings: doubts } = inCurrencies(amounts, book);
  const benchmark = exposuresOf(positions, weights.length);
  const active = exposures.map((exposure, j) => exposure - benchmark[j]);
  const { sigma } = market.forecast;
  const { volatility, contributions } = splitVolatility(market.forecast, active);
  const beta = dot(exposures, sigma.multiply(benchmark)) / sigma.varianceOf(benchmark);
  return {
    relative: { trackingError: volatility, trackingErrorContributions: contributions, beta },
    active,
    warnings: [...warnings, ...doubts],
  };
}
