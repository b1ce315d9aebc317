// B = LL′ + D, where L holds a fast and a slow set of loadings side by side, and D the specific variances.
import { cholesky, logDeterminant, solveCholesky, solveLower } from '../../numerics/cholesky.js';
import { FactorCovariance, type Factors } from '../../numerics/covariance.js';
import { entryProduct, entryQuotient, linearCombination, squareRoots } from '../../numerics/elementwise.js';
import { addDiagonal, buildMatrix, zeros, type Matrix } from '../../numerics/matrix.js';
import {
  residentCopy,
  residentGram,
  residentRowSquares,
  residentTimes,
  residentScratch,
} from '../../numerics/resident.js';
import { addScaledInPlace, dot, sum } from '../../numerics/vector.js';
import { kernels, withWorkspace, type Workspace } from '../../numerics/workspace.js';
import type { Blend, Lesson, Outlook, Restricted } from './blend.js';
import { FACTOR_SETS, learnFactors, type FactorState } from './factors.js';
import type { Steps } from './horizon.js';
import { predictorsAt, specificVariances } from './specific.js';

/** The least share of an asset's variance that is its own. */
const LEAST_SPECIFIC = 1e-5;
const [YOUNG_BELOW, YOUNG_PRIOR_ROWS] = [0.8, 100];

export interface RestrictedFactors extends Restricted {
  learn(lesson: Lesson): void;
}

export class FactorBlend implements Blend {
  readonly loadings: Matrix;
  readonly specific: Float64Array;
  readonly variances: Float64Array;
  private readonly predictors: Matrix;
  private readonly offsets: number[];
  private readonly units: Float64Array[];

  constructor(
    private readonly space: Workspace,
    private readonly state: FactorState,
    private readonly outlook: Outlook,
    steps: Steps,
  ) {
    const { best, year } = outlook.variances;
    const widths = state.sets.map(({ products }) => products.cols);
    this.offsets = widths.map((_, s) => sum(widths.slice(0, s)));
    this.units = FACTOR_SETS.map(({ reactive }) => squareRoots(linearCombination(reactive, best, 1 - reactive, year)));
    this.predictors = predictorsAt(space, state.specific, steps);
    this.specific = specificVariances(state.specific, this.predictors, outlook);
    addScaledInPlace(this.specific, LEAST_SPECIFIC, best);
    this.loadings = residentScratch(space, best.length, sum(widths));
    state.sets.forEach((_, s) => {
      this.writeLoadings(s);
      this.dampYoung(s);
    });
    this.variances = linearCombination(1, residentRowSquares(this.loadings), 1, this.specific);
  }

  /** Each asset's loadings are drawn towards its peers' mean, the more so the less of it the factors explain. */
  private writeLoadings(s: number): void {
    const { products, masses, multipliers, peers } = this.state.sets[s];
    const { variances } = this.outlook;
    const { specific, loadings } = this;
    const { rows, cols } = products;
    const [units, { priorRows }] = [this.units[s], FACTOR_SETS[s]];
    withWorkspace((space) => {
      const work = residentCopy(space, products);
      const mean = space.copy(peers);
      const own = space.scratch(rows);
      const borrowed = space.scratch(rows);
      for (let i = 0; i < rows; i++) {
        const prior = priorRows * Math.min(1, specific[i] / variances.best[i]);
        own[i] = units[i] / (masses[i] + prior);
        borrowed[i] = prior * own[i];
      }
      const [a, scales, x, y, columnScales, out] = [
        work.data,
        own,
        borrowed,
        mean,
        space.copy(squareRoots(multipliers)),
        loadings.data.subarray(this.offsets[s]),
      ].map(({ byteOffset }) => byteOffset);
      kernels.scaleAndAddOuter(a, rows, cols, scales, x, y, columnScales, out, loadings.cols);
    });
  }

  /** The lesser loadings of an asset that has far fewer rows than the set are mostly noise, and are drawn towards zero. */
  private dampYoung(s: number): void {
    const { masses, mass, products } = this.state.sets[s];
    const { cols, data } = this.loadings;
    for (let i = 0; i < masses.length; i++) {
      const lacking = 1 - masses[i] / (YOUNG_BELOW * mass);
      if (lacking <= 0) continue;
      const kept = masses[i] / (masses[i] + YOUNG_PRIOR_ROWS * lacking);
      for (let k = 1, at = i * cols + this.offsets[s]; k < products.cols; k++) data[at + k] *= kept;
    }
  }

