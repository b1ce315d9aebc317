// Positions given z, the standardised linear profit of their book. The series are then normal around b·z, with the
// covariance s(z)·R for R = Σ − bb′, so that a position's mean profit has a closed form.
import { timesCovariance, type Covariance } from '../../numerics/covariance.js';
import { rowView, scaleRows, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { addScaledInPlace, dot } from '../../numerics/vector.js';
import type { HeldSeries } from '../market.js';
import { boundedGain } from '../money.js';
import { followsSeries, isPlain, type Position, type Rate } from '../position.js';
import type { Profile } from './grid-tail.js';

/** Keeps the wildest nodes from giving every price a huge mean. */
const LARGEST_SPREAD = 200;

/** tr((HΣ)²) for a diagonal H, without a matrix for many assets on few factors. */
function squaredTrace(sigma: Covariance, diagonal: Float64Array): number {
  const { factors, size } = sigma;
  if (!factors || size < factors.loadings.cols) {
    const { data } = sigma.dense();
    let total = 0;
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) total += diagonal[i] * diagonal[j] * data[i * size + j] ** 2;
    return total;
  }
  const { loadings, specific } = factors;
  const common = multiply(loadings, scaleRows(loadings, diagonal), { a: true }).data;
  const variances = sigma.variances();
  return diagonal.reduce(
    (total, h, i) => total + h * h * specific[i] * (2 * variances[i] - specific[i]),
    dot(common, common),
  );
}

/** At each node: a position's mean profit, and its derivatives by its series and by the log of its currency. */
interface Expansion {
  mean: Float64Array;
  bySeries: Float64Array;
  byCurrency: Float64Array;
}

export class Revaluation {
  /** s(z). Given one coordinate of a Student-t, the others are wider with z². */
  private readonly spreads: Float64Array;
  /** The mean gain of each series, a row, at each node. */
  private readonly gains: Matrix;
  private readonly unexplained: Float64Array;
  private readonly rateColumns = new Map<number, Float64Array>();
  private readonly work: Expansion;

  constructor(
    private readonly series: HeldSeries,
    private readonly slopes: Float64Array,
    private readonly nodes: Float64Array,
    private readonly nu?: number,
  ) {
    const { mean, valuations, forecast } = series;
    const { volatility } = forecast;
    this.spreads = nodes.map((z) => (nu ? 1 / ((nu - 1) / (nu - 2 + z * z) + 1 / LARGEST_SPREAD) : 1));
    this.unexplained = slopes.map((slope, k) => Math.max(0, volatility[k] ** 2 - slope * slope));
    const { data, cols } = (this.gains = zeros(slopes.length, nodes.length));
    slopes.forEach((slope, k) => {
      const convexity = valuations[k].linear ? 0 : this.unexplained[k] / 2;
      for (let i = 0; i < cols; i++)
        data[k * cols + i] = boundedGain(
          valuations[k],
          mean[k] + slope * nodes[i] + convexity * this.spreads[i],
          mean[k],
          volatility[k],
        );
    });
    this.work = { mean: nodes.slice(), bySeries: nodes.slice(), byCurrency: nodes.slice() };
  }

  /** R's entry for the series at place k and the log of a currency. */
  private withCurrency(k: number, rates: readonly Rate[]): number {
    const { series, slopes, rateColumns } = this;
    return rates.reduce((total, { column, power }) => {
      const r = series.places[column];
      if (!rateColumns.has(r))
        rateColumns.set(r, series.forecast.sigma.multiply(slopes.map((_, j) => Number(j === r))));
      return total + power * ((rateColumns.get(r) as Float64Array)[k] - slopes[k] * slopes[r]);
    }, 0);
  }

