// A model's score: each new row against the forecast that the model had for it.
import { CovariaError } from '../../core/errors.js';
import type { Model } from '../../estimators/contract/model.js';
import type { Moves } from '../../ingest/last-prices.js';
import { covarianceOf, timesCovariance } from '../../numerics/covariance.js';
import { zeros } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { limitFor, noAlarms, scoreOf, selectAlarms, weigh, type Alarms, type Score } from './alarms.js';

export const BOOKS = ['single-assets', 'equal-weights', 'min-variance'] as const;

export const RECENT_HALF_LIFE = 60;
const DECAY = 0.5 ** (1 / RECENT_HALF_LIFE);
/** Solving for minimum variance costs up to n³, so its weights are held for a row for each 50 assets, up to 20. */
const rowsHeld = (assets: number): number => Math.min(20, Math.ceil(assets / 50));

/** Sums of 1 and z², plain and exponentially weighted. */
interface Totals {
  rows: number;
  squares: number;
  recentRows: number;
  recentSquares: number;
}

/** Plain data. `totals` and `books` follow `BOOKS`, and `assets` the model's assets. */
export interface Scorecard {
  totals: Totals[];
  books: Alarms;
  assets: Alarms;
  /** Of minimum variance, up to a factor. */
  weights?: Float64Array;
}

export function emptyScorecard(assets: number): Scorecard {
  const totals = BOOKS.map(() => ({ rows: 0, squares: 0, recentRows: 0, recentSquares: 0 }));
  return { totals, books: noAlarms(BOOKS.length), assets: noAlarms(assets) };
}

/** For other assets: those at these positions, or for −1 a new one. The books keep their score. */
export function selectScorecard({ totals, books, assets }: Scorecard, columns: readonly number[]): Scorecard {
  return { totals, books, assets: selectAlarms(assets, columns) };
}

function addScore({ totals, books }: Scorecard, book: number, score: Score): void {
  const own = totals[book];
  own.rows++;
  own.squares += score.square;
  own.recentRows = DECAY * own.recentRows + 1;
  own.recentSquares = DECAY * own.recentSquares + score.square;
  weigh(books, book, score);
}

/** Σ⁻¹1 among these columns, and zero elsewhere. */
function minimumVariance(model: Model, columns: number[]): Float64Array | undefined {
  try {
    const solved = model.forecast().sigma.subset(columns).solve(new Float64Array(columns.length).fill(1));
    const weights = new Float64Array(model.assets.length);
    columns.forEach((j, k) => (weights[j] = solved[k]));
    return weights;
  } catch (error) {
    // Within a batch, only the last forecast has to pass the exit gate.
    if (error instanceof CovariaError) return undefined;
    throw error;
  }
}

/**
 * Scores a row that the model is about to take. Only a one-period return of an asset with a history counts, and the
 * portfolios hold only those assets on this row. They never hold the series named in `differences`.
 */
export function scoreRow(
  card: Scorecard,
  model: Model,
  moves: Pick<Moves, 'returns' | 'spans'>,
  differences?: string[],
): void {
  const { returns, spans } = moves;
  const { assets, centre, scales, observations } = model.snapshot;
  const { covariance, mean } = model.nextStep();
  const sigma = covarianceOf(covariance);
  const variances = sigma.variances();
  const errors = returns.map((value, j) => (value - centre[j]) / scales[j] - (mean?.[j] ?? 0));
  const counts = (j: number): boolean =>
    Number.isFinite(errors[j]) && variances[j] > 0 && !(spans && spans[j] > 1) && observations?.[j] !== 0;
  const scored = range(assets.length).filter(counts);
  if (scored.length === 0) return;

  const limit = limitFor(assets.length);
  const pooled: Score = { square: 0, clipped: 0 };
  for (const j of scored) {
    const score = scoreOf(errors[j] ** 2 / variances[j]);
    weigh(card.assets, j, score, limit);
    pooled.square += score.square / scored.length;
    pooled.clipped += score.clipped / scored.length;
  }
  addScore(card, 0, pooled);

  const levels = new Set(differences);
  const isHeld = (j: number): boolean => !levels.has(assets[j]);
  const held = scored.filter(isHeld);
  if (held.length < 2) return;
  if (!card.weights || card.totals[2].rows % rowsHeld(assets.length) === 0)
    card.weights = minimumVariance(model, range(assets.length).filter(isHeld));
  // Both portfolios in the estimator's unit, a column each.
  const books = zeros(assets.length, 2);
  for (const j of held) {
    books.data[2 * j] = scales[j];
    books.data[2 * j + 1] = scales[j] * (card.weights?.[j] ?? 0);
  }
  const product = timesCovariance(sigma, books).data;
  for (const k of [0, 1]) {
    let [error, variance] = [0, 0];
    for (const j of held) {
      error += books.data[2 * j + k] * errors[j];
      variance += books.data[2 * j + k] * product[2 * j + k];
    }
    if (variance > 0) addScore(card, k + 1, scoreOf(error ** 2 / variance));
  }
}
