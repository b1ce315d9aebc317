export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function dot(x: Float64Array, y: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

/** target += factor·values */
export function addScaledInPlace(target: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * values[i];
}

export function maxAbs(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.min(upper, Math.max(lower, value));
}

/** 0, 1, …, count − 1 */
export function range(count: number): number[] {
  const result: number[] = [];
  for (let i = 0; i < Math.trunc(count); i++) result.push(i);
  return result;
}

/** The values at these positions. */
export function pick(values: ArrayLike<number>, positions: readonly number[]): Float64Array {
  const result = new Float64Array(positions.length);
  for (let k = 0; k < positions.length; k++) result[k] = values[positions[k]];
  return result;
}

/** `width` values for each of these positions, and zeros for −1. */
export function selectValues(values: Float64Array, columns: readonly number[], width: number = 1): Float64Array {
  const result = new Float64Array(columns.length * width);
  columns.forEach((j, i) => j >= 0 && result.set(values.subarray(j * width, (j + 1) * width), i * width));
  return result;
}

/** The positions of the values that are not NaN. */
export function presentIn(values: Float64Array): number[] {
  const positions: number[] = [];
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) positions.push(i);
  return positions;
}

/** log Σ exp(xᵢ), without overflow. */
export function logSumExp(values: ArrayLike<number>): number {
  let largest = -Infinity;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  if (!Number.isFinite(largest)) return largest;
  let total = 0;
  for (let i = 0; i < values.length; i++) total += Math.exp(values[i] - largest);
  return largest + Math.log(total);
}

/** The quantile of ascending values, interpolated linearly (R's type 7). */
export function sortedQuantile(sorted: ArrayLike<number>, probability: number): number {
  const position = probability * (sorted.length - 1);
  const below = Math.floor(position);
  return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

/** Hoare's selection: moves the k-th smallest value to place k, with none greater before it and none smaller after. */
function selectInPlace(values: Float64Array, k: number): void {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[k];
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (pivot < values[j]) j--;
      if (i > j) break;
      const kept = values[i];
      values[i++] = values[j];
      values[j--] = kept;
    }
    if (j < k) low = i;
    if (k < i) high = j;
  }
}

/** NaN counts as the greatest value. */
export function quantile(values: ArrayLike<number>, probability: number): number {
  const own = new Float64Array(values);
  if (own.length < 32 || Number.isNaN(sum(own))) return sortedQuantile(own.sort(), probability);
  const position = probability * (own.length - 1);
  const below = Math.floor(position);
  selectInPlace(own, below);
  if (position > below) selectInPlace(own.subarray(below + 1), 0);
  return sortedQuantile(own, probability);
}
