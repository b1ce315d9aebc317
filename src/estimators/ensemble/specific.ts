// The variance of what the other assets leave unexplained of each return. It is a sum of predictors, whose weights all
// assets share and learn by Fisher scoring: a gamma regression with the identity link, and no weight below zero.
import { constantEntries, entryQuotient, linearCombination } from '../../numerics/elementwise.js';
import { rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import { addressOf, residentTimes, scratchMatrix, scratchVector } from '../../numerics/resident.js';
import { kernels, openWorkspace } from '../../numerics/workspace.js';
import type { Ages } from './availability.js';
import { absorb, borrowFromPeers, decayOf, selectAverages, startAverages, type Averages } from './averages.js';
import type { TrainingRow } from './blend.js';
import { remainingOfAverage, type StepsAhead } from './horizon.js';
import type { Settings } from './settings.js';
import { selectRing } from './universe.js';

const [FAST, MEDIUM, SLOW, SQUARES, MEANS] = [0, 1, 2, 3, 4];
/** Results and dividends come round each quarter and each year: these are the lags, in trading days. */
const SEASONS = [
  [61, 65],
  [250, 253],
];
const REMEMBERED = 253;
const COUNT = MEANS + SEASONS.length;

export interface Specific {
  averages: Averages;
  /** A ring of rows of the errors' sizes, as the kernels remember them. Zero is none. */
  past: Int8Array;
  rows: number;
  weights: Float64Array;
  /** The normal equations of the weights. */
  moments: Matrix;
}

export function startSpecific(size: number, settings: Settings): Specific {
  return {
    averages: startAverages(size, MEANS),
    past: new Int8Array(size * REMEMBERED),
    rows: 0,
    weights: Float64Array.from(settings.specific.firstWeights),
    moments: zeros(COUNT + 1),
  };
}

export function selectSpecific(specific: Specific, columns: readonly number[]): Specific {
  const { averages, past } = specific;
  return { ...specific, averages: selectAverages(averages, columns), past: selectRing(past, REMEMBERED, columns) };
}

/** The places in a ring that a season looks back to, their weights, and the weight of rows that are still to come. */
interface SeasonalLag {
  places: number[];
  shares: number[];
  unknown: number;
}

function seasonalLag(rows: number, [near, far]: number[], { first, last }: StepsAhead): SeasonalLag {
  const places: number[] = [];
  const shares: number[] = [];
  let unknown = 1;
  for (let ago = Math.max(1, near - last + 1); ago <= far - first + 1; ago++) {
    const steps = Math.min(last, far - ago + 1) - Math.max(first, near - ago + 1) + 1;
    const share = steps / ((last - first + 1) * (far - near + 1));
    places.push((((rows - ago) % REMEMBERED) + REMEMBERED) % REMEMBERED);
    shares.push(share);
    unknown -= share;
  }
  return { places, shares, unknown: Math.max(unknown, 0) };
}

/** The mean surprise of the season's last round. `row` is room for one row of the ring. */
function surprisesOf(past: Int8Array, { places, shares, unknown }: SeasonalLag, row: Int8Array): Float64Array {
  const size = row.length;
  const surprises = constantEntries(size, unknown);
  places.forEach((place, k) => {
    row.set(past.subarray(place * size, (place + 1) * size));
    kernels.addSurprises(row.byteOffset, size, shares[k], surprises.byteOffset);
  });
  return surprises;
}

/** One row a predictor, one column an asset. A season's is the slow variance times its surprise. */
export function predictorsAt(
  { averages: { means }, past, rows }: Specific,
  steps: StepsAhead,
  settings: Settings,
): Matrix {
  const { halfLives, seasons } = settings.specific;
  const size = means.rows;
  const result = scratchMatrix(COUNT, size);
  const rowAt = (k: number): number => result.data.byteOffset + 8 * k * size;
  const fast = remainingOfAverage(halfLives[FAST], steps);
  const medium = remainingOfAverage(halfLives[MEDIUM], steps);
  kernels.meansToVariances(addressOf(means.data), size, fast, medium, rowAt(0));
  const row = openWorkspace().bytes(size);
  if (!seasons) result.data.fill(0, MEANS * size);
  else
    SEASONS.forEach((season, s) => {
      const { byteOffset: surprises } = surprisesOf(past, seasonalLag(rows, season, steps), row);
      kernels.multiplyEntries(surprises, rowAt(SLOW), size, surprises);
      kernels.copyEntries(surprises, size, rowAt(MEANS + s));
    });
  return result;
}

export function specificVariances(
  { weights }: Specific,
  predictors: Matrix,
  ages: Ages,
  { young }: Settings,
): Float64Array {
  return borrowFromPeers(residentTimes(predictors, weights, 'transposed'), ages, young.variance);
}

/** The mean of the two slow predictors. */
export function usualVariances(predictors: Matrix, ages: Ages, { young }: Settings): Float64Array {
  const usual = linearCombination(0.5, rowView(predictors, SLOW), 0.5, rowView(predictors, SQUARES));
  return borrowFromPeers(usual, ages, young.variance);
}

/** Of one row, in the order of the assets. */
export interface Errors {
  /** For one period. NaN is none. */
  values: Float64Array;
  predictors: Matrix;
  variances: Float64Array;
}

/** The products of the core's predictors and, last, its squared errors, each over the variance that was forecast. */
function momentsOf(
  { values, predictors, variances }: Errors,
  { core, shortRun }: TrainingRow,
  outlier: number,
): Float64Array {
  const size = values.length;
  const precisions = entryQuotient(core, variances);
  const terms = scratchVector((COUNT + 1) * size);
  const source = addressOf(predictors.data);
  // In this order, each row writes over what the one before has left past its end.
  for (let at = 0; at < 8 * COUNT * size; at += 8 * size)
    kernels.multiplyEntries(source + at, precisions.byteOffset, size, terms.byteOffset + at);
  kernels.relativeSquares(
    addressOf(values),
    precisions.byteOffset,
    size,
    shortRun,
    outlier,
    terms.byteOffset + 8 * COUNT * size,
  );
  const moments = scratchVector((COUNT + 1) ** 2);
  kernels.productsOfRows(terms.byteOffset, COUNT + 1, size, moments.byteOffset);
  return moments;
}

function learnWeights({ weights, moments: { cols, data } }: Specific, latest: Float64Array, settings: Settings): void {
  const { firstWeights, priorErrors, memory } = settings.specific;
  const decay = decayOf(memory);
  for (let k = 0; k < data.length; k++) data[k] = decay * data[k] + latest[k];
  for (let sweep = 0; sweep < 4; sweep++)
    for (let a = 0; a < COUNT; a++) {
      let fitted = 0;
      for (let b = 0; b < COUNT; b++) fitted += weights[b] * data[a * cols + b];
      const slope = data[COUNT * cols + a] - fitted + priorErrors * (firstWeights[a] - weights[a]);
      weights[a] = Math.max(a === SQUARES ? 0.1 : 0, weights[a] + slope / (data[a * cols + a] + priorErrors));
    }
}

export function absorbErrors(specific: Specific, errors: Errors, training: TrainingRow, settings: Settings): void {
  const { halfLives, clips } = settings.specific;
  const { averages, past } = specific;
  const { values } = errors;
  const { periods, unclipped } = training;
  if (specific.rows >= 10) learnWeights(specific, momentsOf(errors, training, clips[1]), settings);
  const variances = openWorkspace().copy(errors.variances);
  for (const i of unclipped) variances[i] = Infinity;
  const size = values.length;
  const [sizes, squares, remembered] = [scratchVector(size), scratchVector(size), openWorkspace().bytes(size)];
  kernels.measureErrors(
    addressOf(values),
    addressOf(variances),
    addressOf(periods),
    addressOf(averages.means.data),
    addressOf(averages.masses.data),
    size,
    ...clips,
    sizes.byteOffset,
    squares.byteOffset,
    remembered.byteOffset,
  );
  past.set(remembered, (specific.rows++ % REMEMBERED) * size);
  absorb(averages, halfLives.map(decayOf), [sizes, sizes, sizes, squares], periods);
}
