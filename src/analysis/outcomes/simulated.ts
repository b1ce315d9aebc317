// The model's own paths as outcomes.
import { encode } from '../../core/encoding.js';
import { codedError } from '../../core/errors.js';
import type { Model } from '../../estimators/contract/model.js';
import { zeros } from '../../numerics/matrix.js';
import type { Random } from '../../numerics/random.js';
import { clamp } from '../../numerics/vector.js';
import type { Valuation } from '../money.js';
import { drawRows, drawSeconds } from '../simulate.js';
import type { Outcomes } from './outcomes.js';

const PATHS = { most: 100_000, usual: 5000, fewest: 1000 };
const SECONDS = { usual: 3, most: 40 };
const MOST_VALUES = 2e7;

/** As many as a few seconds allow. It is reckoned from the model's size, not a clock, so the answer is repeatable. */
function pathCount(model: Model, held: number, horizon: number): number {
  const { dynamic, name } = model.estimator;
  const size = model.assets.length;
  const factors = model.forecast().sigma.factors?.loadings.cols;
  const draw = 5e-6 + size * (1e-7 + 2e-9 * (factors ?? size));
  const step = dynamic ? drawSeconds(size, factors) + 2e-9 * encode(model.snapshot).length : draw;
  const within = (seconds: number): number => Math.floor(seconds / (draw + (horizon - 1) * step));
  const wanted = clamp(within(SECONDS.usual), PATHS.usual, PATHS.most);
  const count = Math.min(wanted, within(SECONDS.most), Math.floor(MOST_VALUES / held));
  if (count >= PATHS.fewest) return count;
  const detail = `${PATHS.fewest} paths of ${horizon} periods from this ${name} model would take too long. Shorten the horizon, or use the method "parametric" or "historical".`;
  throw codedError('too-costly', detail);
}

export function simulatedOutcomes(
  model: Model,
  columns: number[],
  horizon: number,
  { additive }: Valuation,
  random: Random,
): Outcomes {
  const totals = zeros(pathCount(model, columns.length, horizon), columns.length);
  const first = model.predictive();
  for (let path = 0; path < totals.rows; path++)
    for (const row of drawRows(model, first, horizon, random))
      columns.forEach((j, k) => (totals.data[path * totals.cols + k] += additive(row[j])));
  return { totals };
}
