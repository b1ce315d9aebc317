// Corrects a blend B by its own surprises. With b each asset's covariance with the market, at unit variance,
//   Σ = r(B − bb′) + m(b + s·v)(b + s·v)′ + c·vv′,
// where v is what b leaves of the vector of ones. An optimiser seeks out the errors in B along v: its minimum-variance
// portfolio has more market in it than B says, which s restores, and more risk besides, which c does.
import { DenseCovariance } from '../../numerics/covariance.js';
import {
  clipEntries,
  constantEntries,
  entryProduct,
  entryQuotient,
  linearCombination,
  scaledEntries,
  squareRoots,
  sumEntries,
  sumProducts,
  whereMarked,
} from '../../numerics/elementwise.js';
import { submatrix, type Matrix } from '../../numerics/matrix.js';
import { clamp, selectValues } from '../../numerics/vector.js';
import { decayOf } from './averages.js';
import { tolerantRoot, type Blend, type Form, type Restricted } from './blend.js';
import type { Steps } from './horizon.js';
import { absorbLeverage, LEVERAGE_WIDTH, leverageFactors } from './leverage.js';
import {
  absorbSurprise,
  LARGEST_SURPRISE,
  multiplierAt,
  startMultiplier,
  shortRunOf,
  type Multiplier,
} from './multiplier.js';
import { absorbTail, startTails } from './tails.js';

/** Of the minimum-variance portfolio's return, less the market that B sees in it, and over its deviation under B. */
interface MinVarianceErrors {
  rows: number;
  /** Moving means of its product with the market's return, and of the square of that. */
  product: number;
  square: number;
  /** The moving mean of the square of what the market leaves of it, over r. */
  level: number;
  /** Its variance under B, over what it would be if the assets were uncorrelated. */
  diversification: number;
}

export interface Calibration {
  /** The first eigenvector of B's correlations, followed by one step of power iteration a row. */
  direction: Float64Array;
  /** m and r. */
  market: Multiplier;
  residual: Multiplier;
  /** The market's. */
  leverage: Float64Array;
  optimised: MinVarianceErrors;
  tails: Float64Array;
}

/** Of the returns x of so many assets: log|Σ| and x′Σ⁻¹x. */
export interface Score {
  count: number;
  logVolume: number;
  distance: number;
}

const MARKET = { alpha: 0.04, persistence: 0.95, leastLevel: 0.8 };
const RESIDUAL = { alpha: 0.3, persistence: 0.85, leastLevel: 1 };
const OPTIMISED_WEIGHT = 1 - decayOf(125);

export function startCalibration(size: number): Calibration {
  return {
    direction: new Float64Array(size).fill(1),
    market: startMultiplier(MARKET),
    residual: startMultiplier(RESIDUAL),
    leverage: new Float64Array(LEVERAGE_WIDTH),
    optimised: { rows: 0, product: 0, square: 1, level: 1, diversification: 0 },
    tails: startTails(),
  };
}

export function selectCalibration(calibration: Calibration, columns: readonly number[]): Calibration {
  // A newcomer's entry is a start for the iteration, should none of the old assets remain.
  return { ...calibration, direction: selectValues(calibration.direction, columns).map((value) => value || 1e-3) };
}

function absorbOptimised(
  optimised: MinVarianceErrors,
  { market, value }: Split,
  r: number,
  diversification: number,
): void {
  // The errors of B shrink quickly at first, so early rows are forgotten well before they would be in a plain mean.
  const weight = Math.max(OPTIMISED_WEIGHT, 3.5 / (++optimised.rows + 30));
  const error = value - (market * optimised.product) / optimised.square;
  const surprise = Math.min(error ** 2 / r, LARGEST_SURPRISE * Math.max(optimised.level, 1));
  // A market move beyond three deviations counts as one of three.
  const damping = Math.min(1, 9 / market ** 2);
  optimised.level += weight * (surprise - optimised.level);
  optimised.product += weight * (damping * market * value - optimised.product);
  optimised.square += weight * (damping * market ** 2 - optimised.square);
  const before = optimised.diversification || Math.min(diversification, 100);
  optimised.diversification = before * (0.7 + 0.3 * clamp(diversification / before, 0.25, 4));
}

/** 1/Σ(vᵢ/σᵢ)²: the least variance of a portfolio with w′v = 1, if the marked assets were uncorrelated. Zero if v is. */
function uncorrelatedMinimum(v: Float64Array, variances: Float64Array, marked: Float64Array): number {
  const precisions = entryQuotient(marked, variances);
  const [left, whole] = [sumProducts(entryProduct(precisions, v), v), sumEntries(precisions)];
  return left > 1e-10 * whole ? 1 / left : 0;
}

/** A row's coordinates along b and v, made orthonormal under B⁻¹, and the rest of x′B⁻¹x. */
interface Split {
  market: number;
  value: number;
  across: number;
}

/** Of the vector k among those whose inner products these are. b and v come first, and have this Cholesky factor. */
function splitOf({ cols, data }: Matrix, root: Float64Array, k: number): Split {
  const market = data[k * cols] / root[0];
  const value = (data[k * cols + 1] - root[2] * market) / root[3];
  return { market, value, across: Math.max(data[k * cols + k] - (market * market + value * value), 0) };
}

