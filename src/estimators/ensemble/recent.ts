// The latest rows, in which ties between assets and lagged covariances are looked for.
import { zeros, type Matrix } from '../../numerics/matrix.js';
import type { News } from './attendance.js';
import { selectRing } from './universe.js';

export interface Recent {
  /** The rows taken in so far. */
  rows: number;
  /** The rows kept. */
  length: number;
  /** A ring of rows of one-period returns. Zero is none. */
  values: Float32Array;
}

/** Three years of days, or half that where the state would grow large. */
export function startRecent(size: number): Recent {
  const length = size <= 1000 ? 750 : 375;
  return { rows: 0, length, values: new Float32Array(size * length) };
}

export function selectRecent(recent: Recent, columns: readonly number[]): Recent {
  return { ...recent, values: selectRing(recent.values, recent.length, columns) };
}

export function remember(recent: Recent, { returns, periods }: News): void {
  const { length, values } = recent;
  const place = (recent.rows++ % length) * returns.length;
  // A return of zero is kept as one too small to matter.
  for (let i = 0; i < returns.length; i++) values[place + i] = periods[i] === 1 ? returns[i] || 1e-30 : 0;
}

/** The last `count` rows at most, oldest first: one series for each of these assets. */
export function seriesOf({ rows, length, values }: Recent, assets: readonly number[], count: number = length): Matrix {
  const cols = Math.min(rows, length, count);
  const size = values.length / length;
  const result = zeros(assets.length, cols);
  for (let t = 0; t < cols; t++) {
    const place = ((rows - cols + t) % length) * size;
    for (let k = 0; k < assets.length; k++) result.data[k * cols + t] = values[place + assets[k]];
  }
  return result;
}
