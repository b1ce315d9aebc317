// The data as the sampler sees them. Its conditionals do not change if the rows are rotated, so a long panel is turned
// into a triangle over blank rows, and an iteration costs the same however many rows there are.
import { tryCholesky } from '../../numerics/cholesky.js';
import { buildMatrix, diagonal, submatrix, transpose, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import { range } from '../../numerics/vector.js';

export interface Observations {
  /** Independent, with mean zero. */
  rows: Matrix;
  /** Their Gram matrix. */
  products: Matrix;
}

export interface Evidence {
  /** [H X]: the regressors' columns, then the members'. */
  rows: Matrix;
  /** Rows of zeros that follow. */
  blankRows: number;
  /** Both kinds of row together. */
  count: number;
  regressors: number;
  /** [H X]′[H X] */
  products: Matrix;
  /** Each member's sum of squares. */
  squares: Float64Array;
}

/** If `centred`, reflects the mean's direction onto the first row and leaves that out: it holds no information. */
export function observe(returns: Matrix, centred: boolean): Observations {
  const { cols, data } = returns;
  const share = 1 / (Math.sqrt(returns.rows) + 1);
  const rows = centred
    ? buildMatrix(returns.rows - 1, cols, (t, j) => data[(t + 1) * cols + j] - share * data[j])
    : returns;
  return { rows, products: gram(rows) };
}

export function gatherEvidence({ rows, products }: Observations, regressors: number[], members: number[]): Evidence {
  const columns = [...regressors, ...members];
  const own = submatrix(products, columns, columns);
  const common = {
    count: rows.rows,
    regressors: regressors.length,
    products: own,
    squares: diagonal(own).slice(regressors.length),
  };
  const factor = rows.rows > columns.length ? tryCholesky(own) : 0;
  if (typeof factor === 'number') return { ...common, rows: submatrix(rows, range(rows.rows), columns), blankRows: 0 };
  return { ...common, rows: transpose(factor), blankRows: rows.rows - columns.length };
}