  /** It holds until the next call. */
  private expand(position: Position): Expansion {
    const { series, spreads, unexplained, work } = this;
    const { places, valuations } = series;
    const { data, cols } = this.gains;
    const { exposure, curvature, value, rates } = position;
    const k = followsSeries(position) ? places[position.column] : -1;
    const grows = k >= 0 && !valuations[k].linear;
    if (isPlain(position)) {
      for (let i = 0; i < cols; i++) {
        work.mean[i] = exposure * data[k * cols + i];
        work.bySeries[i] = grows ? exposure + work.mean[i] : exposure;
      }
      return work;
    }
    const cross = k < 0 ? 0 : this.withCurrency(k, rates);
    // log E[F] less the logs of its rates' means, to their powers.
    const gap = rates.reduce(
      (total, { column, power }) =>
        total + (power * (this.withCurrency(places[column], rates) - unexplained[places[column]])) / 2,
      0,
    );
    for (let i = 0; i < cols; i++) {
      let factor = Math.exp(gap * spreads[i]);
      for (const { column, power } of rates) factor *= Math.max(1 + data[places[column] * cols + i], 0.1) ** power;
      // Weighting by F moves the series by its covariance with log F.
      const own = k < 0 ? 0 : data[k * cols + i];
      const gain = own + (grows ? (1 + own) * Math.expm1(cross * spreads[i]) : cross * spreads[i]);
      const slope = grows ? 1 + gain : 1;
      const variance = curvature && slope * slope * unexplained[k] * spreads[i];
      const local = exposure * gain + curvature * (gain * gain + variance);
      work.mean[i] = local * factor + value * (factor - 1);
      work.bySeries[i] = factor * slope * (exposure + 2 * curvature * gain);
      work.byCurrency[i] = work.mean[i] + value;
    }
    return work;
  }

  /** The series that a position depends on, each with its derivative at the nodes, times a sign. */
  private eachSlope(
    position: Position,
    visit: (place: number, sign: number, slopes: Float64Array) => void,
  ): Float64Array {
    const { mean, bySeries, byCurrency } = this.expand(position);
    const { places } = this.series;
    if (followsSeries(position)) visit(places[position.column], 1, bySeries);
    for (const { column, power } of position.rates) visit(places[column], power, byCurrency);
    return mean;
  }

  /**
   * The book's profile, to first order in what z leaves unexplained, and that of any position beside it. A position's
   * holds until the next. All of them must bear risk.
   */
  profiles(positions: readonly Position[]): { book: Profile; of(position: Position): Profile } {
    const { slopes, spreads, series } = this;
    const { rows, cols } = this.gains;
    const [mean, gradients] = [new Float64Array(cols), zeros(rows, cols)];
    const gather = (k: number, sign: number, own: Float64Array): void => {
      for (let i = 0; i < cols; i++) gradients.data[k * cols + i] += sign * own[i];
    };
    for (const position of positions) addScaledInPlace(mean, 1, this.eachSlope(position, gather));
    // s(z)·R·h for the gradient h at each node.
    const { data } = timesCovariance(series.forecast.sigma, gradients);
    const [along, variance, covariance] = [mean.map(() => 0), mean.map(() => 0), mean.map(() => 0)];
    for (let k = 0; k < rows; k++) addScaledInPlace(along, slopes[k], rowView(gradients, k));
    for (let k = 0, at = 0; k < rows; k++)
      for (let i = 0; i < cols; i++, at++) {
        data[at] = spreads[i] * (data[at] - slopes[k] * along[i]);
        variance[i] += data[at] * gradients.data[at];
      }
    const project = (k: number, sign: number, own: Float64Array): void => {
      for (let i = 0; i < cols; i++) covariance[i] += sign * own[i] * data[k * cols + i];
    };
    return {
      book: { mean, covariance: variance },
      of: (position) => ({ covariance: covariance.fill(0), mean: this.eachSlope(position, project) }),
    };
  }

  /** The variance of ½ε′Hε at each node, for the unexplained moves ε and the book's second derivatives H by each series. */
  secondOrder(curvatures: Float64Array): Float64Array {
    const { series, slopes, nu } = this;
    const { sigma } = series.forecast;
    const tilted = slopes.map((slope, k) => slope * curvatures[k]);
    const square = squaredTrace(sigma, curvatures) - 2 * sigma.varianceOf(tilted) + dot(tilted, slopes) ** 2;
    // E[W²]/E[W]² for the Student-t's own scale W, given z.
    const mixing = nu ? (nu - 1) / Math.max(nu - 3, 1) : 1;
    const variance = (mixing * Math.max(square, 0)) / 2 + (mixing - 1) * (dot(curvatures, this.unexplained) / 2) ** 2;
    return this.spreads.map((spread) => spread * spread * variance);
  }
}
