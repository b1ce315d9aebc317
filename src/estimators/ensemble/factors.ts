// The state of the factor blend, and how it learns from a row.
import {
  clipEntries,
  entryProduct,
  entryQuotient,
  linearCombination,
  squareRoots,
  whereMarked,
} from '../../numerics/elementwise.js';
import type { Matrix } from '../../numerics/matrix.js';
import {
  factorInPlace,
  invertInPlace,
  residentInverseFactor,
  residentRowSquares,
  residentTimes,
  scratchMatrix,
  scratchVector,
} from '../../numerics/resident.js';
import { clamp, selectValues } from '../../numerics/vector.js';
import { openWorkspace, withWorkspace } from '../../numerics/workspace.js';
import { decayOf } from './averages.js';
import type { TrainingRow } from './blend.js';
import { absorbScores, addFactor, rotateLoadings, selectLoadings, startLoadings, type Loadings } from './loadings.js';
import type { Settings } from './settings.js';
import { absorbErrors, selectSpecific, startSpecific, type Specific } from './specific.js';

const ROTATE_EVERY = 8;
/** Among very many assets the leverages are small and steady, and costly. */
const [WIDE, LEVERAGES_EVERY] = [1000, 4];
/** The multipliers wait until the loadings have seen this many rows. */
const FIRST_ROWS = 5;

export interface FactorState {
  sets: Loadings[];
  specific: Specific;
  /** How far each asset's own return decides its fitted value, as last worked out. */
  leverages: Float64Array;
}

export function startFactors(size: number, settings: Settings): FactorState {
  return {
    sets: settings.factors.sets.map(({ halfLife }) => startLoadings(size, decayOf(halfLife))),
    specific: startSpecific(size, settings),
    leverages: new Float64Array(size),
  };
}

export function selectFactors({ sets, specific, leverages }: FactorState, columns: readonly number[]): FactorState {
  return {
    sets: sets.map((set) => selectLoadings(set, columns)),
    specific: selectSpecific(specific, columns),
    leverages: selectValues(leverages, columns),
  };
}

/** The regression of a row's core on the loadings L, with specific variances D. */
export interface Regression {
  /** For each set: its first column in L, and the volatilities that are its unit. */
  offsets: number[];
  units: Float64Array[];
  predictors: Matrix;
  specific: Float64Array;
  established: Float64Array;
  /** L′D⁻¹L, and in its lower half the Cholesky factor of M = I + L′D⁻¹L. */
  overlap: Matrix;
  root: Matrix;
  /** f = M⁻¹L′D⁻¹x, and Lf. */
  scores: Float64Array;
  fitted: Float64Array;
  /** The diagonal of D⁻¹LM⁻¹L′. */
  leverages(): Float64Array;
  /** L′D⁻¹y */
  project(values: Float64Array): Float64Array;
}

/** Each set is fitted as if it were the only one, from its block of L′D⁻¹L without its multipliers. */
function learnLoadings(set: Loadings, first: number, overlap: Matrix, projected: Float64Array, z: Float64Array): void {
  const roots = squareRoots(set.multipliers);
  const count = roots.length;
  const [block, own] = [scratchMatrix(count), scratchVector(count)];
  for (let a = 0; a < count; a++) {
    const row = (first + a) * overlap.cols + first;
    for (let b = 0; b <= a; b++) block.data[a * count + b] = overlap.data[row + b] / (roots[a] * roots[b]);
    block.data[a * count + a] += 1;
    own[a] = projected[first + a] / roots[a];
  }
  const spread = invertInPlace(factorInPlace(block));
  absorbScores(set, z, residentTimes(spread, own), spread);
}

/** The score of a column's log variance is f² − E[f²], where E[f²] = 1 − (M⁻¹)ₖₖ. */
function learnMultipliers(
  { sets, specific }: FactorState,
  { root, scores, offsets }: Regression,
  shortRun: number,
  leastStep: number,
): void {
  const step = Math.max(leastStep, 1 / (specific.rows + 20));
  const unknown = residentRowSquares(residentInverseFactor(root));
  sets.forEach(({ multipliers }, s) => {
    for (let k = 0, at = offsets[s]; k < multipliers.length; k++, at++) {
      const expected = 1 - unknown[at];
      const square = Math.min(scores[at] ** 2 / shortRun, 12 * expected);
      multipliers[k] = clamp(multipliers[k] * Math.exp((step * (square - expected)) / (expected + 0.1)), 0.01, 4);
    }
  });
  // The sets only share the market out. Left free, both would grow to cover the errors in its loadings.
  const total = sets.reduce((sum, { multipliers }) => sum + multipliers[0], 0);
  for (const { multipliers } of sets) multipliers[0] /= total;
}

function learnSets(
  state: FactorState,
  regression: Regression,
  { returns, core, count, shortRun }: TrainingRow,
  settings: Settings,
): void {
  const { sets, multiplierStep, clip } = settings.factors;
  const { offsets, units, specific, established, overlap, fitted } = regression;
  const { rows } = state.specific;
  const calm = 1 / Math.sqrt(shortRun);
  const errors = clipEntries(linearCombination(calm, returns, -calm, fitted), clip, squareRoots(specific));
  const robust = linearCombination(calm, fitted, 1, errors);
  const projected = regression.project(whereMarked(core, robust));
  state.sets.forEach((set, s) => learnLoadings(set, offsets[s], overlap, projected, entryQuotient(robust, units[s])));
  if (rows >= FIRST_ROWS) learnMultipliers(state, regression, shortRun, multiplierStep);
  state.sets.forEach((set, s) => {
    const growing = set.products.cols < Math.min(sets[s].most, Math.floor(count / 2));
    if (!growing && rows % ROTATE_EVERY !== 0) return;
    // The added share keeps a few well explained assets from deciding the order.
    const noise = squareRoots(linearCombination(1, specific, 0.05, entryProduct(units[s], units[s])));
    withWorkspace(() => rotateLoadings(set, established, entryQuotient(units[s], noise)));
    if (growing) addFactor(set, whereMarked(core, entryQuotient(errors, units[s])));
  });
}

export function learnFactors(
  state: FactorState,
  regression: Regression,
  training: TrainingRow,
  settings: Settings,
): void {
  const { predictors, specific, fitted } = regression;
  if (state.specific.rows % (fitted.length > WIDE ? LEVERAGES_EVERY : 1) === 0)
    withWorkspace(() => state.leverages.set(regression.leverages()));
  const leverages = whereMarked(training.core, state.leverages);
  const values = openWorkspace().copy(training.raw);
  // The first row has no volatilities to be standardised by, and only starts them.
  if (state.specific.rows > 0) {
    if (training.count > 0) learnSets(state, regression, training, settings);
    // Over √(1 − leverage), a residual has the specific variance, though the asset helped to fit the factors.
    for (let i = 0; i < values.length; i++)
      values[i] = (values[i] - fitted[i]) / Math.sqrt(Math.max(1 - leverages[i], 1e-6));
  }
  absorbErrors(state.specific, { values, predictors, variances: specific }, training, settings);
}
