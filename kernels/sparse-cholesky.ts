import { addRows, getIndex } from './lib/rows';
import { at, clear, get, put } from './lib/vector';

/**
 * Adds weight × T⁻¹DT′⁻¹ to the n × n matrix `out`, on one side of the diagonal or the other. Row i of T regresses
 * variable order[i] on earlier positions: its entries are starts[i] … starts[i + 1] of `columns` and `values`. So
 * Σᵢⱼ = Σₖ φᵢₖΣₖⱼ for j < i, at a cost of n for each coefficient. `scratch` is n × n.
 */
export function addFactorCovariance(
  n: i32, order: usize, starts: usize, columns: usize, values: usize, variances: usize,
  weight: f64, scratch: usize, out: usize,
): void {
  for (let i = 0; i < n; i++) {
    const from = getIndex(starts, i), to = getIndex(starts, i + 1);
    const row = at(scratch, i * n);
    const target = at(out, getIndex(order, i) * n);
    clear(row, i);
    addRows(scratch, n, columns + ((<usize>from) << 2), at(values, from), to - from, row, i);
    let variance = get(variances, i);
    for (let k = from; k < to; k++) variance += get(values, k) * get(row, getIndex(columns, k));
    put(row, i, variance);
    for (let j = 0; j <= i; j++) {
      const entry = get(row, j), asset = getIndex(order, j);
      put(scratch, j * n + i, entry);
      put(target, asset, get(target, asset) + weight * entry);
    }
  }
}
