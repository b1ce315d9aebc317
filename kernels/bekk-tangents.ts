// The derivatives of BEKK's H by single parameters. One that reaches asset i moves H by eᵢv′ + veᵢ′.
// `tangents` holds each direction's v in a row of n values, and `receivers` its i as a 32-bit integer.
import { at, axpy, clear, dot, get, mulAdd, put } from './lib/vector';

@inline
function indexAt(indices: usize, k: i32): i32 {
  return load<i32>(indices + 4 * <usize>k);
}

/**
 * Writes each direction's score, row i of `slopes` times v, and then sets v to BᵢᵢBv plus the row of `inputs` that `sources`
 * names. B is its diagonal `ownB` and the `linkCount` entries (linkRows, linkColumns, linkWeights). `passed` is as long as those.
 */
export function advanceTangents(
  tangents: usize, count: i32, n: i32, receivers: usize, sources: usize, inputs: usize, ownB: usize,
  linkRows: usize, linkColumns: usize, linkWeights: usize, linkCount: i32, passed: usize, slopes: usize, scores: usize,
): void {
  for (let p = 0, v = tangents; p < count; p++, v = at(v, n)) {
    const i = indexAt(receivers, p);
    const own = get(ownB, i), owns = f64x2.splat(own);
    const input = at(inputs, indexAt(sources, p) * n);
    put(scores, p, dot(at(slopes, i * n), v, n));
    for (let e = 0; e < linkCount; e++) put(passed, e, own * get(linkWeights, e) * get(v, indexAt(linkColumns, e)));
    let k = 0;
    for (; k + 1 < n; k += 2)
      v128.store(at(v, k), mulAdd(v128.load(at(input, k)), f64x2.mul(owns, v128.load(at(ownB, k))), v128.load(at(v, k))));
    if (k < n) put(v, k, get(input, k) + own * get(ownB, k) * get(v, k));
    for (let e = 0; e < linkCount; e++) put(v, indexAt(linkRows, e), get(v, indexAt(linkRows, e)) + get(passed, e));
  }
}

/**
 * Adds c/2·tr(PH′PH″) − (1 − c)/4·tr(PH′)tr(PH″) to `out`, for each pair of a direction in `rows` and one in `columns`.
 * `weighted` holds Pv for the columns' directions, laid out as `tangents`. `weights` is scratch of n values.
 */
export function addTangentInformation(
  tangents: usize, weighted: usize, precision: usize, n: i32, receivers: usize, c: f64,
  rows: usize, rowCount: i32, columns: usize, columnCount: i32, weights: usize, out: usize,
): void {
  for (let column = 0; column < columnCount; column++) {
    const k = indexAt(receivers, indexAt(columns, column));
    const pv = at(weighted, indexAt(columns, column) * n);
    for (let row = 0, i = -1; row < rowCount; row++) {
      const p = indexAt(rows, row);
      // The entry is linear in the row's tangent, with weights that depend only on its receiver.
      if (i != indexAt(receivers, p)) {
        i = indexAt(receivers, p);
        clear(weights, n);
        axpy(c * get(precision, i * n + k), pv, weights, n);
        axpy(c * get(pv, i), at(precision, k * n), weights, n);
        axpy((c - 1) * get(pv, k), at(precision, i * n), weights, n);
      }
      const place = row * columnCount + column;
      put(out, place, get(out, place) + dot(weights, at(tangents, p * n), n));
    }
  }
}
