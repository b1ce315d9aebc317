/** A dense row-major matrix. It is plain data, so it can be stored or sent to another thread as it is. */
export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
}

export function isMatrix(value: object): value is Matrix {
  return 'data' in value && value.data instanceof Float64Array && 'rows' in value && 'cols' in value;
}

export function zeros(rows: number, cols: number = rows): Matrix {
  return { rows, cols, data: new Float64Array(rows * cols) };
}

export function buildMatrix(rows: number, cols: number, entry: (i: number, j: number) => number): Matrix {
  const data = new Float64Array(rows * cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) data[i * cols + j] = entry(i, j);
  return { rows, cols, data };
}

export function diagonalMatrix(values: ArrayLike<number>): Matrix {
  const result = zeros(values.length);
  for (let i = 0; i < values.length; i++) result.data[i * values.length + i] = values[i];
  return result;
}

export function identity(size: number): Matrix {
  return diagonalMatrix(new Float64Array(size).fill(1));
}

export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  const result = zeros(rows.length, rows[0]?.length ?? 0);
  rows.forEach((values, i) => result.data.set(values, i * result.cols));
  return result;
}

export function toRows(matrix: Matrix): number[][] {
  return Array.from({ length: matrix.rows }, (_, i) => Array.from(rowView(matrix, i)));
}

export function copyMatrix({ rows, cols, data }: Matrix): Matrix {
  return { rows, cols, data: data.slice() };
}

/** Row i, sharing the matrix's storage. */
export function rowView({ cols, data }: Matrix, i: number): Float64Array {
  return data.subarray(i * cols, (i + 1) * cols);
}

/** A copy of rows [from, to). */
export function sliceRows({ cols, data }: Matrix, from: number, to: number): Matrix {
  return { rows: to - from, cols, data: data.slice(from * cols, to * cols) };
}

export function column({ rows, cols, data }: Matrix, j: number): Float64Array {
  const values = new Float64Array(rows);
  for (let i = 0; i < rows; i++) values[i] = data[i * cols + j];
  return values;
}

export function diagonal({ cols, data }: Matrix): Float64Array {
  const values = new Float64Array(cols);
  for (let i = 0; i < cols; i++) values[i] = data[i * cols + i];
  return values;
}

export function submatrix({ cols, data }: Matrix, rows: ArrayLike<number>, columns: ArrayLike<number>): Matrix {
  const width = columns.length;
  const result = zeros(rows.length, width);
  let leading = 0;
  while (leading < width && columns[leading] === leading) leading++;
  // A block copy pays only for a long row.
  if (leading < 32) leading = 0;
  for (let i = 0; i < rows.length; i++) {
    const start = rows[i] * cols;
    if (leading > 0) result.data.set(data.subarray(start, start + leading), i * width);
    for (let j = leading; j < width; j++) result.data[i * width + j] = data[start + columns[j]];
  }
  return result;
}

export function transpose({ rows, cols, data }: Matrix): Matrix {
  const result = zeros(cols, rows);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) result.data[j * rows + i] = data[i * cols + j];
  return result;
}

export function scaled({ rows, cols, data }: Matrix, factor: number): Matrix {
  const result = zeros(rows, cols);
  for (let k = 0; k < data.length; k++) result.data[k] = factor * data[k];
  return result;
}

/** α·A + β·B */
export function combine(alpha: number, a: Matrix, beta: number, b: Matrix): Matrix {
  const result = zeros(a.rows, a.cols);
  for (let k = 0; k < a.data.length; k++) result.data[k] = alpha * a.data[k] + beta * b.data[k];
  return result;
}

/** DAD for the diagonal matrix D of `scales`. */
export function scaleBothSides({ cols, data }: Matrix, scales: Float64Array): Matrix {
  const result = zeros(cols);
  for (let i = 0; i < cols; i++)
    for (let j = 0; j < cols; j++) result.data[i * cols + j] = data[i * cols + j] * (scales[i] * scales[j]);
  return result;
}

export function toCorrelation(covariance: Matrix): Matrix {
  const inverseDeviations = diagonal(covariance).map((variance) => 1 / Math.sqrt(variance));
  const result = scaleBothSides(covariance, inverseDeviations);
  for (let i = 0; i < result.cols; i++) result.data[i * result.cols + i] = 1;
  return result;
}

/** A ← decay·A + weight·xx′ */
export function blendOuterInPlace({ cols, data }: Matrix, decay: number, weight: number, x: Float64Array): void {
  for (let i = 0; i < cols; i++)
    for (let j = 0; j < cols; j++) data[i * cols + j] = decay * data[i * cols + j] + weight * (x[i] * x[j]);
}

/** DA for the diagonal matrix D of `scales`. */
export function scaleRows({ rows, cols, data }: Matrix, scales: Float64Array): Matrix {
  const result = zeros(rows, cols);
  for (let i = 0; i < rows; i++) for (let k = i * cols; k < (i + 1) * cols; k++) result.data[k] = scales[i] * data[k];
  return result;
}

/** A + diag(values) */
export function addDiagonal(matrix: Matrix, values: Float64Array): Matrix {
  const result = copyMatrix(matrix);
  values.forEach((value, i) => (result.data[i * result.cols + i] += value));
  return result;
}

function multiplyTransposed({ rows, cols, data }: Matrix, x: Float64Array): Float64Array {
  const result = new Float64Array(cols);
  for (let i = 0; i < rows; i++) {
    const factor = x[i];
    if (factor !== 0) for (let j = 0; j < cols; j++) result[j] += data[i * cols + j] * factor;
  }
  return result;
}

/** Ax, or A′x. */
export function multiplyVector(matrix: Matrix, x: Float64Array, transposed?: 'transposed'): Float64Array {
  if (transposed) return multiplyTransposed(matrix, x);
  const { rows, cols, data } = matrix;
  const result = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let j = 0; j < cols; j++) total += data[i * cols + j] * x[j];
    result[i] = total;
  }
  return result;
}

export function columnMeans({ rows, cols, data }: Matrix): Float64Array {
  const totals = new Float64Array(cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) totals[j] += data[i * cols + j];
  return totals.map((total) => total / rows);
}
