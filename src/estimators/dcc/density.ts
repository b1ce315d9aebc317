// The DCC density without a Cholesky factor of Qₜ each day. In coordinates where Q̄ is the identity and Q at the start of
// a block of days is diagonal, Q on the block's k-th day is a diagonal matrix plus k outer products: Woodbury's case.
import { cholesky, logDeterminant, solveRows } from '../../numerics/cholesky.js';
import { symmetricEigen } from '../../numerics/eigen.js';
import { combine, diagonal, identity, rowView, sliceRows, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { kernels, type Workspace } from '../../numerics/workspace.js';
import { finalQ } from './filter.js';
import type { CorrelationData, DailyTerms } from './likelihood.js';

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
  a: number,
  b: number,
  factor?: FactorShocks,
): { columns: Matrix[]; logScales: Float64Array } {
  const { rows, cols, data } = residuals;
  const values = zeros(rows, cols);
  const exposures = zeros(factor ? rows : 0, cols);
  const logScales = new Float64Array(rows);
  const levels = diagonal(target);
  const q = levels.slice();
  for (let t = 0, k = 0; t < rows; t++)
    for (let i = 0; i < cols; i++, k++) {
      const root = Math.sqrt(q[i]);
      values.data[k] = root * (data[k] + (factor ? factor.exposures.data[k] * factor.shocks[t] : 0));
      if (factor) exposures.data[k] = root * factor.exposures.data[k];
      logScales[t] += Math.log(q[i]);
      q[i] = (1 - a - b) * levels[i] + a * data[k] * data[k] + b * q[i];
    }
  return { columns: factor ? [exposures, values] : [values], logScales };
}

/** As `fullTerms`, with zeros for the derivatives. */
export function densityTerms(space: Workspace, data: CorrelationData, factor?: FactorShocks): DailyTerms {
  const { rows, cols: size } = data.residuals;
  // This length balances a block's eigendecomposition against its days.
  const length = Math.max(8, Math.ceil(size / 3));
  const stack = space.zeros((length + 1) * size);
  const capacitance = space.zeros((length + 1) ** 2);
  const terms = new Float64Array(6 * rows);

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

  return (a, b) => {
    const root = cholesky(data.target);
    const logTarget = logDeterminant(root);
    const { columns, logScales } = inUnitsOfQ(data, a, b, factor);
    const white = [data.residuals, ...columns].map((matrix) => solveRows(root, matrix, 'lower'));
    const unit = identity(size);
    let q = unit;
    for (let first = 0; first < rows; first += length) {
      const blocks = white.map((matrix) => sliceRows(matrix, first, Math.min(first + length, rows)));
      const { values, vectors } = first > 0 ? symmetricEigen(q) : { values: diagonal(unit), vectors: unit };
      const [news, ...today] = blocks.map((block) => multiply(block, vectors, { b: true }));
      const past: Float64Array[] = [];
      let weights: number[] = [];
      let spectrum = values;
      for (let k = 0; k < news.rows; k++) {
        const lines = [...past, ...today.map((matrix) => rowView(matrix, k))];
        const [logVolume, form] = woodbury(spectrum, lines, [...weights, 1, 1]);
        terms[6 * (first + k)] = logTarget + logVolume - logScales[first + k];
        terms[6 * (first + k) + 1] = form;
        past.push(rowView(news, k));
        weights = [...weights.map((weight) => weight * Math.sqrt(b)), Math.sqrt(a)];
        spectrum = spectrum.map((value) => 1 - a - b + b * value);
      }
      q = combine(1, finalQ(blocks[0], unit, a, b), b ** news.rows, combine(1, q, -1, unit));
    }
    return terms;
  };
}
