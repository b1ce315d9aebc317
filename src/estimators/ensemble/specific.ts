// The variance of what the other assets leave unexplained of each return. It is a sum of predictors, whose weights all
// assets share and learn by Fisher scoring: a gamma regression with the identity link, and no weight below zero.
import { buildMatrix, zeros, type Matrix } from '../../numerics/matrix.js';
import { absorb, borrowFromPeers, decayOf, selectAverages, startAverages, type Averages } from './averages.js';
import { remainingOfAverage, type Steps } from './horizon.js';
import { selectValues } from './universe.js';

/** Three means of the errors' sizes, which outliers sway little, and one of their squares, which remembers them. */
const HALF_LIVES = [1.5, 10, 60, 250];
const [FAST, MEDIUM, SLOW, SQUARES] = [0, 1, 2, 3];
const DECAYS = HALF_LIVES.map(decayOf);
/** Results and dividends come round each quarter and each year: these are the lags, in trading days. */
const SEASONS = [
  [61, 65],
  [250, 253],
];
const REMEMBERED = 253;
/** Remembered errors are in sixteenths of their typical size. */
const UNIT = 16;
const COUNT = HALF_LIVES.length + SEASONS.length;
const FIRST_WEIGHTS = [0.15, 0.15, 0.4, 0.3, 0, 0];
/** The first weights count as so many errors. */
const PRIOR_ERRORS = 100;
const LEARNING_DECAY = decayOf(350);
/** In standard deviations: where errors are clipped for the means of sizes, and for the rest. */
const [CLIP, OUTLIER] = [8, 20];
/** E[e²] / E[|e|]² for a Student-t with four degrees of freedom. */
const SIZE_TO_VARIANCE = 2;

export interface Specific {
  averages: Averages;
  /** A ring for each asset, of the sizes of its errors plus one. Zero is none. */
  past: Int8Array;
  rows: number;
  weights: Float64Array;
  /** The normal equations of the weights. */
  information: Matrix;
  scores: Float64Array;
}

export function startSpecific(size: number): Specific {
  return {
    averages: startAverages(size, HALF_LIVES.length),
    past: new Int8Array(size * REMEMBERED),
    rows: 0,
    weights: Float64Array.from(FIRST_WEIGHTS),
    information: zeros(COUNT),
    scores: new Float64Array(COUNT),
  };
}

export function selectSpecific(specific: Specific, columns: readonly number[]): Specific {
  const { averages, past } = specific;
  return { ...specific, averages: selectAverages(averages, columns), past: selectValues(past, columns, REMEMBERED) };
}

/** The places in a ring that a season looks back to, their weights, and the weight of rows that are still to come. */
function lookBack(rows: number, [near, far]: number[], { first, last }: Steps): [number[], number[], number] {
  const [places, shares]: number[][] = [[], []];
  let unknown = 1;
  for (let ago = Math.max(1, near - last + 1); ago <= far - first + 1; ago++) {
    const steps = Math.min(last, far - ago + 1) - Math.max(first, near - ago + 1) + 1;
    const share = steps / ((last - first + 1) * (far - near + 1));
    places.push((((rows - ago) % REMEMBERED) + REMEMBERED) % REMEMBERED);
    shares.push(share);
    unknown -= share;
  }
  return [places, shares, Math.max(unknown, 0)];
}

/** One row an asset. */
export function predictorsAt({ averages, past, rows }: Specific, steps: Steps): Matrix {
  const { rows: size, cols, data: means } = averages.means;
  const result = zeros(size, COUNT);
  const { data } = result;
  const [fast, medium] = HALF_LIVES.map((halfLife) => remainingOfAverage(halfLife, steps));
  for (let i = 0, at = 0; i < size; i++, at += COUNT) {
    const slow = (data[at + SLOW] = SIZE_TO_VARIANCE * means[i * cols + SLOW] ** 2);
    data[at + FAST] = slow + fast * (SIZE_TO_VARIANCE * means[i * cols + FAST] ** 2 - slow);
    data[at + MEDIUM] = slow + medium * (SIZE_TO_VARIANCE * means[i * cols + MEDIUM] ** 2 - slow);
    data[at + SQUARES] = means[i * cols + SQUARES];
  }
  SEASONS.forEach((season, s) => {
    const [places, shares, unknown] = lookBack(rows, season, steps);
    for (let i = 0; i < size; i++) {
      let surprise = unknown;
      for (let k = 0; k < places.length; k++) {
        const stored = past[i * REMEMBERED + places[k]];
        surprise += shares[k] * (stored === 0 ? 1 : ((stored - 1) / UNIT) ** 2);
      }
      data[i * COUNT + HALF_LIVES.length + s] = surprise * data[i * COUNT + SLOW];
    }
  });
  return result;
}

