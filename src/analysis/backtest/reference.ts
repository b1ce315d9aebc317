// The covariance that a forecast should have had, or a proxy for it.
import { field, say } from '../../core/advice.js';
import { codedError, CovariaError } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import { restoreModel } from '../../estimators/catalogue.js';
import { checkCovariance } from '../../estimators/contract/gate.js';
import type { Model } from '../../estimators/contract/model.js';
import { buildMatrix, columnMeans, fromRows, rowView, scaled, sliceRows, type Matrix } from '../../numerics/matrix.js';
import { gram } from '../../numerics/product.js';
import type { Generator } from '../simulate.js';
import type { BacktestOptions, Timing } from './options.js';

/** Matrix losses cost n³ a day, so beyond this many assets they are given only on request. */
const MOST_JUDGED_UNASKED = 500;

/** For simulated rows: what made them, and the same rows with all of its assets. */
export interface SimulatedTruth {
  generator: Generator;
  table: Panel;
}

export type Reference =
  | { kind: 'constant'; covariance: Matrix }
  | { kind: 'proxy'; blockSize: number }
  /** `values` has all the generator's assets, of which `columns` are tested. */
  | { kind: 'generator'; generator: Generator; values: Matrix; columns: number[] };

export const defaultBlockSize = (assets: number): number => Math.max(100, 3 * assets);

export function chooseReference(
  { losses }: BacktestOptions,
  assets: string[],
  source?: SimulatedTruth,
): Reference | undefined {
  const size = assets.length;
  if (losses?.against === 'proxy') return { kind: 'proxy', blockSize: losses.blockSize ?? defaultBlockSize(size) };
  if (losses?.covariance) {
    if (losses.covariance.length !== size || losses.covariance.some((row) => row.length !== size))
      throw codedError(
        'invalid-truth',
        say`${field('losses.covariance')} must be ${size} × ${size}, in the order of the assets.`,
      );
    try {
      return { kind: 'constant', covariance: checkCovariance(fromRows(losses.covariance), assets).covariance };
    } catch (error) {
      if (!(error instanceof CovariaError)) throw error;
      throw codedError(
        'invalid-truth',
        say`${field('losses.covariance')} must be symmetric and positive definite.`,
        error.details,
      );
    }
  }
  if (source && (losses || size <= MOST_JUDGED_UNASKED)) {
    const columns = assets.map((asset) => source.table.assets.indexOf(asset));
    return { kind: 'generator', generator: source.generator, values: source.table.values, columns };
  }
  if (!losses) return undefined;
  const advice = say`Give ${field('losses.covariance')}, use a dataset from a simulate job, or set ${field('losses.against', 'proxy')}.`;
  throw codedError('unknown-truth', say`The true covariance of these data is not known. ${advice}`);
}

/**
 * The sample covariance of the block centred on a row, cut short at the ends of the data. From Kang, Deng, Tsui and
 * Pourahmadi (2019), "On variable ordination of modified Cholesky decomposition", §7.
 */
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
  { horizon, cumulative, mean }: Timing & Pick<BacktestOptions, 'mean'>,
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
    return model.forecast(horizon, cumulative).subset(columns).covariance;
  };
}
