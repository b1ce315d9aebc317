// Corrects a blend B by its own surprises. With b each asset's covariance with the market, at unit variance,
//   Σ = r(B − bb′) + m(b + s·v)(b + s·v)′ + c·vv′,
// where v is what b leaves of the vector of ones. An optimiser seeks out the errors in B along v: its minimum-variance
// portfolio has more market in it than B says, which s restores, and more risk besides, which c does.
import { solveLower } from '../../numerics/cholesky.js';
import { DenseCovariance } from '../../numerics/covariance.js';
import { clipEntries, entryQuotient, linearCombination, squareRoots, whereMarked } from '../../numerics/elementwise.js';
import {
  blendOuterInPlace,
  identity,
  multiplyVector,
  rowView,
  scaled,
  submatrix,
  type Matrix,
} from '../../numerics/matrix.js';
import { clamp, dot, sum } from '../../numerics/vector.js';
import { decayOf } from './averages.js';
import { tolerantRoot, type Blend, type Form, type Restricted } from './blend.js';
import type { Steps } from './horizon.js';
import { absorbLeverage, LEVERAGE_WIDTH, leverageFactor, tiltRemaining } from './leverage.js';
import {
  absorbSurprise,
  LARGEST_SURPRISE,
  multiplierAt,
  startMultiplier,
  swingOf,
  type Multiplier,
} from './multiplier.js';
import { absorbTail, startTails } from './tails.js';
import { selectValues } from './universe.js';

/** Of the minimum-variance portfolio's return, less the market that B sees in it, and over its deviation under B. */
interface Optimised {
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
  optimised: Optimised;
  tails: Float64Array;
}

/** Of the returns x of so many assets: log|Σ| and x′Σ⁻¹x. */
export interface Score {
  count: number;
  logVolume: number;
  distance: number;
}

const MARKET = { news: 0.04, persistence: 0.95, leastLevel: 0.8 };
const RESIDUAL = { news: 0.3, persistence: 0.85, leastLevel: 1 };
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
  optimised: Optimised,
  [market, value]: Float64Array,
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
  let left = 0;
  let whole = 0;
  for (let i = 0; i < v.length; i++) {
    left += (marked[i] * v[i] * v[i]) / variances[i];
    whole += marked[i] / variances[i];
  }
  return left > 1e-10 * whole ? 1 / left : 0;
}

/** A row's coordinates along b and v, made orthonormal under B⁻¹, and the rest of x′B⁻¹x. */
interface Split {
  along: Float64Array;
  across: number;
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
  private readonly terms: [Float64Array, Float64Array];

  constructor(
    private readonly state: Calibration,
    private readonly blend: Blend,
    active: Float64Array,
    steps: Steps,
  ) {
    this.deviations = squareRoots(blend.variances);
    this.portfolio = whereMarked(active, entryQuotient(state.direction, this.deviations));
    const b = blend.loadingsOn(this.portfolio);
    const exposure = dot(this.portfolio, b);
    const share = exposure && sum(this.portfolio) / exposure;
    const v = linearCombination(1, new Float64Array(b.length).fill(1), -share, b);
    const uncorrelated = uncorrelatedMinimum(v, blend.variances, active);
    // An asset that has no say in the correction takes no more of it than a typical one that has.
    const bounded = clipEntries(v, uncorrelated && 1 / Math.sqrt(uncorrelated * sum(active)), this.deviations);
    this.basis = [b, whereMarked(active, v, bounded)];
    const { product, square, level, diversification } = state.optimised;
    const unit = Math.sqrt(diversification * uncorrelated);
    const r = (this.residual = multiplierAt(state.residual, steps));
    const m = multiplierAt(state.market, steps) * leverageFactor(state.leverage, 0, tiltRemaining(steps));
    // Where b is only a part of the market, it carries the whole change, within bounds.
    const left = exposure && blend.leftOf(this.portfolio) / exposure ** 2;
    const market = Math.sqrt(clamp(m + (m - r) * left, m / 3, 5 * m));
    // At s = 1/share the loadings are all equal. Beyond that, s and √c would only add the errors of the first rows.
    const most = 1 / Math.abs(share);
    this.terms = [
      Float64Array.of(market, market * clamp((unit * product) / square, -most, most)),
      Float64Array.of(0, Math.min(unit * Math.sqrt(r * Math.max(level - 1, 0)), most)),
    ];
  }

  form(): Form {
    const [b, v] = this.basis;
    const [market, extra] = this.terms.map((term) => linearCombination(term[0], b, term[1], v));
    return this.blend.reshape(this.portfolio, this.residual, market, extra);
  }

  /** Σ in the orthonormal coordinates. The rows of `root` are those of b and v. */
  private inCoordinates(root: Matrix): Matrix {
    const result = scaled(identity(2), this.residual);
    blendOuterInPlace(result, 1, -this.residual, rowView(root, 0));
    for (const term of this.terms) blendOuterInPlace(result, 1, 1, multiplyVector(root, term, 'transposed'));
    return result;
  }

  /** Scores the core's returns, and learns from their clipped form if that is given. */
  observe(part: Restricted, core: Float64Array, row: Float64Array, clipped: Float64Array | null): Score {
    const { basis, residual, state } = this;
    const count = sum(core);
    if (count === 0) return { count, logVolume: 0, distance: 0 };
    const products = part.innerProducts([...basis, row, clipped ?? row]);
    const root = tolerantRoot(submatrix(products, [0, 1], [0, 1]));
    const [seen, learned] = [2, 3].map((k): Split => {
      const along = solveLower(root, rowView(products, k));
      return { along, across: Math.max(rowView(products, k)[k] - dot(along, along), 0) };
    });
    const inner = new DenseCovariance(this.inCoordinates(root));
    if (clipped) {
      absorbTail(state.tails, seen.along[0] ** 2 / inner.variances()[0]);
      this.learn(learned, core, root.data[3] ** -2);
      state.direction = entryQuotient(basis[0], this.deviations);
    }
    return {
      count,
      logVolume: part.logDeterminant + inner.logDeterminant() + (count - 2) * Math.log(residual),
      distance: inner.squaredDistance(seen.along) + seen.across / residual,
    };
  }

  /** `least` is the least variance under B of a portfolio with w′v = 1 and w′b = 0. */
  private learn({ along, across }: Split, core: Float64Array, least: number): void {
    const { market, residual, optimised } = this.state;
    const others = sum(core) - 1;
    absorbLeverage(this.state.leverage, 0, along[0] / Math.sqrt(market.level * swingOf(market)));
    absorbSurprise(market, along[0] ** 2, MARKET.news);
    if (others === 0) return;
    const uncorrelated = uncorrelatedMinimum(this.basis[1], this.blend.variances, core);
    if (uncorrelated > 0) absorbOptimised(optimised, along, this.residual, least / uncorrelated);
    // A surprise that is the mean of many squares is precise, so it counts for more.
    absorbSurprise(residual, (across + along[1] ** 2) / others, (RESIDUAL.news * others) / (others + 8));
  }
}
