// B = LL′ + D, where L holds a fast and a slow set of loadings side by side, and D the specific variances.
import {
  cholesky,
  inverse,
  inverseFromCholesky,
  logDeterminant,
  solveCholesky,
  solveRows,
} from '../../numerics/cholesky.js';
import { FactorCovariance, type Factors } from '../../numerics/covariance.js';
import {
  addDiagonal,
  buildMatrix,
  column,
  fromRows,
  multiplyVector,
  transpose,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { clamp, dot, range, sum } from '../../numerics/vector.js';
import { kernels, withWorkspace, type Workspace } from '../../numerics/workspace.js';
import { decayOf } from './averages.js';
import type { Blend, Lesson, Outlook, Restricted } from './blend.js';
import type { Steps } from './horizon.js';
import { absorbScores, addFactor, rotateLoadings, selectLoadings, startLoadings, type Loadings } from './loadings.js';
import {
  absorbErrors,
  predictorsAt,
  selectSpecific,
  specificVariances,
  startSpecific,
  type Specific,
} from './specific.js';

/** `reactive` is the share of today's variance, against the year's, in the unit of the loadings. */
export const FACTOR_SETS = [
  { halfLife: 63, most: 16, priorRows: 20, reactive: 1 },
  { halfLife: 500, most: 32, priorRows: 40, reactive: 0.4 },
];
const ROTATE_EVERY = 8;
const MULTIPLIER_STEP = 0.01;
/** The least share of an asset's variance that is its own. */
const LEAST_SPECIFIC = 1e-5;
/** Loadings learn from errors clipped at this many of their standard deviations. */
const CLIP = 3;

export interface FactorState {
  sets: Loadings[];
  specific: Specific;
}

export function startFactors(size: number): FactorState {
  return {
    sets: FACTOR_SETS.map(({ halfLife }) => startLoadings(size, decayOf(halfLife))),
    specific: startSpecific(size),
  };
}

export function selectFactors({ sets, specific }: FactorState, columns: readonly number[]): FactorState {
  return { sets: sets.map((set) => selectLoadings(set, columns)), specific: selectSpecific(specific, columns) };
}

/** Ax, or A′x, for a matrix in the kernels' memory. */
function times({ rows, cols, data }: Matrix, x: Float64Array, transposed?: 'transposed'): Float64Array {
  return withWorkspace((space) => {
    const result = space.zeros(transposed ? cols : rows);
    const kernel = transposed ? kernels.transposeTimesVector : kernels.timesVector;
    kernel(data.byteOffset, rows, cols, space.copy(x).byteOffset, result.byteOffset);
    return result.slice();
  });
}

function squaredRowLengths({ rows, cols, data }: Matrix): Float64Array {
  return withWorkspace((space) => {
    const result = space.zeros(rows);
    kernels.squaredRowLengths(data.byteOffset, rows, cols, result.byteOffset);
    return result.slice();
  });
}

export interface RestrictedFactors extends Restricted {
  learn(lesson: Lesson): void;
}

export class FactorBlend implements Blend {
  readonly loadings: Matrix;
  readonly specific: Float64Array;
  readonly variances: Float64Array;
  private readonly predictors: Matrix;
  /** For each set: its first column in `loadings`, and the volatilities that are its unit. */
  private readonly offsets: number[];
  private readonly units: Float64Array[];

  constructor(
    private readonly space: Workspace,
    private readonly state: FactorState,
    private readonly outlook: Outlook,
    steps: Steps,
  ) {
    const { variances, seen, established } = outlook;
    const { best, year } = variances;
    const widths = state.sets.map(({ products }) => products.cols);
    this.offsets = widths.map((_, s) => sum(widths.slice(0, s)));
    this.units = FACTOR_SETS.map(({ reactive }) =>
      best.map((now, i) => Math.sqrt(reactive * now + (1 - reactive) * year[i])),
    );
    this.predictors = predictorsAt(state.specific, steps);
    this.specific = specificVariances(state.specific, this.predictors, seen, established);
    for (let i = 0; i < seen.length; i++) this.specific[i] += LEAST_SPECIFIC * best[i];
    this.loadings = { rows: seen.length, cols: sum(widths), data: space.zeros(seen.length * sum(widths)) };
    state.sets.forEach((_, s) => this.writeLoadings(s));
    this.variances = squaredRowLengths(this.loadings).map((common, i) => common + this.specific[i]);
  }

  /** Each asset's loadings are drawn towards its peers' mean, the more so the less of it the factors explain. */
  private writeLoadings(s: number): void {
    const { products, masses, multipliers } = this.state.sets[s];
    const { established, variances } = this.outlook;
    const { rows, cols } = products;
    withWorkspace((space) => {
      const work = { rows, cols, data: space.copy(products.data) };
      const total = dot(masses, established);
      const mean = times(work, established, 'transposed').map((value, k) =>
        total > 0 ? value / total : 0.5 * Number(k === 0),
      );
      const [own, borrowed] = [space.zeros(rows), space.zeros(rows)];
      for (let i = 0; i < rows; i++) {
        const prior = FACTOR_SETS[s].priorRows * Math.min(1, this.specific[i] / variances.best[i]);
        own[i] = this.units[s][i] / (masses[i] + prior);
        borrowed[i] = prior * own[i];
      }
      const [y, scales] = [mean, multipliers.map(Math.sqrt)].map((values) => space.copy(values).byteOffset);
      const out = this.loadings.data.byteOffset + 8 * this.offsets[s];
      kernels.scaleAndAddOuter(
        work.data.byteOffset,
        rows,
        cols,
        own.byteOffset,
        borrowed.byteOffset,
        y,
        scales,
        out,
        this.loadings.cols,
      );
    });
  }

  /** The portfolios that mimic the slow set's first factors: D⁻¹L. */
  mimicking(most: number): Matrix {
    const { rows, cols, data } = this.loadings;
    const first = this.offsets[1];
    return buildMatrix(rows, Math.min(most, cols - first), (i, k) => data[i * cols + first + k] / this.specific[i]);
  }

  /** Orthonormal columns a, such that La is the part of the loadings that the portfolios are exposed to. */
  private exposures(portfolios: Matrix): Matrix {
    const raw = fromRows(range(portfolios.cols).map((k) => times(this.loadings, column(portfolios, k), 'transposed')));
    const overlap = multiply(raw, raw, { b: true });
    return solveRows(cholesky(addDiagonal(overlap, new Float64Array(raw.rows).fill(1e-200))), transpose(raw), 'lower');
  }

  varianceOf(portfolio: Float64Array): number {
    return new FactorCovariance(this).varianceOf(portfolio);
  }

  loadingsOn(portfolios: Matrix): Matrix {
    const exposures = this.exposures(portfolios);
    return transpose(fromRows(range(exposures.cols).map((k) => times(this.loadings, column(exposures, k)))));
  }

  reshape(portfolios: Matrix, r: number, replacements: Matrix): Factors {
    const { rows, cols, data } = this.loadings;
    const [exposures, replaced, root] = [this.exposures(portfolios), this.loadingsOn(portfolios), Math.sqrt(r)];
    const [count, given] = [portfolios.cols, replacements.cols];
    const result = zeros(rows, cols + given - count);
    for (let i = 0, at = 0; i < rows; i++, at += result.cols) {
      for (let j = 0; j < cols; j++) result.data[at + j] = root * data[i * cols + j];
      for (let k = 0; k < count; k++) {
        const change = replacements.data[i * given + k] - root * replaced.data[i * count + k];
        for (let j = 0; j < cols; j++) result.data[at + j] += change * exposures.data[j * count + k];
      }
      for (let k = count; k < given; k++) result.data[at + cols + k - count] = replacements.data[i * given + k];
    }
    return { loadings: result, specific: this.specific.map((variance) => r * variance) };
  }

  /** By Woodbury's identity, with M = I + L′D⁻¹L over the core. */
  restrict(core: Float64Array): RestrictedFactors {
    const { space, loadings, specific } = this;
    const { rows, cols } = loadings;
    const precisions = core.map((inside, i) => inside / specific[i]);
    const weighted = { rows, cols, data: space.zeros(rows * cols) };
    const overlap = { rows: cols, cols, data: space.zeros(cols * cols) };
    kernels.scaleEachRow(
      loadings.data.byteOffset,
      rows,
      cols,
      space.copy(precisions.map(Math.sqrt)).byteOffset,
      weighted.data.byteOffset,
    );
    kernels.addGram(cols, rows, 1, weighted.data.byteOffset, overlap.data.byteOffset);
    const root = cholesky(addDiagonal(overlap, new Float64Array(cols).fill(1)));
    const project = (x: Float64Array): Float64Array =>
      times(
        loadings,
        precisions.map((precision, i) => precision && precision * x[i]),
        'transposed',
      );
    let logVolume = logDeterminant(root);
    for (let i = 0; i < rows; i++) if (core[i]) logVolume += Math.log(specific[i]);
    return {
      logDeterminant: logVolume,
      solve(x: Float64Array): Float64Array {
        const fitted = times(loadings, solveCholesky(root, project(x)));
        return precisions.map((precision, i) => precision && precision * (x[i] - fitted[i]));
      },
      implied: (solved) => times(loadings, times(loadings, solved, 'transposed')),
      learn: (lesson) => {
        kernels.solveLowerRows(space.copy(root.data).byteOffset, cols, weighted.data.byteOffset, rows);
        this.learn(lesson, { overlap, root, project, leverages: squaredRowLengths(weighted) });
      },
    };
  }

  private learn(
    { returns, raw, periods, core, swing }: Lesson,
    fit: { overlap: Matrix; root: Matrix; leverages: Float64Array; project(x: Float64Array): Float64Array },
  ): void {
    const { state, specific, predictors } = this;
    const { overlap, root, leverages, project } = fit;
    const scores = solveCholesky(root, project(returns));
    const fitted = times(this.loadings, scores);
    // Over √(1 − leverage), a residual has the specific variance, though the asset helped to fit the factors.
    const values = raw.map((value, i) => (value - fitted[i]) / Math.sqrt(Math.max(1 - leverages[i], 1e-6)));
    const calm = 1 / Math.sqrt(swing);
    const robust = returns.map((value, i) => {
      const bound = CLIP * Math.sqrt(specific[i]);
      return calm * fitted[i] + clamp(calm * (value - fitted[i]), -bound, bound);
    });
    const projected = project(robust);
    const unknown = inverseFromCholesky(root);
    const { rows } = state.specific;
    const wanted = Math.floor(sum(core) / 2);
    const step = Math.max(MULTIPLIER_STEP, 1 / (rows + 20));
    if (core.includes(1))
      state.sets.forEach((set, s) => {
        const [first, units] = [this.offsets[s], this.units[s]];
        const roots = set.multipliers.map(Math.sqrt);
        const own = (a: number, b: number): number =>
          overlap.data[(first + a) * overlap.cols + first + b] / (roots[a] * roots[b]);
        const spread = inverse(buildMatrix(roots.length, roots.length, (a, b) => own(a, b) + Number(a === b)));
        const ownScores = multiplyVector(
          spread,
          roots.map((scale, k) => projected[first + k] / scale),
        );
        if (rows > 0)
          absorbScores(
            set,
            robust.map((value, i) => value / units[i]),
            ownScores,
            spread,
          );
        // The score of a column's log variance is f² − E[f²], where E[f²] = 1 − (M⁻¹)ₖₖ.
        set.multipliers = set.multipliers.map((multiplier, k) => {
          const expected = 1 - unknown.data[(first + k) * (unknown.cols + 1)];
          const square = Math.min(scores[first + k] ** 2 / swing, 12 * expected);
          return rows < 5
            ? multiplier
            : clamp(multiplier * Math.exp((step * (square - expected)) / (expected + 0.1)), 0.01, 4);
        });
        const growing = rows > 0 && roots.length < Math.min(FACTOR_SETS[s].most, wanted);
        if (growing || rows % ROTATE_EVERY === 0)
          rotateLoadings(
            set,
            this.outlook.established.map((is, i) => (is * units[i]) / Math.sqrt(specific[i] + 0.05 * units[i] ** 2)),
          );
        if (growing)
          addFactor(
            set,
            robust.map((value, i) => (core[i] ? (value - calm * fitted[i]) / units[i] : 0)),
          );
      });
    absorbErrors(state.specific, {
      values: rows > 0 ? values : raw,
      periods,
      teaching: core,
      predictors,
      variances: specific,
      swing,
    });
  }
}
