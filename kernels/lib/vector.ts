// Inlined building blocks. A pointer is a byte offset to f64 values; counts and strides are in elements.

@inline
export function at(p: usize, i: i32): usize {
  return p + ((<usize>i) << 3);
}

@inline
export function get(p: usize, i: i32): f64 {
  return load<f64>(at(p, i));
}

@inline
export function put(p: usize, i: i32, value: f64): void {
  store<f64>(at(p, i), value);
}

/** sum + a·b, rounded twice: a fused multiply-add would make results depend on the processor. */
@inline
export function mulAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

@inline
export function laneSum(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

/** (a₀, b₀) */
@inline
export function lows(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 0, 2);
}

/** (a₁, b₁) */
@inline
export function highs(a: v128, b: v128): v128 {
  return f64x2.shuffle(a, b, 1, 3);
}

@inline
export function dot(x: usize, y: usize, n: i32): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  const end = at(x, n & ~3);
  for (; x < end; x += 32, y += 32) {
    s0 = mulAdd(s0, v128.load(x), v128.load(y));
    s1 = mulAdd(s1, v128.load(x, 16), v128.load(y, 16));
  }
  let sum = laneSum(f64x2.add(s0, s1));
  for (let i = 0; i < (n & 3); i++) sum += get(x, i) * get(y, i);
  return sum;
}

/** y += alpha·x */
@inline
export function axpy(alpha: f64, x: usize, y: usize, n: i32): void {
  const a = f64x2.splat(alpha);
  const end = at(x, n & ~3);
  for (; x < end; x += 32, y += 32) {
    v128.store(y, mulAdd(v128.load(y), a, v128.load(x)));
    v128.store(y, mulAdd(v128.load(y, 16), a, v128.load(x, 16)), 16);
  }
  for (let i = 0; i < (n & 3); i++) put(y, i, get(y, i) + alpha * get(x, i));
}

export function clear(p: usize, n: i32): void {
  memory.fill(p, 0, (<usize>n) << 3);
}

/** Copies the lower triangle of an n × n matrix over its upper triangle. */
export function mirrorLower(a: usize, n: i32): void {
  for (let i0 = 0; i0 < n; i0 += 8) {
    const i1 = min(i0 + 8, n);
    for (let j = 0; j < i1; j++) for (let i = max(i0, j + 1); i < i1; i++) put(a, j * n + i, get(a, i * n + j));
  }
}
