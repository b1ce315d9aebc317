// Fitted log-GARCH models of several series, one in each row of a few matrices: their filter and their forecasts.
import { copyMatrix, fromRows, zeros, type Matrix } from '../../numerics/matrix.js';
import { positiveShare, type LogGarchFit, type LogGarchSettings } from './log-garch.js';

export interface LogGarchFilter {
  shockLags: number;
  offset: number;
  coefficients: Matrix;
  /** What each coefficient multiplies in the next row's g: the latest centred terms, then the latest g's. */
  memory: Matrix;
  levels: Float64Array;
  centres: Matrix;
  feedback: Float64Array;
  surprises: Matrix;
}

/** The filter before the first row. */
export function logGarchFilter(fits: readonly LogGarchFit[], { shockLags, offset }: LogGarchSettings): LogGarchFilter {
  const coefficients = fromRows(fits.map((fit) => fit.coefficients));
  return {
    shockLags,
    offset,
    coefficients,
    memory: zeros(fits.length, coefficients.cols),
    levels: Float64Array.from(fits, (fit) => fit.level),
    centres: fromRows(fits.map((fit) => fit.centres)),
    feedback: Float64Array.from(fits, (fit) => fit.feedback),
    surprises: fromRows(fits.map((fit) => fit.surprises)),
  };
}

export function rewindLogGarch(filter: LogGarchFilter): LogGarchFilter {
  return { ...filter, memory: zeros(filter.memory.rows, filter.memory.cols) };
}

function nextDeviation({ coefficients }: LogGarchFilter, { cols, data }: Matrix, i: number): number {
  let total = 0;
  for (let k = i * cols; k < (i + 1) * cols; k++) total += coefficients.data[k] * data[k];
  return total;
}

function remember(
  { shockLags }: LogGarchFilter,
  { cols, data }: Matrix,
  i: number,
  positive: number,
  negative: number,
  deviation: number,
): void {
  const terms = i * cols;
  const deviations = terms + 2 * shockLags;
  for (let k = terms + cols - 1; k > deviations; k--) data[k] = data[k - 1];
  for (let k = deviations - 1; k > terms + 1; k--) data[k] = data[k - 2];
  data[terms] = positive;
  data[terms + 1] = negative;
  data[deviations] = deviation;
}

/** Takes in a row, in place. */
export function advanceLogGarch(filter: LogGarchFilter, row: Float64Array): void {
  const { memory, centres, offset } = filter;
  for (let i = 0; i < row.length; i++) {
    const term = Math.log(row[i] * row[i] + offset);
    const positive = positiveShare(row[i]) * term;
    remember(
      filter,
      memory,
      i,
      positive - centres.data[2 * i],
      term - positive - centres.data[2 * i + 1],
      nextDeviation(filter, memory, i),
    );
  }
}

/**
 * How far either term is expected to stand above its mean at g. Its slope is `feedback` at zero; it rises to ½ where
 * the variance dwarfs the offset, and falls to zero where the offset does the variance.
 */
function expectedTerm(feedback: number, deviation: number): number {
  return Math.log1p(2 * feedback * Math.expm1(deviation / 2));
}

/**
 * The expected variances at steps 1, 2, … A future term is its expectation at g plus a surprise, so g is about linear
 * in the surprises, with a known mean m and variance s². As it sums many small ones, E[h] = exp(ℓ + m + s²/2).
 */
export function* forecastLogGarch(filter: LogGarchFilter): Generator<Float64Array, never> {
  const { levels, memory, feedback, surprises } = filter;
  yield levels.map((level, i) => Math.exp(level + nextDeviation(filter, memory, i)));
  const expected = copyMatrix(memory);
  const [afterPositive, afterNegative] = [zeros(memory.rows, memory.cols), zeros(memory.rows, memory.cols)];
  const spreads = new Float64Array(levels.length);
  const roll = (past: Matrix, i: number, positive: number, negative: number): number => {
    const deviation = nextDeviation(filter, past, i);
    const term = past === expected ? expectedTerm(feedback[i], deviation) : feedback[i] * deviation;
    remember(filter, past, i, term + positive, term + negative, deviation);
    return nextDeviation(filter, past, i);
  };
  for (let impulse = 1; ; impulse = 0)
    yield levels.map((level, i) => {
      const up = roll(afterPositive, i, impulse, 0);
      const down = roll(afterNegative, i, 0, impulse);
      spreads[i] +=
        up * up * surprises.data[3 * i] +
        2 * up * down * surprises.data[3 * i + 1] +
        down * down * surprises.data[3 * i + 2];
      return Math.exp(level + roll(expected, i, 0, 0) + spreads[i] / 2);
    });
}

/** ω of one series, in the model's usual form. */
export function logGarchIntercept({ shockLags, coefficients, levels, centres }: LogGarchFilter, i: number): number {
  let omega = levels[i];
  for (let k = 0; k < coefficients.cols; k++)
    omega -=
      coefficients.data[i * coefficients.cols + k] * (k < 2 * shockLags ? centres.data[2 * i + (k % 2)] : levels[i]);
  return omega;
}
