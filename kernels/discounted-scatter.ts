// Weighted sums over time of the log pivots of a block of Sₜ = δSₜ₋₁ + eₜeₜ′, by rank-one updates of its LDL′ factors.
// Time is cut into four stretches, one in each lane of a cell. Column j of `factors` holds Dⱼ, then L below it.
import { logPair } from './lib/elementary';
import { cell } from './lib/lanes';
import { laneSum, mulAdd } from './lib/vector';

/** Factors the block at the start of each stretch. False if one is singular. */
function factorStarts(starts: usize, size: i32, members: usize, n: i32, factors: usize): bool {
  for (let j = 0; j < n; j++)
    for (let r = j; r < n; r++) {
      const entry = load<i32>(members + 4 * j) * size + load<i32>(members + 4 * r);
      memory.copy(cell(factors, j * n + r), cell(starts, entry), 32);
    }
  for (let j = 0; j < n; j++)
    for (let half: usize = 0; half < 32; half += 16) {
      const column = cell(factors, j * n) + half;
      const pivot = v128.load(cell(column, j));
      if (!i64x2.all_true(f64x2.gt(pivot, f64x2.splat(0)))) return false;
      for (let c = j + 1; c < n; c++) {
        const ratio = f64x2.div(v128.load(cell(column, c)), pivot);
        const target = cell(factors, c * n) + half;
        for (let r = c; r < n; r++)
          v128.store(cell(target, r), f64x2.sub(v128.load(cell(target, r)), f64x2.mul(ratio, v128.load(cell(column, r)))));
        v128.store(cell(column, c), ratio);
      }
    }
  return true;
}

/** LDL′ ← δ·LDL′ + xx′ (Gill, Golub, Murray and Saunders 1974, method C1). It uses up x. */
@inline
function takeIn(factors: usize, n: i32, discount: v128, x: usize): void {
  let weight0 = f64x2.splat(1);
  let weight1 = weight0;
  const end = cell(x, n);
  for (let pivot = factors; x < end; x += 32, pivot = cell(pivot, n + 1)) {
    const x0 = v128.load(x);
    const x1 = v128.load(x, 16);
    const old0 = f64x2.mul(discount, v128.load(pivot));
    const old1 = f64x2.mul(discount, v128.load(pivot, 16));
    const new0 = mulAdd(old0, weight0, f64x2.mul(x0, x0));
    const new1 = mulAdd(old1, weight1, f64x2.mul(x1, x1));
    v128.store(pivot, new0);
    v128.store(pivot, new1, 16);
    const share0 = f64x2.div(weight0, new0);
    const share1 = f64x2.div(weight1, new1);
    const gain0 = f64x2.mul(share0, x0);
    const gain1 = f64x2.mul(share1, x1);
    weight0 = f64x2.mul(share0, old0);
    weight1 = f64x2.mul(share1, old1);
    for (let rest = x + 32, entry = pivot + 32; rest < end; rest += 32, entry += 32) {
      const l0 = v128.load(entry);
      const l1 = v128.load(entry, 16);
      const rest0 = f64x2.sub(v128.load(rest), f64x2.mul(x0, l0));
      const rest1 = f64x2.sub(v128.load(rest, 16), f64x2.mul(x1, l1));
      v128.store(rest, rest0);
      v128.store(rest, rest1, 16);
      v128.store(entry, mulAdd(l0, gain0, rest0));
      v128.store(entry, mulAdd(l1, gain1, rest1), 16);
    }
  }
}

/** 1 − ρ² for the partial correlation ρ of the last two members, given the others. */
@inline
function unexplained(factors: usize, n: i32): v128 {
  const before = cell(factors, (n - 2) * (n + 1));
  const link = v128.load(before, 32);
  const last = v128.load(cell(before, n + 1));
  return f64x2.div(last, mulAdd(last, f64x2.mul(link, link), v128.load(before)));
}

/** The numbers of work space that `sumDiscountedPivots` needs for up to n members: n² + n cells. */
export function discountedWorkLength(n: i32): i32 {
  return <i32>(cell(0, n * (n + 1)) >> 3);
}

/**
 * Σₜ wₜ Σⱼ log Dⱼ(t) over the members from position `first`; or, if that is negative, Σₜ wₜ log(1 − ρₜ²) for the last
 * two. NaN if the block is singular. `errors` holds `length` cells for each of `size` assets, `weights` holds `length`,
 * and `starts` size². `members` are n 32-bit integers.
 */
export function sumDiscountedPivots(
  errors: usize, weights: usize, starts: usize, size: i32, length: i32, discount: f64,
  members: usize, n: i32, first: i32, work: usize,
): f64 {
  if (!factorStarts(starts, size, members, n, work)) return NaN;
  const x = cell(work, n * n);
  let total = f64x2.splat(0);
  for (let t = 0; t < length; t++) {
    for (let j = 0; j < n; j++) {
      const source = cell(errors, load<i32>(members + 4 * j) * length + t);
      v128.store(cell(x, j), v128.load(source));
      v128.store(cell(x, j), v128.load(source, 16), 16);
    }
    takeIn(work, n, f64x2.splat(discount), x);
    for (let half: usize = 0; half < 32; half += 16) {
      const weight = v128.load(cell(weights, t) + half);
      if (first < 0) total = mulAdd(total, weight, logPair(unexplained(work + half, n)));
      else for (let j = first; j < n; j++) total = mulAdd(total, weight, logPair(v128.load(cell(work, j * n + j) + half)));
    }
  }
  return laneSum(total);
}
