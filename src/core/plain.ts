import { isMatrix, rowView } from '../numerics/matrix.js';

/** A loop, which is several times quicker than Array.from. */
function listOf(numbers: ArrayLike<number>, from: number, count: number): (number | null)[] {
  const list: (number | null)[] = [];
  for (let k = from; k < from + count; k++) list.push(Number.isFinite(numbers[k]) ? numbers[k] : null);
  return list;
}

/** A result in its JSON form: matrices as arrays of rows, typed arrays as arrays, and null for NaN or ∞. */
export function toPlain(value: unknown): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(toPlain);
  if (ArrayBuffer.isView(value)) return listOf(value as Float64Array, 0, (value as Float64Array).length);
  if (isMatrix(value))
    return Array.from({ length: value.rows }, (_, i) => listOf(value.data, i * value.cols, value.cols));
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return Object.fromEntries(entries.map(([key, entry]) => [key, toPlain(entry)]));
}

/** The JSON of `toPlain(value)`, a matrix's row at a time. */
export function* jsonPieces(value: unknown): Iterable<string> {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || ArrayBuffer.isView(value))
    return yield JSON.stringify(toPlain(value));
  if (isMatrix(value)) {
    yield '[';
    for (let i = 0; i < value.rows; i++) yield (i > 0 ? ',' : '') + JSON.stringify(Array.from(rowView(value, i)));
    return yield ']';
  }
  yield '{';
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  for (const [k, [key, entry]] of entries.entries()) {
    yield `${k > 0 ? ',' : ''}${JSON.stringify(key)}:`;
    yield* jsonPieces(entry);
  }
  yield '}';
}
