// Corrects a blend B by its own surprises. With bₖ the loadings of its leading components, the market's first,
//   Σ = r(B − Σ bₖbₖ′) + m₁(b₁ + s·v)(b₁ + s·v)′ + Σ mₖbₖbₖ′ + c·vv′,
// where v is what those components leave of the vector of ones. An optimiser seeks out the errors in B along v: its
// minimum-variance portfolio has more market in it than B says, which s restores, and more risk besides, which c does.
import { cholesky, solveLower } from '../../numerics/cholesky.js';
import { DenseCovariance, type Factors } from '../../numerics/covariance.js';
import {
  addDiagonal,
  buildMatrix,
  column,
  combine,
  diagonal,
  identity,
  multiplyVector,
  scaleRows,
  sliceRows,
  type Matrix,
} from '../../numerics/matrix.js';
import { gram, multiply } from '../../numerics/product.js';
import { clamp, dot, range, sum } from '../../numerics/vector.js';
import { decayOf } from './averages.js';
import type { Blend, Restricted } from './blend.js';
import { remaining, type Steps } from './horizon.js';
import { absorbTail, startTails } from './tails.js';
import { selectRows, withColumn } from './universe.js';

/** A factor on a variance, learned from surprises: squared errors over the variance that the blend gave them. */
interface Multiplier {
  rows: number;
  /** The slowly moving mean of the surprises. */
  level: number;
  /** A GARCH(1,1) of the surprises over their level, whose long-run value is one. */
  swing: number;
}

export interface Calibration {
  /** The leading eigenvectors of B's correlations, followed by one step of subspace iteration a row. */
  directions: Matrix;
  components: Multiplier[];
  residual: Multiplier;
  /** Of the minimum-variance portfolio's return, less its leading components and over its deviation under B. */
  optimised: {
    rows: number;
    /** Moving means of its product with the market's, and of the square of the market's. */
    product: number;
    square: number;
    /** The moving mean of the square of what the market leaves of it, over r. */
    level: number;
    /** Its variance under B, over what it would be if the assets were uncorrelated. */
    diversification: number;
  };
  tails: Float64Array;
}

const LEVEL_WEIGHT = 1 - decayOf(250);
const OPTIMISED_WEIGHT = 1 - decayOf(125);
const OPTIMISED_PRIOR = 20;
const LARGEST_SURPRISE = 16;
const MARKET = { news: 0.04, persistence: 0.95 };
const RESIDUAL = { news: 0.3, persistence: 0.85 };
const LEAST_LEVEL = 0.7;
const LEAST_RESIDUAL = 1;

const startMultiplier = (): Multiplier => ({ rows: 0, level: 1, swing: 1 });

export function startCalibration(size: number): Calibration {
  return {
    directions: buildMatrix(size, 1, () => 1),
    components: [startMultiplier()],
    residual: startMultiplier(),
    optimised: { rows: 0, product: 0, square: 1, level: 1, diversification: 0 },
    tails: startTails(),
  };
}

export function selectCalibration(calibration: Calibration, columns: readonly number[]): Calibration {
  return { ...calibration, directions: selectRows(calibration.directions, columns) };
}

/** The market swings on its own, the lesser components with the residuals. */
export function multipliersAt(
  { components, residual }: Calibration,
  steps: Steps,
): { factors: number[]; residual: number } {
  const common = 1 + (residual.swing - 1) * remaining(RESIDUAL.persistence, steps);
  const market = 1 + (components[0].swing - 1) * remaining(MARKET.persistence, steps);
  return {
    factors: components.map(({ level }, k) => Math.max(level, LEAST_LEVEL) * (k === 0 ? market : common)),
    residual: Math.max(residual.level, LEAST_RESIDUAL) * common,
  };
}

/** The first rows, when the members know least, fade faster than in a plain mean. */
const weightAfter = (rows: number, least: number): number => Math.max(least, 2 / (rows + 40));

