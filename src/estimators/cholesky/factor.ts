// The modified Cholesky factor T, with TΣT′ = D: each asset's regression on those before it in an order.
import { buildMatrix, identity, rowView, type Matrix } from '../../numerics/matrix.js';
import { addScaledInPlace } from '../../numerics/vector.js';
import { kernels, withWorkspace } from '../../numerics/workspace.js';

/** The coefficients φ = −T below the diagonal, as compressed sparse rows. Rows and columns count positions. */
export interface Factor {
  /** The asset at each position. */
  order: Int32Array;
  starts: Int32Array;
  columns: Int32Array;
  values: Float64Array;
}

/** `regressions[i]` has the coefficients of position i on the positions before it. */
export function packFactor(order: ArrayLike<number>, regressions: readonly Float64Array[]): Factor {
  const starts = new Int32Array(order.length + 1);
  const columns: number[] = [];
  const values: number[] = [];
  regressions.forEach((coefficients, i) => {
    coefficients.forEach((value, j) => {
      if (value === 0) return;
      columns.push(j);
      values.push(value);
    });
    starts[i + 1] = values.length;
  });
  return {
    order: Int32Array.from(order),
    starts,
    columns: Int32Array.from(columns),
    values: Float64Array.from(values),
  };
}

/** T with its rows and columns in the assets' own order. */
export function factorMatrix({ order, starts, columns, values }: Factor): Matrix {
  const result = identity(order.length);
  for (let i = 0; i < order.length; i++)
    for (let k = starts[i]; k < starts[i + 1]; k++)
      result.data[order[i] * order.length + order[columns[k]]] = -values[k];
  return result;
}

/** T⁻¹ with its rows and columns in the assets' own order. */
export function inverseFactor({ order, starts, columns, values }: Factor): Matrix {
  const result = identity(order.length);
  for (let i = 0; i < order.length; i++)
    for (let k = starts[i]; k < starts[i + 1]; k++)
      addScaledInPlace(rowView(result, order[i]), values[k], rowView(result, order[columns[k]]));
  return result;
}

/** T of scaled returns, for returns in the data's unit. */
export function factorInDataUnit({ cols, data }: Matrix, scales: Float64Array): Matrix {
  return buildMatrix(cols, cols, (i, j) => data[i * cols + j] * (scales[i] / scales[j]));
}

/** The share of zeros among the coefficients. */
export function sparsityOf({ order: { length }, values }: Factor): number {
  return length > 1 ? 1 - (2 * values.length) / (length * (length - 1)) : 0;
}

/** ε = Ty, by position. */
export function innovationsOf({ order, starts, columns, values }: Factor, row: Float64Array): Float64Array {
  const innovations = new Float64Array(order.length);
  for (let i = 0; i < order.length; i++) {
    let rest = row[order[i]];
    for (let k = starts[i]; k < starts[i + 1]; k++) rest -= values[k] * row[order[columns[k]]];
    innovations[i] = rest;
  }
  return innovations;
}

/** The mean of T⁻¹DT′⁻¹ over some factors, each with its innovations' variances by position. */
export function meanCovariance(factors: readonly Factor[], variances: readonly Float64Array[]): Matrix {
  const size = factors[0].order.length;
  return withWorkspace((space) => {
    const scratch = space.zeros(size * size).byteOffset;
    const total = space.zeros(size * size);
    const indices = (values: Int32Array): number => {
      const copy = space.integers(values.length);
      copy.set(values);
      return copy.byteOffset;
    };
    factors.forEach(({ order, starts, columns, values }, k) =>
      withWorkspace(() =>
        kernels.addFactorCovariance(
          size,
          indices(order),
          indices(starts),
          indices(columns),
          space.copy(values).byteOffset,
          space.copy(variances[k]).byteOffset,
          1 / factors.length,
          scratch,
          total.byteOffset,
        ),
      ),
    );
    return buildMatrix(size, size, (i, j) => total[i * size + j] + (i === j ? 0 : total[j * size + i]));
  });
}
