// The variance of what the other assets leave unexplained of each return. It is a sum of predictors, whose weights all
// assets share and learn by Fisher scoring: a gamma regression with the identity link, and no weight below zero.
import { combine, rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import { residentGram, residentScratch, residentTimes } from '../../numerics/resident.js';
import { dot } from '../../numerics/vector.js';
import { withWorkspace, type Workspace } from '../../numerics/workspace.js';
import { absorb, borrowFromPeers, decayOf, selectAverages, startAverages, type Averages } from './averages.js';
import type { Lesson, Outlook } from './blend.js';
import { remainingOfAverage, type Steps } from './horizon.js';
import { selectRing } from './universe.js';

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
const SURPRISES = Float64Array.from({ length: 128 }, (_, stored) => (stored === 0 ? 1 : ((stored - 1) / UNIT) ** 2));
const COUNT = HALF_LIVES.length + SEASONS.length;
const FIRST_WEIGHTS = [0.15, 0.15, 0.4, 0.3, 0, 0];
/** The first weights count as so many errors. */
const PRIOR_ERRORS = 100;
const LEARNING_DECAY = decayOf(350);
/** In standard deviations: where errors are clipped for the means of sizes, and for the rest. */
const [CLIP, OUTLIER] = [8, 18];
/** E[e²] / E[|e|]² for a Student-t with four degrees of freedom. */
const SIZE_TO_VARIANCE = 2;

export interface Specific {
  averages: Averages;
  /** A ring of rows of the errors' sizes plus one. Zero is none. */
  past: Int8Array;
  rows: number;
  weights: Float64Array;
  /** The normal equations of the weights. */
  moments: Matrix;
}

export function startSpecific(size: number): Specific {
  return {
    averages: startAverages(size, HALF_LIVES.length),
    past: new Int8Array(size * REMEMBERED),
    rows: 0,
    weights: Float64Array.from(FIRST_WEIGHTS),
    moments: zeros(COUNT + 1),
  };
}

export function selectSpecific(specific: Specific, columns: readonly number[]): Specific {
  const { averages, past } = specific;
  return { ...specific, averages: selectAverages(averages, columns), past: selectRing(past, REMEMBERED, columns) };
}

/** The places in a ring that a season looks back to, their weights, and the weight of rows that are still to come. */
interface LookBack {
  places: number[];
  shares: number[];
  unknown: number;
}

function lookBack(rows: number, [near, far]: number[], { first, last }: Steps): LookBack {
  const [places, shares]: number[][] = [[], []];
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

/** The slow variance, times the mean surprise of the season's last round. */
function writeSeason(
  { rows, data }: Matrix,
  column: number,
  past: Int8Array,
  { places, shares, unknown }: LookBack,
): void {
  for (let i = 0; i < rows; i++) {
    let surprise = unknown;
    for (let k = 0; k < places.length; k++) surprise += shares[k] * SURPRISES[past[places[k] * rows + i]];
    data[i * COUNT + column] = surprise * data[i * COUNT + SLOW];
  }
}

/** One row an asset. They live in the workspace. */
export function predictorsAt(space: Workspace, { averages, past, rows }: Specific, steps: Steps): Matrix {
  const { rows: size, cols, data: means } = averages.means;
  const result = residentScratch(space, size, COUNT);
  const { data } = result;
  const [fast, medium] = HALF_LIVES.map((halfLife) => remainingOfAverage(halfLife, steps));
  for (let i = 0, at = 0; i < size; i++, at += COUNT) {
    const slow = (data[at + SLOW] = SIZE_TO_VARIANCE * means[i * cols + SLOW] ** 2);
    data[at + FAST] = slow + fast * (SIZE_TO_VARIANCE * means[i * cols + FAST] ** 2 - slow);
    data[at + MEDIUM] = slow + medium * (SIZE_TO_VARIANCE * means[i * cols + MEDIUM] ** 2 - slow);
    data[at + SQUARES] = means[i * cols + SQUARES];
  }
  SEASONS.forEach((season, s) => writeSeason(result, HALF_LIVES.length + s, past, lookBack(rows, season, steps)));
  return result;
}

export function specificVariances(
  { weights }: Specific,
  predictors: Matrix,
  { seen, established }: Outlook,
): Float64Array {
  return borrowFromPeers(residentTimes(predictors, weights), seen, established);
}

/** Of one row, in the order of the assets. */
export interface Errors {
  /** For one period. NaN is none. */
  values: Float64Array;
  predictors: Matrix;
  variances: Float64Array;
}

/** The products of the core's predictors and, last, its squared errors, each over the variance that was forecast. */
function momentsOf(space: Workspace, { values, predictors, variances }: Errors, { core, swing }: Lesson): Matrix {
  const { data } = predictors;
  const out = space.scratch(values.length * (COUNT + 1));
  let at = 0;
  for (let i = 0; i < values.length; i++) {
    if (core[i] === 0) continue;
    const precision = 1 / variances[i];
    for (let k = 0; k < COUNT; k++) out[at++] = precision * data[i * COUNT + k];
    out[at++] = Math.min((precision * values[i] * values[i]) / swing, OUTLIER * OUTLIER);
  }
  return residentGram({ rows: at / (COUNT + 1), cols: COUNT + 1, data: out });
}

function learnWeights(specific: Specific, errors: Errors, lesson: Lesson): void {
  const { weights } = specific;
  const latest = withWorkspace((space) => momentsOf(space, errors, lesson));
  const moments = (specific.moments = combine(LEARNING_DECAY, specific.moments, 1, latest));
  const scores = rowView(moments, COUNT);
  for (let sweep = 0; sweep < 4; sweep++)
    for (let a = 0; a < COUNT; a++) {
      const information = rowView(moments, a);
      const slope = scores[a] - dot(weights, information) + PRIOR_ERRORS * (FIRST_WEIGHTS[a] - weights[a]);
      weights[a] = Math.max(a === SQUARES ? 0.1 : 0, weights[a] + slope / (information[a] + PRIOR_ERRORS));
    }
}

export function absorbErrors(specific: Specific, errors: Errors, lesson: Lesson): void {
  const { averages, past } = specific;
  const { values, variances } = errors;
  const { periods } = lesson;
  if (specific.rows >= 10) learnWeights(specific, errors, lesson);
  const place = (specific.rows++ % REMEMBERED) * values.length;
  for (let i = 0, at = 0; i < values.length; i++, at += HALF_LIVES.length) {
    past[place + i] = 0;
    if (periods[i] === 0) continue;
    const known = averages.masses.data[at + SLOW];
    const deviation = known > 2 ? Math.sqrt(variances[i]) : Infinity;
    const size = Math.min(Math.abs(values[i]), CLIP * deviation);
    const typical = Math.sqrt(SIZE_TO_VARIANCE) * averages.means.data[at + SLOW];
    if (known > 10) past[place + i] = 1 + Math.round(Math.min(126, (UNIT * size) / typical || 0));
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
