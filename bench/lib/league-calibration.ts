// Stated against realised risk, for many kinds of book at once, from one pass of a model's filter over a panel.
import { equalWeightsIn, heldPart, widen } from '../../src/analysis/backtest/allocation.js';
import { stateRisk } from '../../src/analysis/backtest/calibration.js';
import { DEFAULT_MIN_HISTORY } from '../../src/analysis/backtest/options.js';
import { outcomeAt, rowsForecast } from '../../src/analysis/backtest/outcome.js';
import { ScoredForecast } from '../../src/analysis/backtest/scored-forecast.js';
import { findListings, positionsIn } from '../../src/analysis/backtest/universe.js';
import { WalkForward } from '../../src/analysis/backtest/walk-forward.js';
import { minVarianceWeights } from '../../src/analysis/portfolio/optimise.js';
import { countReturns, type Panel } from '../../src/core/panel.js';
import { chooseModel, type ModelRequest } from '../../src/estimators/catalogue.js';
import type { Forecast } from '../../src/estimators/contract/model.js';
import { buildMatrix, column, fromRows, rowView } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, mean, pick, range, sum } from '../../src/numerics/vector.js';
import type { PanelName } from './data.js';

/** Each panel, and the rows of it that come before the first forecast. */
export const WARM_UPS = {
  dji30ret: 1000,
  exrates: 1000,
  ff49_daily: 1000,
  ff100_daily: 1000,
  stock_prices: 1000,
  world_indices: 1000,
  us_zero_yields: 1000,
  ftse_members: 1000,
  stockdata452: 500,
  sp500_members: 500,
  russell_half: 125,
} as const satisfies Partial<Record<PanelName, number>>;

/** Forecasts that overlap say little that is new, so those over several days are made only every so many days. */
export const HORIZONS = [
  { horizon: 1, every: 1 },
  { horizon: 10, every: 4 },
  { horizon: 21, every: 7 },
];

export const BOOKS = {
  single: 'single assets',
  equal: 'equal weights',
  short: 'equal weights, short',
  long: 'random long-only',
  neutral: 'random dollar-neutral',
  minimum: 'min-variance',
  longMinimum: 'long-only min-variance',
  meanVariance: 'mean-variance',
  basket: 'basket against index',
  triangle: 'triangle',
} as const;
export type BookKind = keyof typeof BOOKS;

const LEVEL = 0.99;
const RANDOM_BOOKS = 4;
const MOST_POSITIONS = 20;
/** Beyond so many assets, the long-only portfolio is solved for only at every fifth one-day forecast. */
const MANY_ASSETS = 100;
/** Of a made-up leg, as a share of its deviation. */
const TRACKING_ERROR = 0.02;

export interface Tally {
  count: number;
  /** Σ(return ÷ stated volatility)² */
  squares: number;
  breaches: number;
}

/** One for each of `HORIZONS`. */
export type Tallies = Partial<Record<BookKind, Tally>>[];

/** The books to judge at an origin, with a weight for each asset of the panel. */
type BookMaker = (forecast: Forecast, universe: number[], origin: number) => [BookKind, Float64Array][];

function bothSides(universe: number[], size: number): [BookKind, Float64Array][] {
  const equal = equalWeightsIn(universe, size);
  return [
    ['equal', equal],
    ['short', equal.map((weight) => -weight)],
  ];
}

function usualBooks(panel: Panel): BookMaker {
  const size = panel.assets.length;
  const random = Random.fromSeed(1);
  let longMinimum: Float64Array | undefined;
  return ({ sigma, volatility, horizon }, universe, origin) => {
    const least = (longOnly: boolean): Float64Array =>
      widen(minVarianceWeights(sigma, longOnly ? { lower: new Float64Array(sigma.size) } : {}), universe, size);
    const drawn = range(RANDOM_BOOKS).flatMap((): [BookKind, Float64Array][] => {
      const keys = universe.map(() => random.uniform());
      const chosen = range(universe.length)
        .sort((a, b) => keys[a] - keys[b])
        .slice(0, MOST_POSITIONS)
        .map((k) => universe[k]);
      const normals = random.normals(chosen.length);
      const centre = mean(normals);
      const sharpeRatios = random.normals(universe.length);
      return [
        [
          'long',
          widen(
            normals.map(() => random.uniform()),
            chosen,
            size,
          ),
        ],
        [
          'neutral',
          widen(
            normals.map((value) => value - centre),
            chosen,
            size,
          ),
        ],
        ['meanVariance', widen(sigma.solve(sharpeRatios.map((ratio, k) => ratio * volatility[k])), universe, size)],
      ];
    });
    const kept = horizon === 1 && universe.length > MANY_ASSETS && origin % 5 !== 0 && longMinimum;
    const longOnly = kept ? heldPart(kept, universe) : least(true);
    if (horizon === 1) longMinimum = longOnly;
    return [...bothSides(universe, size), ['minimum', least(false)], ['longMinimum', longOnly], ...drawn];
  };
}

