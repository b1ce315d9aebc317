// Each day's score by chosen parameters, and their Fisher information, in one forward pass.
// A parameter that reaches asset i moves Hₜ by eᵢvₜ′ + vₜeᵢ′, where vₜ₊₁ = BᵢᵢBvₜ + inputₜ. So its score costs O(n) a day,
// not O(n³). That is exact unless B passes asset i's own volatility on, which is left out.
import { inverse } from '../../numerics/cholesky.js';
import { blendOuterInPlace, diagonal, multiplyVector, rowView, zeros, type Matrix } from '../../numerics/matrix.js';
import { multiply } from '../../numerics/product.js';
import { clamp, dot, range } from '../../numerics/vector.js';
import { kernels, withWorkspace } from '../../numerics/workspace.js';
import { edgesOf, type Edge } from './edges.js';
import { runFilter, type Bekk } from './filter.js';
import { copyIndices } from './padding.js';
import type { Problem } from './search.js';

/**
 * Entry (to, from) of A or B, moved so that the long-run covariance stays at the sample's; or the intercept's row `to`,
 * moved along the sample covariance's row `from`.
 */
export interface Direction extends Omit<Edge, 'matrix'> {
  matrix: Edge['matrix'] | 'intercept';
}

/** A part of the Fisher information, by the places of its directions. */
export interface Block {
  rows: readonly number[];
  columns: readonly number[];
}

/** Tangents change slowly, so on a long panel the information is summed over evenly spaced days only. */
const INFORMATION = { fewestDays: 200, longestStride: 5 };

/** The order of the inputs' three matrices, each with a row for every source j: xⱼAx, BHeⱼ and Seⱼ. */
const INPUTS = ['a', 'b', 'intercept'] as const;

/** Writes the day's inputs for A and for B, each less its usual value. */
function inputWriter(
  bekk: Bekk,
  target: Matrix,
  links: readonly Edge[],
  inputs: Float64Array,
): (x: Float64Array, covariance: Matrix) => void {
  const { cols: size, data: usual } = target;
  const [arch, garch, levels] = range(INPUTS.length).map((k) => inputs.subarray(k * size * size));
  const usualArch = multiply(target, bekk.a, { b: true }).data;
  const ownB = diagonal(bekk.b);
  levels.set(usual);
  return (x, { data }) => {
    const shock = multiplyVector(bekk.a, x);
    for (let j = 0, start = 0; j < size; j++, start += size) {
      for (let k = 0; k < size; k++) {
        arch[start + k] = x[j] * shock[k] - usualArch[start + k];
        garch[start + k] = ownB[k] * (data[start + k] - usual[start + k]);
      }
      for (const { to, from } of links)
        garch[start + to] += bekk.b.data[to * size + from] * (data[start + from] - usual[start + from]);
    }
  };
}

/** The log-likelihood's slopes, a row for each day, and blocks of the information. Their columns should come early. */
export function dailyScores(
  { returns, target }: Problem,
  bekk: Bekk,
  directions: readonly Direction[],
  blocks: readonly Block[],
): { scores: Matrix; information: Matrix[] } {
  const { rows: days, cols: size } = returns;
  const count = directions.length;
  const nu = bekk.degreesOfFreedom;
  const links = edgesOf(bekk).filter(({ matrix }) => matrix === 'b');
  const weightedCount = blocks.reduce((most, { columns }) => Math.max(most, ...columns), 0) + 1;
  const stride = clamp(Math.floor(days / INFORMATION.fewestDays), 1, INFORMATION.longestStride);
  const scores = zeros(days, count);
  return withWorkspace((space) => {
    const [tangents, passed, weights] = [count * size, links.length, size].map((n) => space.zeros(n).byteOffset);
    const [weighted, today] = [weightedCount * size, count].map((length) => space.zeros(length));
    const [precision, slopes, inputs] = [1, 1, INPUTS.length].map((matrices) => space.zeros(matrices * size * size));
    const [receivers, sources, linkRows, linkColumns] = [
      directions.map(({ to }) => to),
      directions.map(({ matrix, from }) => INPUTS.indexOf(matrix) * size + from),
      links.map(({ to }) => to),
      links.map(({ from }) => from),
    ].map((values) => copyIndices(space, values));
    const linkWeights = space.copy(links.map(({ to, from }) => bekk.b.data[to * size + from])).byteOffset;
    const ownB = space.copy(diagonal(bekk.b)).byteOffset;
    const parts = blocks.map(({ rows, columns }) => ({
      rows: copyIndices(space, rows),
      columns: copyIndices(space, columns),
      sum: { rows: rows.length, cols: columns.length, data: space.zeros(rows.length * columns.length) },
    }));
    const writeInputs = inputWriter(bekk, target, links, inputs);
    const addInformation = (): void => {
      const [p, pv] = [precision.byteOffset, weighted.fill(0).byteOffset];
      const c = nu ? (nu + size) / (nu + size + 2) : 1;
      kernels.addProduct(weightedCount, size, size, 1, tangents, size, 1, p, size, 1, pv, size, false);
      for (const { rows, columns, sum } of parts)
        // prettier-ignore
        kernels.addTangentInformation(
          tangents, pv, p, size, receivers, c, rows, sum.rows, columns, sum.cols, weights, sum.data.byteOffset,
        );
    };
    runFilter(bekk, target, returns, (covariance, t) => {
      const x = rowView(returns, t);
      const inverted = inverse(covariance);
      const y = multiplyVector(inverted, x);
      precision.set(inverted.data);
      if (t % stride === 0) addInformation();
      // w·yy′ − H⁻¹ is twice the slope of the day's log density by H.
      blendOuterInPlace(inverted, -1, nu ? (nu + size) / (nu - 2 + dot(x, y)) : 1, y);
      slopes.set(inverted.data);
      writeInputs(x, covariance);
      // prettier-ignore
      kernels.advanceTangents(
        tangents, count, size, receivers, sources, inputs.byteOffset, ownB,
        linkRows, linkColumns, linkWeights, links.length, passed, slopes.byteOffset, today.byteOffset,
      );
      scores.data.set(today, t * count);
    });
    const share = days / Math.ceil(days / stride);
    return { scores, information: parts.map(({ sum }) => ({ ...sum, data: sum.data.map((value) => share * value) })) };
  });
}