export function specificVariances(
  { weights }: Specific,
  { rows, data }: Matrix,
  seen: Float64Array,
  established: Float64Array,
): Float64Array {
  const variances = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let k = 0; k < COUNT; k++) variances[i] += weights[k] * data[i * COUNT + k];
  return borrowFromPeers(variances, seen, established);
}

/** Of one row, in the order of the assets. */
export interface Errors {
  /** For one period. NaN is none. */
  values: Float64Array;
  periods: Float64Array;
  /** 1 for those that teach the shared weights. */
  teaching: Float64Array;
  predictors: Matrix;
  variances: Float64Array;
  /** The factor that the forecast put on all the variances. */
  swing: number;
}

function learnWeights(specific: Specific, { values, teaching, predictors, variances, swing }: Errors): void {
  const { weights, scores } = specific;
  const information = specific.information.data;
  const { data } = predictors;
  for (let k = 0; k < information.length; k++) information[k] *= LEARNING_DECAY;
  for (let k = 0; k < COUNT; k++) scores[k] *= LEARNING_DECAY;
  for (let i = 0, at = 0; i < values.length; i++, at += COUNT) {
    if (teaching[i] === 0) continue;
    const precision = 1 / variances[i] ** 2;
    const square = Math.min(values[i] ** 2 / swing, OUTLIER ** 2 * variances[i]);
    for (let a = 0; a < COUNT; a++) {
      const weighted = precision * data[at + a];
      scores[a] += weighted * square;
      for (let b = 0; b <= a; b++) information[a * COUNT + b] += weighted * data[at + b];
    }
  }
  const system = buildMatrix(COUNT, COUNT, (a, b) => information[Math.max(a, b) * COUNT + Math.min(a, b)]).data;
  for (let sweep = 0; sweep < 4; sweep++)
    for (let a = 0; a < COUNT; a++) {
      let slope = scores[a] + PRIOR_ERRORS * (FIRST_WEIGHTS[a] - weights[a]);
      for (let b = 0; b < COUNT; b++) slope -= system[a * COUNT + b] * weights[b];
      weights[a] = Math.max(a === SQUARES ? 0.1 : 0, weights[a] + slope / (system[a * (COUNT + 1)] + PRIOR_ERRORS));
    }
}

export function absorbErrors(specific: Specific, errors: Errors): void {
  const { averages, past } = specific;
  const { values, periods, variances } = errors;
  if (specific.rows >= 10) learnWeights(specific, errors);
  const place = specific.rows++ % REMEMBERED;
  for (let i = 0, at = 0; i < values.length; i++, at += HALF_LIVES.length) {
    past[i * REMEMBERED + place] = 0;
    if (periods[i] === 0) continue;
    const known = averages.masses.data[at + SLOW];
    const deviation = known > 2 ? Math.sqrt(variances[i]) : Infinity;
    const size = Math.min(Math.abs(values[i]), CLIP * deviation);
    const typical = Math.sqrt(SIZE_TO_VARIANCE) * averages.means.data[at + SLOW];
    if (known > 10) past[i * REMEMBERED + place] = 1 + Math.round(Math.min(126, (UNIT * size) / typical || 0));
    for (let k = FAST; k <= SLOW; k++) absorb(averages, at + k, DECAYS[k], size, periods[i]);
    absorb(
      averages,
      at + SQUARES,
      DECAYS[SQUARES],
      Math.min(Math.abs(values[i]), OUTLIER * deviation) ** 2,
      periods[i],
    );
  }
}