async function tally(model: ModelRequest, panel: Panel, warmUp: number, makeBooks: BookMaker): Promise<Tallies> {
  const listings = findListings(panel.values, DEFAULT_MIN_HISTORY);
  const settings = { window: warmUp, expanding: true, mean: 'zero', seed: 1 } as const;
  const { walk } = await WalkForward.fit(chooseModel(model), { panel, listings }, warmUp, settings);
  const tallies: Tallies = HORIZONS.map(() => ({}));
  for (; walk.origin < panel.values.rows; walk.advance())
    HORIZONS.forEach(({ horizon, every }, h) => {
      const { origin } = walk;
      if ((origin - warmUp) % every !== 0 || origin + horizon > panel.values.rows) return;
      const [timing, universe] = [{ horizon, cumulative: true }, walk.universe()];
      const outcome = outcomeAt(panel, origin, timing, 'log');
      if (universe.every((j) => Number.isNaN(outcome.row[j]))) return;
      const forecast = walk.model.forecast(horizon, true).subset(positionsIn(walk.columns, universe));
      const scored = new ScoredForecast(walk.model, forecast, universe, rowsForecast(origin, timing), outcome);
      const count = (kind: BookKind, loss: number, volatility: number, valueAtRisk: number): void => {
        const own = (tallies[h][kind] ??= { count: 0, squares: 0, breaches: 0 });
        own.count++;
        own.squares += (loss / volatility) ** 2;
        own.breaches += Number(loss > valueAtRisk);
      };
      for (const [kind, weights] of makeBooks(forecast, universe, origin)) {
        const parts = scored.project(weights);
        if (!parts) continue;
        const { volatility, valueAtRisk } = stateRisk(parts, LEVEL);
        count(kind, scored.loss(weights, outcome.row), volatility, valueAtRisk);
        // Every single asset takes the shape of the tail that equal weights have.
        if (kind === 'equal')
          scored.forecast.volatility.forEach((own, k) =>
            count('single', -outcome.row[scored.columns[k]], own, (own * valueAtRisk) / volatility),
          );
      }
    });
  return tallies;
}

/**
 * Up to 20 assets with the longest histories, on the rows where each has a one-day return, with two made-up assets: an
 * index of them all, and the cross rate of the first two. Each hedge is the made-up asset against its parts.
 */
function withHedges({ assets, values, spans }: Panel): { panel: Panel; hedges: [BookKind, Float64Array][] } {
  const counts = countReturns(values);
  const columns = range(values.cols)
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, MOST_POSITIONS);
  const rows = range(values.rows)
    .filter((t) => columns.every((j) => (spans?.[t * values.cols + j] ?? 1) === 1))
    .map((t) => pick(rowView(values, t), columns))
    .filter((row) => !Number.isNaN(sum(row)));
  const recipes = [columns.map(() => 1 / columns.length), columns.map((_, k) => [1, -1][k] ?? 0)];
  const random = Random.fromSeed(1);
  const legs = recipes.map((recipe) => {
    const exact = Float64Array.from(rows, (row) => dot(row, Float64Array.from(recipe)));
    const noise = TRACKING_ERROR * Math.sqrt(dot(exact, exact) / exact.length);
    return exact.map((value) => value + noise * random.normal());
  });
  return {
    panel: {
      assets: [...columns.map((j) => assets[j]), 'made-up index', 'made-up cross'],
      dates: null,
      values: fromRows(rows.map((row, t) => [...row, legs[0][t], legs[1][t]])),
    },
    hedges: [
      ['basket', Float64Array.of(...recipes[0], -1, 0)],
      ['triangle', Float64Array.of(...recipes[1], 0, -1)],
    ],
  };
}

export async function calibrate(model: ModelRequest, panel: Panel, warmUp: number): Promise<Tallies> {
  const usual = await tally(model, panel, warmUp, usualBooks(panel));
  const { panel: small, hedges } = withHedges(panel);
  const hedged = await tally(model, small, Math.min(warmUp, small.values.rows >> 1), () => hedges);
  return usual.map((tallies, h) => ({ ...tallies, ...hedged[h] }));
}

export const STOCK_PANELS = [
  'dji30ret',
  'ff49_daily',
  'ff100_daily',
  'stock_prices',
  'ftse_members',
  'sp500_members',
] as const;

/** Equal weights, long and short, after each asset's mean is taken out: a drift would favour the long side. */
export function calibrateTails(model: ModelRequest, panel: Panel, warmUp: number): Promise<Tallies> {
  const { rows, cols, data } = panel.values;
  const means = range(cols).map((j) => mean(column(panel.values, j).filter(Number.isFinite)));
  const values = buildMatrix(rows, cols, (t, j) => data[t * cols + j] - means[j]);
  return tally(model, { ...panel, values }, warmUp, (_, universe) => bothSides(universe, cols));
}