/** A blend with its calibration. */
export class Calibrated {
  /** r */
  readonly residual: number;
  private readonly deviations: Float64Array;
  private readonly portfolio: Float64Array;
  /** b and v. */
  private readonly basis: [Float64Array, Float64Array];
  /** √m(b + s·v) and √c·v, as multiples of b and v. */
  private readonly terms: [b: number, v: number][];

  constructor(
    private readonly state: Calibration,
    private readonly blend: Blend,
    active: Float64Array,
    steps: Steps,
  ) {
    this.deviations = squareRoots(blend.variances);
    this.portfolio = whereMarked(active, entryQuotient(state.direction, this.deviations));
    const b = blend.loadingsOn(this.portfolio);
    const exposure = sumProducts(this.portfolio, b);
    const share = exposure && sumEntries(this.portfolio) / exposure;
    const v = scaledEntries(-share, b, 1);
    const uncorrelated = uncorrelatedMinimum(v, blend.variances, active);
    // An asset that has no say in the correction takes no more of it than a typical one that has.
    const bounded = clipEntries(v, uncorrelated && 1 / Math.sqrt(uncorrelated * sumEntries(active)), this.deviations);
    this.basis = [b, whereMarked(active, v, bounded)];
    const { product, square, level, diversification } = state.optimised;
    const unit = Math.sqrt(diversification * uncorrelated);
    const r = (this.residual = multiplierAt(state.residual, steps));
    const m = multiplierAt(state.market, steps) * leverageFactors(state.leverage, steps)[0];
    // Where b is only a part of the market, it carries the whole change, within bounds.
    const left = exposure && blend.leftOf(this.portfolio) / exposure ** 2;
    const market = Math.sqrt(clamp(m + (m - r) * left, m / 3, 5 * m));
    // At s = 1/share the loadings are all equal. Beyond that, s and √c would only add the errors of the first rows.
    const most = 1 / Math.abs(share);
    this.terms = [
      [market, market * clamp((unit * product) / square, -most, most)],
      [0, Math.min(unit * Math.sqrt(r * Math.max(level - 1, 0)), most)],
    ];
  }

  form(): Form {
    const [b, v] = this.basis;
    const [market, extra] = this.terms.map((term) => linearCombination(term[0], b, term[1], v));
    return this.blend.reshape(this.portfolio, this.residual, market, extra);
  }

  /** Σ in the orthonormal coordinates. The rows of `root` are those of b and v. */
  private inCoordinates(root: Float64Array): Matrix {
    const data = new Float64Array(4);
    data[0] = this.residual - this.residual * (root[0] * root[0]);
    data[3] = this.residual;
    for (const term of this.terms) {
      const [market, value] = [root[0] * term[0] + root[2] * term[1], root[3] * term[1]];
      data[0] += market * market;
      data[1] = data[2] += market * value;
      data[3] += value * value;
    }
    return { rows: 2, cols: 2, data };
  }

  /** Scores the core's returns, and learns from their clipped form if that is given. */
  observe(part: Restricted, core: Float64Array, row: Float64Array, clipped: Float64Array | null): Score {
    const { basis, residual, state } = this;
    const count = sumEntries(core);
    if (count === 0) return { count, logVolume: 0, distance: 0 };
    const products = part.innerProducts([...basis, row, clipped ?? row]);
    const root = tolerantRoot(submatrix(products, [0, 1], [0, 1])).data;
    const seen = splitOf(products, root, 2);
    const inner = this.inCoordinates(root);
    if (clipped) {
      absorbTail(state.tails, seen.market ** 2 / inner.data[0]);
      this.learn(splitOf(products, root, 3), core, root[3] ** -2);
      state.direction.set(entryQuotient(basis[0], this.deviations));
    }
    const covariance = new DenseCovariance(inner);
    return {
      count,
      logVolume: part.logDeterminant() + covariance.logDeterminant() + (count - 2) * Math.log(residual),
      distance: covariance.squaredDistance(Float64Array.of(seen.market, seen.value)) + seen.across / residual,
    };
  }

  /** `least` is the least variance under B of a portfolio with w′v = 1 and w′b = 0. */
  private learn(split: Split, core: Float64Array, least: number): void {
    const { market, residual, optimised, leverage } = this.state;
    const others = sumEntries(core) - 1;
    absorbLeverage(leverage, constantEntries(1, split.market / Math.sqrt(market.level * shortRunOf(market))));
    absorbSurprise(market, split.market ** 2, MARKET.alpha);
    if (others === 0) return;
    const uncorrelated = uncorrelatedMinimum(this.basis[1], this.blend.variances, core);
    if (uncorrelated > 0) absorbOptimised(optimised, split, this.residual, least / uncorrelated);
    // A surprise that is the mean of many squares is precise, so it counts for more.
    absorbSurprise(residual, (split.across + split.value ** 2) / others, (RESIDUAL.alpha * others) / (others + 8));
  }
}
