// A Cholesky factor that gains and loses variables. Its rows are packed end to end, with 1/Lᵢᵢ on the diagonal.
import { at, axpy, dot, get, put } from './vector';

@inline
export function packedRow(factor: usize, i: i32): usize {
  return at(factor, (i * (i + 1)) >> 1);
}

function forward(factor: usize, count: i32, x: usize): void {
  for (let i = 0; i < count; i++) {
    const row = packedRow(factor, i);
    put(x, i, (get(x, i) - dot(row, x, i)) * get(row, i));
  }
}

/** x ← (LL′)⁻¹x */
export function solvePacked(factor: usize, count: i32, x: usize): void {
  forward(factor, count, x);
  for (let i = count - 1; i >= 0; i--) {
    const row = packedRow(factor, i);
    const value = get(x, i) * get(row, i);
    put(x, i, value);
    axpy(-value, row, x, i);
  }
}

/** Adds a variable whose products with the others stand in row `count`. False if it is a combination of them. */
export function appendPacked(factor: usize, count: i32, square: f64): bool {
  const row = packedRow(factor, count);
  forward(factor, count, row);
  const pivot = square - dot(row, row, count);
  if (!(pivot > 1e-12 * square)) return false;
  put(row, count, 1 / Math.sqrt(pivot));
  return true;
}

/** Removes one variable by Givens rotations. `rotations` is scratch for 2 × count numbers. */
export function removePacked(factor: usize, count: i32, gone: i32, rotations: usize): void {
  for (let i = gone + 1; i < count; i++) {
    const row = packedRow(factor, i);
    const moved = packedRow(factor, i - 1);
    for (let j = 0; j < gone; j++) put(moved, j, get(row, j));
    let carry = get(row, gone);
    for (let j = gone; j < i - 1; j++) {
      const cosine = get(rotations, 2 * j), sine = get(rotations, 2 * j + 1), entry = get(row, j + 1);
      put(moved, j, cosine * carry + sine * entry);
      carry = cosine * entry - sine * carry;
    }
    const pivot = 1 / get(row, i);
    const inverse = 1 / Math.sqrt(carry * carry + pivot * pivot);
    put(rotations, 2 * i - 2, carry * inverse);
    put(rotations, 2 * i - 1, pivot * inverse);
    put(moved, i - 1, inverse);
  }
}