function absorbSurprise(multiplier: Multiplier, surprise: number, news: number, persistence: number): void {
  const { level, swing } = multiplier;
  const relative = Math.min(surprise / Math.max(level, 0.01), LARGEST_SURPRISE);
  multiplier.swing = 1 - persistence + news * relative + (persistence - news) * swing;
  multiplier.level += weightAfter(++multiplier.rows, LEVEL_WEIGHT) * (Math.min(surprise, LARGEST_SURPRISE) - level);
}

function absorbOptimised(
  optimised: Calibration['optimised'],
  market: number,
  value: number,
  residual: number,
  diversification: number,
): void {
  const weight = Math.max(OPTIMISED_WEIGHT, 2 / (++optimised.rows + OPTIMISED_PRIOR));
  const error = value - (market * optimised.product) / optimised.square;
  const surprise = Math.min(error ** 2 / residual, LARGEST_SURPRISE * Math.max(optimised.level, 1));
  const damping = Math.min(1, 9 / market ** 2);
  optimised.level += weight * (surprise - optimised.level);
  optimised.product += weight * (damping * market * value - optimised.product);
  optimised.square += weight * (damping * market ** 2 - optimised.square);
  const before = optimised.diversification || Math.min(diversification, 100);
  optimised.diversification = before * (0.7 + 0.3 * clamp(diversification / before, 0.25, 4));
}

/** 1/Σ(vᵢ²/σᵢ²): the least variance of a portfolio with w′v = 1, if the marked assets were uncorrelated. */
function uncorrelatedMinimum(v: Float64Array, variances: Float64Array, marked: Float64Array): number {
  let [left, whole] = [0, 0];
  for (let i = 0; i < v.length; i++) {
    left += (marked[i] * v[i] ** 2) / variances[i];
    whole += marked[i] / variances[i];
  }
  return left > 1e-10 * whole ? 1 / left : 0;
}

/** Of the returns x of so many assets: log|Σ| and x′Σ⁻¹x. */
export interface Score {
  count: number;
  logVolume: number;
  distance: number;
}

/** A row's coordinates along the basis, made orthonormal under B⁻¹, and the rest of x′B⁻¹x. */
interface Split {
  along: Float64Array;
  across: number;
}

/** A blend with its calibration. */
export class Calibrated {
  private readonly portfolios: Matrix;
  /** b₁, b₂, …, and last v. */
  private readonly basis: Matrix;
  private readonly remainder: Float64Array;
  private readonly residual: number;
  /** Σ = rB + U(GG′ − rJ)U′ for the basis U, this G, and J the identity without its last 1. */
  private readonly mixing: Matrix;

  constructor(
    private readonly state: Calibration,
    private readonly blend: Blend,
    active: Float64Array,
    steps: Steps,
  ) {
    this.portfolios = scaleRows(
      state.directions,
      active.map((is, i) => is / Math.sqrt(blend.variances[i])),
    );
    const loadings = blend.loadingsOn(this.portfolios);
    const count = loadings.cols;
    // The portfolios' covariances with their own components form a lower triangle.
    const triangle = multiply(this.portfolios, loadings, { a: true });
    const invested = multiplyVector(this.portfolios, active, 'transposed');
    const along = solveLower(triangle, invested).map((value) => (Number.isFinite(value) ? value : 0));
    this.remainder = multiplyVector(loadings, along).map((value) => 1 - value);
    this.basis = withColumn(loadings, this.remainder);
    const { factors, residual } = multipliersAt(state, steps);
    const { product, square, level, diversification } = state.optimised;
    const unit = Math.sqrt(diversification * uncorrelatedMinimum(this.remainder, blend.variances, active));
    this.residual = residual;
    this.mixing = buildMatrix(count + 1, count + 1, (a, b) => {
      if (a < count) return a === b ? Math.sqrt(factors[a]) : 0;
      if (b === 0) return (Math.sqrt(factors[0]) * unit * product) / square;
      return b === count ? unit * Math.sqrt(residual * Math.max(level - 1, 0)) : 0;
    });
  }

