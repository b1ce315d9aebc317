// Outcomes for all of a book's series, drawn around the paths of its own return.
import type { DenseCovariance } from '../../numerics/covariance.js';
import { rowView, submatrix, zeros } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import type { Random } from '../../numerics/random.js';
import { addScaledInPlace, clamp, range } from '../../numerics/vector.js';
import type { Direction, Market, HeldSeries } from '../market.js';
import { toGains, type Outcomes } from './outcomes.js';
import type { Paths } from './paths.js';

const DRAWS = { most: 2 ** 17, fewest: 2 ** 11 };
/** Paths times series, factors or periods: about a second's work. */
const USUAL_WORK = 2 ** 24;
/** Paths are drawn so many at a time, which bounds the kernels' memory. */
const BLOCK = 1024;

/** A power of two, so that another series seldom changes it. It follows from sizes and not a clock, so it repeats. */
export function drawCount(
  { forecast: { sigma } }: Market,
  { columns }: HeldSeries,
  periods: number,
  most: number = DRAWS.most,
): number {
  const work = Math.max(columns.length, sigma.factors?.loadings.cols ?? sigma.size, periods);
  return clamp(2 ** Math.floor(Math.log2(Math.min(USUAL_WORK / work, most))), DRAWS.fewest, DRAWS.most);
}

/**
 * A series is its slope on the path's total, plus a normal draw that is uncorrelated with it and has the path's spread.
 * So the outcomes have the forecast's covariance, lags included. A series' draws do not depend on which others are held.
 */
export function drawnOutcomes(
  { forecast: { sigma } }: Market,
  series: HeldSeries,
  { weights, slopes }: Direction,
  paths: Paths,
  random: Random,
): Outcomes {
  const { columns, mean, valuations, forecast } = series;
  const { totals, spreads, squares } = paths;
  const count = totals.length;
  const root = sigma.factors?.loadings ?? (sigma as DenseCovariance).root;
  const loadings = submatrix(root, columns, range(root.cols));
  const gains = zeros(columns.length, count);
  const common = random.split('common');
  for (let from = 0; from < count; from += BLOCK) {
    const block = multiply(loadings, { rows: root.cols, cols: BLOCK, data: common.normals(root.cols * BLOCK) });
    columns.forEach((_, k) => gains.data.set(rowView(block, k), k * count + from));
  }
  const along = new Float64Array(count);
  columns.forEach((j, k) => {
    const draws = rowView(gains, k);
    if (sigma.factors)
      addScaledInPlace(draws, Math.sqrt(sigma.factors.specific[j]), random.split('series', j).normals(count));
    addScaledInPlace(along, weights[k], draws);
  });
  const scales = spreads.map(Math.sqrt);
  slopes.forEach((slope, k) => {
    const draws = rowView(gains, k);
    for (let s = 0; s < count; s++) draws[s] = mean[k] + slope * totals[s] + scales[s] * (draws[s] - slope * along[s]);
    // Σ log(1 + r) is Σ r − ½Σ r², and the mean holds only the expected Σ r².
    const unexplained = forecast.volatility[k] ** 2 - slope * slope;
    if (valuations[k].compounds && paths.periods > 1)
      for (let s = 0; s < count; s++)
        draws[s] -= (slope * slope * (squares[s] - 1) + unexplained * (spreads[s] - 1)) / 2;
    toGains(series, k, draws);
  });
  return { series, gains, independent: count };
}