  /** The portfolios that mimic the slow set's first factors: D⁻¹L. */
  mimicking(most: number): Matrix {
    const { rows, cols, data } = this.loadings;
    const first = this.offsets[1];
    return buildMatrix(rows, Math.min(most, cols - first), (i, k) => data[i * cols + first + k] / this.specific[i]);
  }

  varianceOf(assets: readonly number[], weights: Float64Array): number {
    return new FactorCovariance(this).subset(assets).varianceOf(weights);
  }

  /** The unit vector a along L′w, so that b = La. */
  private exposureOf(portfolio: Float64Array): Float64Array {
    const exposures = residentTimes(this.loadings, portfolio, 'transposed');
    const length = Math.sqrt(dot(exposures, exposures));
    return exposures.map((value) => length && value / length);
  }

  loadingsOn(portfolio: Float64Array): Float64Array {
    return residentTimes(this.loadings, this.exposureOf(portfolio));
  }

  leftOf(portfolio: Float64Array): number {
    return dot(portfolio, entryProduct(this.specific, portfolio));
  }

  /** The loadings become √r·L + (x − √r·b)a′, with y as one more column. */
  reshape(portfolio: Float64Array, r: number, x: Float64Array, y: Float64Array): Factors {
    const { rows, cols, data } = this.loadings;
    const exposure = this.exposureOf(portfolio);
    const root = Math.sqrt(r);
    const change = linearCombination(1, x, -root, residentTimes(this.loadings, exposure));
    const loadings = zeros(rows, cols + 1);
    const out = loadings.data;
    for (let i = 0, at = 0; i < rows; i++) {
      for (let k = 0; k < cols; k++) out[at++] = root * data[i * cols + k] + change[i] * exposure[k];
      out[at++] = y[i];
    }
    return { loadings, specific: this.specific.map((variance) => r * variance) };
  }

  /** By Woodbury's identity, with M = I + L′D⁻¹L over the core. */
  restrict(core: Float64Array): RestrictedFactors {
    const { space, state, loadings, specific, offsets, units, predictors } = this;
    const { rows, cols } = loadings;
    const precisions = entryQuotient(core, specific);
    const weighted = residentScratch(space, rows, cols);
    const weights = space.copy(squareRoots(precisions));
    kernels.scaleEachRow(loadings.data.byteOffset, rows, cols, weights.byteOffset, weighted.data.byteOffset);
    const overlap = residentGram(weighted);
    const root = cholesky(addDiagonal(overlap, new Float64Array(cols).fill(1)));
    const project = (x: Float64Array): Float64Array =>
      residentTimes(loadings, entryProduct(precisions, x), 'transposed');
    const regress = (x: Float64Array): { scores: Float64Array; fitted: Float64Array } => {
      const scores = solveCholesky(root, project(x));
      return { scores, fitted: residentTimes(loadings, scores) };
    };
    let logVolume = logDeterminant(root);
    for (let i = 0; i < rows; i++) if (core[i]) logVolume += Math.log(specific[i]);
    return {
      logDeterminant: logVolume,
      innerProducts(vectors: Float64Array[]): Matrix {
        const scaled = vectors.map((x) => entryProduct(precisions, x));
        const white = scaled.map((x) => solveLower(root, residentTimes(loadings, x, 'transposed')));
        return buildMatrix(
          vectors.length,
          vectors.length,
          (j, k) => dot(scaled[j], vectors[k]) - dot(white[j], white[k]),
        );
      },
      implied: (x) => regress(x).fitted,
      learn: (lesson) => {
        const { scores, fitted } = regress(lesson.inCore);
        const { established } = this.outlook;
        const leverages = (): Float64Array => {
          kernels.solveLowerRows(space.copy(root.data).byteOffset, cols, weighted.data.byteOffset, rows);
          return residentRowSquares(weighted);
        };
        learnFactors(
          state,
          { offsets, units, predictors, specific, established, overlap, root, scores, fitted, leverages, project },
          lesson,
        );
      },
    };
  }
}
