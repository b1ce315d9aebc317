import { isMatrix, toRows } from '../numerics/matrix.js';

/** A result in its JSON form: matrices as arrays of rows, typed arrays as arrays, and null for NaN or ∞. */
export function toPlain(value: unknown): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as ArrayLike<unknown>, toPlain);
  if (isMatrix(value)) return toRows(value).map(toPlain);
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return Object.fromEntries(entries.map(([key, entry]) => [key, toPlain(entry)]));
}
