// The latest rows, in which ties between assets and lagged covariances are looked for.
import type { Matrix } from '../../numerics/matrix.js';
import { scratchMatrix } from '../../numerics/resident.js';
import type { Observation } from './availability.js';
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
export const rowsKept = (size: number): number => (size <= 1000 ? 750 : 375);

export function startRecent(size: number): Recent {
  const length = rowsKept(size);
  return { rows: 0, length, values: new Float32Array(size * length) };
}

export function selectRecent(recent: Recent, columns: readonly number[]): Recent {
  return { ...recent, values: selectRing(recent.values, recent.length, columns) };
}

export function remember(recent: Recent, { returns, periods }: Observation): void {
  const { length, values } = recent;
  const place = (recent.rows++ % length) * returns.length;
  // A return of zero is kept as one too small to matter.
  for (let i = 0; i < returns.length; i++) values[place + i] = periods[i] === 1 ? returns[i] || 1e-30 : 0;
}

/** These assets' last `count` rows at most, oldest first. They live in the workspace. */
export function rowsOf({ rows, length, values }: Recent, assets: readonly number[], count: number = length): Matrix {
  const size = values.length / length;
  const result = scratchMatrix(Math.min(rows, length, count), assets.length);
  const { data } = result;
  for (let t = rows - result.rows, at = 0; t < rows; t++)
    for (let k = 0, place = (t % length) * size; k < assets.length; k++) data[at++] = values[place + assets[k]];
  return result;
}
