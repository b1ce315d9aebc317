// Matrix products. Blocks of both factors are packed into strips of four, so the inner loop reads memory in order.
import { at, clear, get, mirrorLower, mulAdd, put } from './lib/vector';

const DEPTH = 256;
const BLOCK_ROWS = 96;
const BLOCK_COLS = 512;
const packedA = memory.data(DEPTH * BLOCK_ROWS * 8, 16);
const packedB = memory.data(DEPTH * BLOCK_COLS * 8, 16);
const edgeTile = memory.data(16 * 8, 16);

/** Packs `lines` lines of `depth` values as strips of four lines, the last one padded with zeros. */
function pack(source: usize, lineStride: i32, depthStride: i32, lines: i32, depth: i32, out: usize): void {
  const line = (<usize>lineStride) << 3;
  const step = (<usize>depthStride) << 3;
  for (let first = 0; first < lines; first += 4) {
    let p = at(source, first * lineStride);
    const width = lines - first;
    const end = at(out, 4 * depth);
    if (width < 4) {
      for (; out < end; out += 32, p += step)
        for (let r = 0; r < 4; r++) put(out, r, r < width ? get(p, r * lineStride) : 0);
    } else if (lineStride == 1) {
      for (; out < end; out += 32, p += step) {
        v128.store(out, v128.load(p));
        v128.store(out, v128.load(p, 16), 16);
      }
    } else {
      for (; out < end; out += 32, p += step) {
        store<f64>(out, load<f64>(p));
        store<f64>(out, load<f64>(p + line), 8);
        store<f64>(out, load<f64>(p + 2 * line), 16);
        store<f64>(out, load<f64>(p + 3 * line), 24);
      }
    }
  }
}

@inline
function addRow(c: usize, alpha: v128, left: v128, right: v128): void {
  v128.store(c, mulAdd(v128.load(c), alpha, left));
  v128.store(c, mulAdd(v128.load(c, 16), alpha, right), 16);
}

/** One 4 × 4 tile of C += alpha·A·B, held in eight registers. */
function tile(a: usize, b: usize, depth: i32, alpha: f64, c: usize, ldc: i32): void {
  let c00 = f64x2.splat(0);
  let c01 = c00, c10 = c00, c11 = c00, c20 = c00, c21 = c00, c30 = c00, c31 = c00;
  const end = at(a, 4 * depth);
  do {
    const b0 = v128.load(b);
    const b1 = v128.load(b, 16);
    let x = v128.load64_splat(a);
    c00 = mulAdd(c00, x, b0);
    c01 = mulAdd(c01, x, b1);
    x = v128.load64_splat(a, 8);
    c10 = mulAdd(c10, x, b0);
    c11 = mulAdd(c11, x, b1);
    x = v128.load64_splat(a, 16);
    c20 = mulAdd(c20, x, b0);
    c21 = mulAdd(c21, x, b1);
    x = v128.load64_splat(a, 24);
    c30 = mulAdd(c30, x, b0);
    c31 = mulAdd(c31, x, b1);
    a += 32;
    b += 32;
  } while (a < end);
  const scale = f64x2.splat(alpha);
  addRow(c, scale, c00, c01);
  addRow(at(c, ldc), scale, c10, c11);
  addRow(at(c, 2 * ldc), scale, c20, c21);
  addRow(at(c, 3 * ldc), scale, c30, c31);
}

/** `tile`, where C may have fewer than four rows or columns left. */
@inline
function addTile(a: usize, b: usize, depth: i32, alpha: f64, c: usize, ldc: i32, rows: i32, cols: i32): void {
  if (rows >= 4 && cols >= 4) tile(a, b, depth, alpha, c, ldc);
  else {
    clear(edgeTile, 16);
    tile(a, b, depth, alpha, edgeTile, 4);
    for (let r = 0; r < min(4, rows); r++)
      for (let s = 0; s < min(4, cols); s++) put(c, r * ldc + s, get(c, r * ldc + s) + get(edgeTile, 4 * r + s));
  }
}

/**
 * C (m × n, row stride ldc) += alpha·A·B. A[i, l] is a[i·aRow + l·aCol] and B[l, j] is b[l·bRow + j·bCol], so swapping
 * a pair of strides transposes. With `lowerOnly`, tiles wholly above the diagonal are skipped.
 */
export function addProduct(
  m: i32, n: i32, k: i32, alpha: f64,
  a: usize, aRow: i32, aCol: i32,
  b: usize, bRow: i32, bCol: i32,
  c: usize, ldc: i32, lowerOnly: bool,
): void {
  for (let j0 = 0; j0 < n; j0 += BLOCK_COLS) {
    const cols = min(BLOCK_COLS, n - j0);
    for (let l0 = 0; l0 < k; l0 += DEPTH) {
      const depth = min(DEPTH, k - l0);
      pack(at(b, l0 * bRow + j0 * bCol), bCol, bRow, cols, depth, packedB);
      for (let i0 = lowerOnly ? j0 : 0; i0 < m; i0 += BLOCK_ROWS) {
        const rows = min(BLOCK_ROWS, m - i0);
        pack(at(a, i0 * aRow + l0 * aCol), aRow, aCol, rows, depth, packedA);
        for (let j = 0; j < cols; j += 4) {
          for (let i = lowerOnly ? max(0, j0 + j - i0) : 0; i < rows; i += 4) {
            const target = at(c, (i0 + i) * ldc + j0 + j);
            addTile(at(packedA, i * depth), at(packedB, j * depth), depth, alpha, target, ldc, rows - i, cols - j);
          }
        }
      }
    }
  }
}

/** Symmetric rank-k update: C (n × n) += alpha·X′X for X of k × n. */
export function addGram(n: i32, k: i32, alpha: f64, x: usize, c: usize): void {
  addProduct(n, n, k, alpha, x, 1, n, x, n, 1, c, n, true);
  mirrorLower(c, n);
}

/** C (n × n) = (SX)′(SX) for X of k × n and S = diag(scales). Each block is scaled as it is packed, once for both sides. */
export function scaledGram(n: i32, k: i32, x: usize, scales: usize, c: usize): void {
  clear(c, n * n);
  const most = min(126, (DEPTH * BLOCK_COLS) / (n + 3));
  for (let l0 = 0; l0 < k; l0 += most) {
    const depth = min(most, k - l0);
    for (let l = 0; l < depth; l++) {
      const row = at(x, (l0 + l) * n), scale = get(scales, l0 + l), lead = f64x2.splat(scale);
      let j = 0, out = at(packedB, 4 * l);
      for (; j + 4 <= n; j += 4, out = at(out, 4 * depth)) {
        v128.store(out, f64x2.mul(lead, v128.load(at(row, j))));
        v128.store(out, f64x2.mul(lead, v128.load(at(row, j), 16)), 16);
      }
      if (j < n) for (let r = 0; r < 4; r++) put(out, r, j + r < n ? scale * get(row, j + r) : 0);
    }
    for (let j = 0; j < n; j += 4)
      for (let i = j; i < n; i += 4)
        addTile(at(packedB, i * depth), at(packedB, j * depth), depth, 1, at(c, i * n + j), n, n - i, n - j);
  }
  mirrorLower(c, n);
}
