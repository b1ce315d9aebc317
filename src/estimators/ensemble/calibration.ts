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
import { openWorkspace } from '../../numerics/workspace.js';
import { tolerantRoot, type Blend, type Form, type Restricted } from './blend.js';
import type { StepsAhead } from './horizon.js';
import { absorbLeverage, LEVERAGE_WIDTH, leverageFactors } from './leverage.js';
import { absorbSurprise, multiplierAt, startMultiplier, shortRunOf, type Multiplier } from './multiplier.js';
import { absorbOptimised, startOptimised, uncorrelatedMinimum, type MinVarianceErrors } from './optimised.js';
import type { Score } from './score.js';
import type { Settings } from './settings.js';
import { absorbTail, startTails } from './tails.js';

export interface CalibrationState {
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

export function startCalibration(size: number, { multipliers }: Settings): CalibrationState {
  return {
    direction: new Float64Array(size).fill(1),
    market: startMultiplier(multipliers?.market),
    residual: startMultiplier(multipliers?.residual),
    leverage: new Float64Array(LEVERAGE_WIDTH),
    optimised: startOptimised(),
    tails: startTails(),
  };
}

export function selectCalibration(calibration: CalibrationState, columns: readonly number[]): CalibrationState {
  // A newcomer's entry is a start for the iteration, should none of the old assets remain.
  return { ...calibration, direction: selectValues(calibration.direction, columns).map((value) => value || 1e-3) };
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
  /** The market's weights. */
  readonly portfolio: Float64Array;
  /** b and v. */
  private readonly basis: [Float64Array, Float64Array];
  /** √m(b + s·v) and √c·v, as multiples of b and v. */
  private readonly terms: [b: number, v: number][];

  constructor(
    private readonly state: CalibrationState,
    private readonly blend: Blend,
    active: Float64Array,
    steps: StepsAhead,
    private readonly settings: Settings,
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
    const m = multiplierAt(state.market, steps) * leverageFactors(state.leverage, steps, settings)[0];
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

  /** √m(b + s·v) and √c·v. */
  private columns(): Float64Array[] {
    const [b, v] = this.basis;
    return this.terms.map((term) => linearCombination(term[0], b, term[1], v));
  }

  form(): Form {
    const [market, extra] = this.columns();
    return this.blend.reshape(this.portfolio, this.residual, market, extra);
  }

  /** The market at unit variance under Σ, and a measure of its volatility. */
  market(): { weights: Float64Array; volatility: number } {
    const { portfolio, deviations } = this;
    const columns = this.columns();
    const [market, extra] = columns.map((column) => sumProducts(portfolio, column));
    const deviation = Math.sqrt(market ** 2 + extra ** 2 + this.residual * this.blend.leftOf(portfolio));
    return {
      weights: scaledEntries(deviation && 1 / deviation, portfolio),
      volatility: Math.abs(sumProducts(entryProduct(portfolio, deviations), columns[0])),
    };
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

  /** These rows' coordinates, with the lower Cholesky factor of the basis. */
  private split(part: Restricted, rows: Float64Array[]): { root: Float64Array; splits: Split[] } {
    const products = part.innerProducts([...this.basis, ...rows]);
    const root = tolerantRoot(submatrix(products, [0, 1], [0, 1])).data;
    return { root, splits: rows.map((_, k) => splitOf(products, root, k + 2)) };
  }

  /** The market's move in a row of `count` returns, its square over its variance, and the same for the mean of the rest. */
  surprises(part: Restricted, row: Float64Array, count: number): { move: Float64Array; market: number; rest: number } {
    const { root, splits } = this.split(part, [row]);
    const [{ market, value, across }] = splits;
    const square = market ** 2 / this.inCoordinates(root).data[0];
    const rest = count > 1 ? (across + value ** 2) / ((count - 1) * this.residual) : square;
    return { move: scaledEntries(market / root[0], this.basis[0]), market: square, rest };
  }

  /** Scores the core's returns. If `tamed` is given it learns the tails from that, and all else from its clipped form. */
  observe(
    part: Restricted,
    core: Float64Array,
    row: Float64Array,
    lesson?: [tamed: Float64Array, clipped: Float64Array],
  ): Score {
    const { basis, residual, state } = this;
    const count = sumEntries(core);
    const assets = openWorkspace().copy(core);
    if (count === 0) return { assets, logVolume: 0, distance: 0 };
    const rows = [...new Set([row, ...(lesson ?? [])])];
    const { root, splits } = this.split(part, rows);
    const [seen] = splits;
    const inner = this.inCoordinates(root);
    if (lesson) {
      const [tamed, clipped] = lesson.map((own) => splits[rows.indexOf(own)]);
      absorbTail(state.tails, tamed.market ** 2 / inner.data[0]);
      this.learn(clipped, core, root[3] ** -2);
      state.direction.set(entryQuotient(basis[0], this.deviations));
    }
    const covariance = new DenseCovariance(inner);
    return {
      assets,
      logVolume: part.logDeterminant() + covariance.logDeterminant() + (count - 2) * Math.log(residual),
      distance: covariance.squaredDistance(Float64Array.of(seen.market, seen.value)) + seen.across / residual,
    };
  }

  /** `least` is the least variance under B of a portfolio with w′v = 1 and w′b = 0. */
  private learn(split: Split, core: Float64Array, least: number): void {
    const { market, residual, optimised, leverage } = this.state;
    const { settings } = this;
    const { multipliers } = settings;
    const others = sumEntries(core) - 1;
    absorbLeverage(leverage, constantEntries(1, split.market / Math.sqrt(market.level * shortRunOf(market))), settings);
    if (multipliers) absorbSurprise(market, split.market ** 2, multipliers.market.alpha, multipliers);
    if (others === 0) return;
    const uncorrelated = uncorrelatedMinimum(this.basis[1], this.blend.variances, core);
    if (settings.optimised && uncorrelated > 0)
      absorbOptimised(optimised, split, this.residual, least / uncorrelated, settings.optimised);
    if (!multipliers) return;
    // A surprise that is the mean of many squares is precise, so it counts for more.
    const alpha = (multipliers.residual.alpha * others) / (others + 8);
    absorbSurprise(residual, (split.across + split.value ** 2) / others, alpha, multipliers);
  }
}
