// What a forecast is judged against. A forecast's origin is the number of rows known when it is made.
import { restoreModel } from '../../estimators/catalogue.js';
import type { Model } from '../../estimators/model.js';
import { buildMatrix, columnMeans, rowView, scaled, sliceRows, submatrix, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import type { Generator } from '../simulate.js';
import type { BacktestOptions } from './options.js';

export interface Outcome {
  /** The row forecast, or the sum of the rows. */
  row: Float64Array;
  /** Each asset's simple return over the same span. */
  gains: Float64Array;
}

export type Reference =
  | { kind: 'constant'; covariance: Matrix }
  | { kind: 'proxy'; blockSize: number }
  /** `values` has all the generator's assets, of which `columns` are tested. */
  | { kind: 'generator'; generator: Generator; values: Matrix; columns: number[] };

type Span = Pick<BacktestOptions, 'horizon' | 'cumulative'>;

export function outcomeAt(values: Matrix, origin: number, { horizon, cumulative }: Span, logReturns: boolean): Outcome {
  const row = new Float64Array(values.cols);
  const gains = new Float64Array(values.cols);
  for (let t = cumulative ? origin : origin + horizon - 1; t < origin + horizon; t++)
    rowView(values, t).forEach((value, j) => {
      row[j] += value;
      gains[j] += (1 + gains[j]) * (logReturns ? Math.expm1(value) : value);
    });
  return { row, gains };
}

/** The sample covariance of the block centred on a row, cut short at the ends of the data (Kang et al., §7). */
export function blockCovariance(values: Matrix, centre: number, size: number, mean: BacktestOptions['mean']): Matrix {
  const from = centre - Math.floor(size / 2);
  const block = sliceRows(values, Math.max(0, from), Math.min(values.rows, from + size));
  if (mean === 'zero') return gram(block, 1 / block.rows);
  const { rows, cols, data } = block;
  const means = columnMeans(block);
  return gram(
    buildMatrix(rows, cols, (t, j) => data[t * cols + j] - means[j]),
    1 / (rows - 1),
  );
}

/** The covariance that the forecast from each origin should have had. Origins must be asked for in order. */
export function followReference(
  reference: Reference,
  values: Matrix,
  { horizon, cumulative, mean }: Span & Pick<BacktestOptions, 'mean'>,
): (origin: number) => Matrix {
  const periods = cumulative ? horizon : 1;
  if (reference.kind === 'constant') return () => scaled(reference.covariance, periods);
  if (reference.kind === 'proxy') {
    const ahead = horizon - 1 - Math.floor(periods / 2);
    return (origin) => scaled(blockCovariance(values, origin + ahead, reference.blockSize, mean), periods);
  }
  const { generator, columns } = reference;
  let model: Model | undefined;
  let known = 0;
  return (origin) => {
    const pathStart = origin - (origin % generator.pathRows);
    if (!model || known < pathStart) [model, known] = [restoreModel(generator.snapshot).clone(), pathStart];
    while (known < origin) model.update(rowView(reference.values, known++));
    return submatrix(model.forecast(horizon, cumulative).covariance, columns, columns);
  };
}
