// Coordinate-wise penalties. `shape` is SCAD's a or MCP's b.

export const LASSO = 0;
export const SCAD = 1;
export const MCP = 2;

/** p′(size), for size > 0. */
@inline
export function penaltySlope(kind: i32, shape: f64, lambda: f64, size: f64): f64 {
  if (kind == LASSO) return lambda;
  if (kind == MCP) return max(0, lambda - size / shape);
  return min(lambda, max(0, shape * lambda - size) / (shape - 1));
}

function scadMinimum(a: f64, lambda: f64, z: f64, v: f64): f64 {
  const soft = max(0, z - lambda) / v;
  if (v * (a - 1) > 1) {
    if (soft <= lambda) return soft;
    return z >= v * a * lambda ? z / v : (z * (a - 1) - a * lambda) / (v * (a - 1) - 1);
  }
  // The middle piece is concave, so the minimum is on one of the outer two.
  const near = min(soft, lambda);
  const far = max(z / v, a * lambda);
  return far * (0.5 * v * far - z) + 0.5 * (a + 1) * lambda * lambda < near * (0.5 * v * near - z + lambda) ? far : near;
}

function mcpMinimum(b: f64, lambda: f64, z: f64, v: f64): f64 {
  if (v * b <= 1) return z * z > v * b * lambda * lambda ? z / v : 0;
  return z >= v * b * lambda ? z / v : max(0, z - lambda) / (v - 1 / b);
}

/** The x that minimises ½vx² − zx + p(|x|): the penalty's thresholding rule. */
@inline
export function threshold(kind: i32, shape: f64, lambda: f64, z: f64, v: f64): f64 {
  const size = abs(z);
  if (kind == LASSO) return size <= lambda ? 0 : copysign((size - lambda) / v, z);
  const x = kind == SCAD ? scadMinimum(shape, lambda, size, v) : mcpMinimum(shape, lambda, size, v);
  return x == 0 ? 0 : copysign(x, z);
}
