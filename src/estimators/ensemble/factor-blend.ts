// B = LL′ + D, where L holds a fast and a slow set of loadings side by side, and D the specific variances.
import { logDeterminant } from '../../numerics/cholesky.js';
import type { Factors } from '../../numerics/covariance.js';
import {
  clipEntries,
  entryProduct,
  entryQuotient,
  linearCombination,
  scaledEntries,
  squareRoots,
  sumMarkedLogs,
  sumProducts,
} from '../../numerics/elementwise.js';
import { buildMatrix, copyMatrix, rowView, type Matrix } from '../../numerics/matrix.js';
import {
  addressOf,
  factorInPlace,
  residentCopy,
  residentGram,
  residentRowSquares,
  residentSolve,
  residentTimes,
  scratchMatrix,
} from '../../numerics/resident.js';
import { kernels, openWorkspace } from '../../numerics/workspace.js';
import { isLate, OWN_HISTORY } from '../contract/short-history.js';
import {
  largestAt,
  rememberLast,
  symmetricOf,
  type Blend,
  type Hedge,
  type TrainingRow,
  type Marginals,
  type Moments,
  type Restricted,
} from './blend.js';
import { learnFactors, type FactorState } from './factors.js';
import type { StepsAhead } from './horizon.js';
import type { Settings } from './settings.js';
import { predictorsAt, specificVariances, usualVariances } from './specific.js';

/** The least share of an asset's variance that is its own. */
const LEAST_SPECIFIC = 1e-5;

/**
 * A late listing's specific variance rests on few errors, on noisy loadings and on weights that suit its elders, and can
 * exceed its whole variance. That excess counts only as the asset gains a history.
 */
function boundLateListings(specific: Float64Array, { young, seen, variances }: Marginals, rows: number): void {
  for (const i of young) {
    const excess = specific[i] - variances.best[i];
    if (excess > 0 && isLate(seen[i], rows)) specific[i] -= (1 - seen[i] / OWN_HISTORY) * excess;
  }
}

export interface RestrictedFactors extends Restricted {
  learn(training: TrainingRow): void;
}

export class FactorBlend implements Blend {
  readonly loadings: Matrix;
  readonly specific: Float64Array;
  readonly variances: Float64Array;
  private readonly predictors: Matrix;
  private readonly offsets: number[];
  private readonly units: Float64Array[];

  constructor(
    private readonly state: FactorState,
    private readonly marginals: Marginals,
    steps: StepsAhead,
    private readonly settings: Settings,
  ) {
    const { sets } = settings.factors;
    const { best, year } = marginals.variances;
    let width = 0;
    this.offsets = state.sets.map(({ products: { cols } }) => (width += cols) - cols);
    this.units = sets.map(({ reactive }) => squareRoots(linearCombination(reactive, best, 1 - reactive, year)));
    this.predictors = predictorsAt(state.specific, steps, settings);
    const specific = specificVariances(state.specific, this.predictors, marginals, settings);
    if (settings.young.bounded) boundLateListings(specific, marginals, state.specific.rows);
    this.specific = linearCombination(1, specific, LEAST_SPECIFIC, best);
    this.loadings = scratchMatrix(best.length, width);
    this.variances = openWorkspace().copy(this.specific);
    // Each asset's loadings are drawn towards its peers' mean, the more so the less of it the factors explain.
    const unexplained = entryQuotient(clipEntries(this.specific, 1, best), best);
    state.sets.forEach(({ products, masses, mass, multipliers, peers }, s) =>
      kernels.writeLoadings(
        addressOf(products.data),
        addressOf(masses),
        mass,
        products.rows,
        products.cols,
        this.units[s].byteOffset,
        scaledEntries(sets[s].priorRows, unexplained).byteOffset,
        addressOf(peers),
        settings.young.lesserLoadings,
        squareRoots(multipliers).byteOffset,
        this.loadings.data.byteOffset + 8 * this.offsets[s],
        width,
        this.variances.byteOffset,
      ),
    );
  }

  /** The specific variances without their swings: the unit in which events are measured. */
  usualSpecific(): Float64Array {
    return usualVariances(this.predictors, this.marginals, this.settings);
  }

  /** The portfolios that mimic the slow set's first factors: D⁻¹L. */
  mimicking(most: number): Matrix {
    const { rows, cols, data } = this.loadings;
    const first = this.offsets[1];
    return buildMatrix(rows, Math.min(most, cols - first), (i, k) => data[i * cols + first + k] / this.specific[i]);
  }