  form(): Matrix | Factors {
    return this.blend.reshape(this.portfolios, this.residual, multiply(this.basis, this.mixing));
  }

  /** Σ in the orthonormal coordinates, given the lower factor R of U′B⁻¹U: rI + R′(GG′ − rJ)R. */
  private inCoordinates(root: Matrix): Matrix {
    const { cols } = root;
    const mixed = multiply(root, this.mixing, { a: true });
    const replaced = gram(sliceRows(root, 0, cols - 1));
    return combine(1, multiply(mixed, mixed, { b: true }), this.residual, combine(1, identity(cols), -1, replaced));
  }

  /** Scores the core's returns, and learns from their clipped form if that is given. */
  observe(part: Restricted, core: Float64Array, row: Float64Array, clipped: Float64Array | null): Score {
    const count = sum(core);
    if (count === 0) return { count, logVolume: 0, distance: 0 };
    const width = this.basis.cols;
    const columns = range(width).map((k) => column(this.basis, k));
    const solved = columns.map((values) => part.solve(values));
    const overlap = buildMatrix(width, width, (a, b) => (b > a ? 0 : dot(columns[a], solved[b])));
    // With the ridge, a column that adds nothing to those before it gets a coordinate of zero.
    const root = cholesky(
      addDiagonal(
        overlap,
        diagonal(overlap).map((length) => 1e-10 * length + 1e-30),
      ),
    );
    const split = (x: Float64Array): Split => {
      const along = solveLower(
        root,
        Float64Array.from(solved, (values) => dot(values, x)),
      );
      return { along, across: Math.max(dot(x, part.solve(x)) - dot(along, along), 0) };
    };
    const inner = new DenseCovariance(this.inCoordinates(root));
    const seen = split(row);
    if (clipped) {
      absorbTail(this.state.tails, seen.along[0] ** 2 / inner.variances()[0]);
      const same = clipped.every((value, i) => value === row[i]);
      this.learn(same ? seen : split(clipped), core, root.data[width * width - 1] ** -2);
    }
    return {
      count,
      logVolume: part.logDeterminant + inner.logDeterminant() + (count - width) * Math.log(this.residual),
      distance: inner.squaredDistance(seen.along) + seen.across / this.residual,
    };
  }

  /** `least` is the least variance under B of a portfolio with w′v = 1 and no leading component. */
  private learn({ along, across }: Split, core: Float64Array, least: number): void {
    const { components, residual, optimised } = this.state;
    const others = sum(core) - components.length;
    components
      .slice(0, sum(core))
      .forEach((own, k) => absorbSurprise(own, along[k] ** 2, MARKET.news, MARKET.persistence));
    if (others <= 0) return;
    const last = along[components.length];
    const uncorrelated = uncorrelatedMinimum(this.remainder, this.blend.variances, core);
    if (uncorrelated > 0) absorbOptimised(optimised, along[0], last, this.residual, least / uncorrelated);
    // A surprise that is the mean of many squares is precise, so it counts for more.
    absorbSurprise(
      residual,
      (across + last ** 2) / others,
      (RESIDUAL.news * others) / (others + 8),
      RESIDUAL.persistence,
    );
  }

  /** One step of subspace iteration. A new component starts from the row, until there are about √(n/2), or `most`. */
  follow(core: Float64Array, row: Float64Array, most: number): void {
    const { state, basis } = this;
    const deviations = this.blend.variances.map(Math.sqrt);
    const count = basis.cols - 1;
    state.directions = buildMatrix(basis.rows, count, (i, k) => basis.data[i * basis.cols + k] / deviations[i]);
    if (count >= Math.min(most, Math.floor(Math.sqrt(sum(core) / 2)))) return;
    state.directions = withColumn(
      state.directions,
      row.map((value, i) => value / deviations[i]),
    );
    state.components.push(startMultiplier());
  }
}
