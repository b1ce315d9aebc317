// The DCC density without a Cholesky factor of Qₜ each day. In coordinates where the intercept is a multiple of the
// identity and Q at the start of a block of days is diagonal, Q on the block's k-th day is a diagonal matrix plus k outer
// products, or 2k with asymmetry: Woodbury's case.
import { cholesky, logDeterminant, solveRows } from '../../numerics/cholesky.js';
import { symmetricEigen } from '../../numerics/eigen.js';
import {
  combine,
  diagonal,
  identity,
  rowView,
  sliceRows,
  transpose,
  zeros,
  type Matrix,
} from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { addScaledInPlace } from '../../numerics/vector.js';
import { kernels, type Workspace } from '../../numerics/workspace.js';
import { TERMS, type CorrelationData, type DailyTerms } from './likelihood.js';
import { discountedGram, negativeRows } from './recursion.js';

/** A factor beside the residuals: day t has the covariance Rₜ + gₜgₜ′, and the value zₜ + gₜεₜ. */
export interface FactorShocks {
  /** g */
  exposures: Matrix;
  /** ε */
  shocks: Float64Array;
}

/** Each day's value and exposures times √diag(Qₜ), and log|diag(Qₜ)|. */
function inUnitsOfQ(
  { residuals, target }: CorrelationData,
  intercept: Matrix,
  [a, b, g]: number[],
  factor?: FactorShocks,
): { columns: Matrix[]; logScales: Float64Array } {
  const { rows, cols, data } = residuals;
  const values = zeros(rows, cols);
  const exposures = zeros(factor ? rows : 0, cols);
  const logScales = new Float64Array(rows);
  const levels = diagonal(intercept);
  const q = diagonal(target);
  for (let t = 0, k = 0; t < rows; t++)
    for (let i = 0; i < cols; i++, k++) {
      const root = Math.sqrt(q[i]);
      values.data[k] = root * (data[k] + (factor ? factor.exposures.data[k] * factor.shocks[t] : 0));
      if (factor) exposures.data[k] = root * factor.exposures.data[k];
      logScales[t] += Math.log(q[i]);
      q[i] = (1 - a - b) * levels[i] + a * data[k] * data[k] + g * Math.min(data[k], 0) ** 2 + b * q[i];
    }
  return { columns: factor ? [exposures, values] : [values], logScales };
}

/** As `fullTerms`, with zeros for the derivatives. */
export function densityTerms(space: Workspace, data: CorrelationData, factor?: FactorShocks): DailyTerms {
  const { rows, cols: size } = data.residuals;
  // This length balances a block's eigendecomposition against its days.
  const length = Math.max(8, Math.ceil(size / 3));
  const { negativeTarget } = data;
  const shocks = negativeTarget ? [data.residuals, negativeRows(data.residuals)] : [data.residuals];
  const mostLines = shocks.length * length + 1;
  const stack = space.zeros(mostLines * size);
  const capacitance = space.zeros(mostLines ** 2);
  const terms = new Float64Array(TERMS * rows);

  /** With D = diag(spectrum) and Y the lines but the last, u: log|D + Y′Y| and u′(D + Y′Y)⁻¹u. */
  const woodbury = (spectrum: Float64Array, lines: Float64Array[], weights: number[]): [number, number] => {
    const count = lines.length;
    const inverseRoots = spectrum.map((value) => 1 / Math.sqrt(value));
    lines.forEach((line, k) => {
      const weight = weights[k];
      for (let i = 0; i < size; i++) stack[k * size + i] = weight * line[i] * inverseRoots[i];
    });
    capacitance.fill(0, 0, count * count);
    for (let k = 0; k < count; k++) capacitance[k * count + k] = 1;
    const [y, c] = [stack.byteOffset, capacitance.byteOffset];
    kernels.addProduct(count, count, size, 1, y, size, 1, y, 1, size, c, count, true);
    if (kernels.factorCholesky(c, count) >= 0) return [NaN, NaN];
    let logVolume = 0;
    for (let i = 0; i < size; i++) logVolume += Math.log(spectrum[i]);
    for (let k = 0; k < count - 1; k++) logVolume += 2 * Math.log(capacitance[k * count + k]);
    return [logVolume, capacitance[count * count - 1] ** 2 - 1];
  };

  return (a, b, g = 0) => {
    const intercept = negativeTarget ? combine(1, data.target, -g / (1 - a - b), negativeTarget) : data.target;
    const root = cholesky(intercept);
    const whiten = (matrix: Matrix): Matrix => solveRows(root, matrix, 'lower');
    const logIntercept = logDeterminant(root);
    const { columns, logScales } = inUnitsOfQ(data, intercept, [a, b, g], factor);
    const white = [...shocks, ...columns].map(whiten);
    const impacts = [a, g].slice(0, shocks.length);
    const unit = identity(size);
    let q = negativeTarget ? whiten(transpose(whiten(data.target))) : unit;
    for (let first = 0; first < rows; first += length) {
      const blocks = white.map((matrix) => sliceRows(matrix, first, Math.min(first + length, rows)));
      const days = blocks[0].rows;
      const { values, vectors } = q === unit ? { values: diagonal(unit), vectors: unit } : symmetricEigen(q);
      const rotated = blocks.map((block) => multiply(block, vectors, { b: true }));
      const past: Float64Array[] = [];
      let weights: number[] = [];
      let spectrum = values;
      for (let k = 0; k < days; k++) {
        const lines = rotated.map((matrix) => rowView(matrix, k));
        const [logVolume, form] = woodbury(spectrum, [...past, ...lines.slice(shocks.length)], [...weights, 1, 1]);
        terms[TERMS * (first + k)] = logIntercept + logVolume - logScales[first + k];
        terms[TERMS * (first + k) + 1] = form;
        past.push(...lines.slice(0, shocks.length));
        weights = [...weights.map((weight) => weight * Math.sqrt(b)), ...impacts.map(Math.sqrt)];
        spectrum = spectrum.map((value) => 1 - a - b + b * value);
      }
      q = combine(b ** days, q, ((1 - a - b) * (1 - b ** days)) / (1 - b), unit);
      for (const [k, impact] of impacts.entries()) addScaledInPlace(q.data, impact, discountedGram(blocks[k], b).data);
    }
    return terms;
  };
}