  varianceOf({ replica, sources, weights }: Hedge): number {
    const { specific, loadings } = this;
    const { cols, data } = loadings;
    const exposures = openWorkspace().zeros(cols);
    let variance = 0;
    for (let k = 0; k <= sources.length; k++) {
      const i = k < sources.length ? sources[k] : replica;
      const weight = k < sources.length ? weights[k] : -1;
      const { byteOffset } = exposures;
      kernels.combineEntries(1, byteOffset, weight, data.byteOffset + 8 * i * cols, cols, byteOffset);
      variance += weight * weight * specific[i];
    }
    return variance + sumProducts(exposures, exposures);
  }

  /** The unit vector a along L′w, so that b = La. */
  private exposureOf(portfolio: Float64Array): Float64Array {
    const exposures = residentTimes(this.loadings, portfolio, 'transposed');
    const length = Math.sqrt(sumProducts(exposures, exposures));
    return scaledEntries(length && 1 / length, exposures);
  }

  loadingsOn(portfolio: Float64Array): Float64Array {
    return residentTimes(this.loadings, this.exposureOf(portfolio));
  }

  leftOf(portfolio: Float64Array): number {
    return sumProducts(portfolio, entryProduct(this.specific, portfolio));
  }

  /** The loadings become √r·L + (x − √r·b)a′, with y as one more column. */
  reshape(portfolio: Float64Array, r: number, x: Float64Array, y: Float64Array): Factors {
    const { rows, cols, data } = this.loadings;
    const exposure = this.exposureOf(portfolio);
    const root = Math.sqrt(r);
    const change = linearCombination(1, x, -root, residentTimes(this.loadings, exposure));
    const loadings = scratchMatrix(rows, cols + 1);
    const out = loadings.data;
    kernels.scaleAndAddOuter(
      root,
      data.byteOffset,
      rows,
      cols,
      change.byteOffset,
      exposure.byteOffset,
      out.byteOffset,
      cols + 1,
    );
    for (let i = 0; i < rows; i++) out[i * (cols + 1) + cols] = y[i];
    return { loadings: copyMatrix(loadings), specific: scaledEntries(r, this.specific).slice() };
  }

  /** By Woodbury's identity, with M = I + L′D⁻¹L over the core. */
  restrict(core: Float64Array): RestrictedFactors {
    const { state, loadings, specific, offsets, units, predictors } = this;
    const { rows, cols } = loadings;
    const precisions = entryQuotient(core, specific);
    const weights = squareRoots(precisions);
    const overlap = residentGram(loadings, weights);
    const root = residentCopy(overlap);
    for (let k = 0; k < cols; k++) root.data[k * (cols + 1)] += 1;
    factorInPlace(root);
    const project = (x: Float64Array): Float64Array =>
      residentTimes(loadings, entryProduct(precisions, x), 'transposed');
    const whiten = rememberLast((x) => residentSolve(root, project(x), 'lower'));
    const regress = rememberLast((x) => {
      const scores = residentSolve(root, whiten(x), 'upper');
      return { scores, fitted: residentTimes(loadings, scores) };
    });
    const leverages = (): Float64Array => {
      const weighted = scratchMatrix(rows, cols);
      kernels.scaleEachRow(loadings.data.byteOffset, rows, cols, weights.byteOffset, weighted.data.byteOffset);
      kernels.solveLowerRows(root.data.byteOffset, cols, weighted.data.byteOffset, rows);
      return residentRowSquares(weighted);
    };
    return {
      logDeterminant: () => logDeterminant(root) + sumMarkedLogs(core, specific),
      innerProducts(vectors: Float64Array[]): Matrix {
        const scaled = vectors.map((x) => entryProduct(precisions, x));
        const white = vectors.map(whiten);
        return symmetricOf(
          vectors.length,
          (j, k) => sumProducts(scaled[j], vectors[k]) - sumProducts(white[j], white[k]),
        );
      },
      implied: (x) => regress(x).fitted,
      predict(i: number, x: Float64Array): Moments {
        const white = residentSolve(root, rowView(loadings, i), 'lower');
        const [common, fitted] = [sumProducts(white, white), regress(x).fitted[i]];
        if (!core[i]) return { mean: fitted, variance: specific[i] + common };
        const left = Math.max(1 - common / specific[i], 1e-12);
        return { mean: x[i] - (x[i] - fitted) / left, variance: specific[i] / left };
      },
      worst(x: Float64Array): number {
        const errors = linearCombination(1, x, -1, regress(x).fitted);
        const squares = entryProduct(entryProduct(errors, errors), precisions);
        return largestAt(entryQuotient(squares, scaledEntries(-1, state.leverages, 1 + 1e-6)));
      },
      learn: (training) => {
        const { scores, fitted } = regress(training.inCore);
        const { established } = this.marginals;
        learnFactors(
          state,
          { offsets, units, predictors, specific, established, overlap, root, scores, fitted, leverages, project },
          training,
          this.settings,
        );
      },
    };
  }
}
