// A model's returns over their forecast deviations, and what they say of its tails.
import { covarianceOf } from '../../numerics/covariance.js';
import { ellipticalLogDensity, studentLogConstant, studentLogConstantSlope } from '../../numerics/distributions.js';
import { minimize } from '../../numerics/minimize.js';
import { mean, range, sum } from '../../numerics/vector.js';
import type { Model } from './model.js';
import { DEGREES_OF_FREEDOM } from './schemas.js';

const MOST_ASSETS = 10;
/** Below this, a Student-t of a given variance has a lower 1% quantile the fatter its tails. */
const FEWEST_DEGREES = 3;

/** Of a series scaled to a mean square of 1, so that a misstated variance does not pass for a tail. */
function meanOver(squares: readonly number[], f: (square: number) => number): number {
  const level = mean(squares);
  return level > 0 && level < Infinity ? mean(squares.map((square) => f(square / level))) : NaN;
}

/** Of one portfolio, which holds as much of each asset in the sample's unit, and of a few assets alone. */
export class Residuals {
  readonly columns: number[];
  private readonly squares: number[][];
  private forecast: { means?: Float64Array; variances: number[] } | undefined;

  /** One forecast stands for `hold` rows. */
  constructor(
    assets: readonly string[],
    private readonly hold: number,
  ) {
    // By name, so that the order of the assets has no say.
    const sorted = range(assets.length).sort((i, j) => (assets[i] < assets[j] ? -1 : 1));
    this.columns = sorted.filter((_, k) => k % Math.ceil(assets.length / MOST_ASSETS) === 0);
    this.squares = range(1 + this.columns.length).map(() => []);
  }

  get rows(): number {
    return this.squares[0].length;
  }

  /** The model stands before the row. Its forecast skips the exit gate, which would cost n³. */
  add({ estimator, snapshot: { state, centre, scales } }: Model, row: Float64Array): void {
    if (!this.forecast || (estimator.dynamic && this.rows % this.hold === 0)) {
      const [step] = estimator.forecast(state);
      const { cols, data } = covarianceOf(step.covariance).dense();
      this.forecast = { means: step.mean, variances: [sum(data), ...this.columns.map((j) => data[j * cols + j])] };
    }
    const { means, variances } = this.forecast;
    const error = (j: number): number => (row[j] - centre[j]) / scales[j] - (means?.[j] ?? 0);
    let total = 0;
    for (let j = 0; j < row.length; j++) total += error(j);
    [total, ...this.columns.map(error)].forEach((value, k) => this.squares[k].push(value ** 2 / variances[k]));
  }

  /** The mean of f(z²), half over the portfolio and half over the assets. */
  private average(f: (square: number) => number): number {
    const means = this.squares.map((own) => meanOver(own, f)).filter((value) => !Number.isNaN(value));
    return means.length > 1 ? (means[0] + mean(means.slice(1))) / 2 : (means[0] ?? f(1));
  }

  /** The share that lie beyond so many deviations. */
  shareBeyond(deviations: number): number {
    return this.average((square) => Number(square > deviations ** 2));
  }

  /** Under a normal, or a Student-t of unit variance: of all the series, or of one of `columns` alone. */
  logLikelihood(nu?: number, column?: number): number {
    if (nu === undefined) return this.rows * ellipticalLogDensity(1, 0, 1);
    const f = (z2: number): number => Math.log1p(z2 / (nu - 2));
    const typical =
      column === undefined ? this.average(f) : meanOver(this.squares[1 + this.columns.indexOf(column)], f);
    return this.rows * (studentLogConstant(1, nu) - ((nu + 1) / 2) * typical);
  }

  /** The ν of the greatest likelihood, sought as 1/ν. */
  degreesOfFreedom(): number {
    const { x } = minimize(
      ([inverse], gradient) => {
        const nu = 1 / inverse;
        const slope = this.average((z2) => ((nu + 1) * z2) / ((nu - 2) * (nu - 2 + z2)) - Math.log1p(z2 / (nu - 2)));
        gradient[0] = nu ** 2 * (studentLogConstantSlope(1, nu) + slope / 2);
        return -this.logLikelihood(nu) / this.rows;
      },
      [1 / 6],
      { lower: [1 / DEGREES_OF_FREEDOM.highest], upper: [1 / FEWEST_DEGREES], scales: [0.5] },
    );
    return 1 / x[0];
  }
}
