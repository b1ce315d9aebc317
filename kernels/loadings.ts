// The loadings of src/estimators/ensemble/factor-blend.ts, written in one pass over the n assets.
import { both, getTwo, putTwo, times } from './lib/two';
import { at, get, laneSum, mulAdd, put } from './lib/vector';

/** An asset is young below this share of the set's mass, and its lesser loadings then have a prior of up to `lesserRows`. */
const YOUNG_BELOW = 0.8;

/**
 * Row i of `out`, whose rows lie `stride` apart, becomes unitᵢ·(productsᵢ + priorᵢ·peers)/(massᵢ + priorᵢ), each column
 * times its scale. Its squared length is added to `variances`.
 */
export function writeLoadings(
  products: usize, masses: usize, mass: f64, n: i32, cols: i32,
  units: usize, priors: usize, peers: usize, lesserRows: f64, scales: usize,
  out: usize, stride: i32, variances: usize,
): void {
  for (let i = 0; i < n; i++) {
    const source = at(products, i * cols), target = at(out, i * stride), rows = get(masses, i);
    const own = get(units, i) / (rows + get(priors, i)), borrowed = get(priors, i) * own;
    // The lesser loadings of an asset that has far fewer rows than the set are mostly noise, and are drawn towards zero.
    let kept = 1.0;
    if (lesserRows > 0 && rows < YOUNG_BELOW * mass) kept = rows / (rows + lesserRows * (1 - rows / (YOUNG_BELOW * mass)));
    const ownShare = both(own), peerShare = both(borrowed), lesser = both(kept);
    let damping = f64x2.replace_lane(lesser, 0, 1), squares = both(0), j = 0;
    for (; j + 2 <= cols; j += 2, damping = lesser) {
      const mean = mulAdd(times(ownShare, getTwo(source, j)), peerShare, getTwo(peers, j));
      const loadings = times(times(mean, getTwo(scales, j)), damping);
      putTwo(target, j, loadings);
      squares = mulAdd(squares, loadings, loadings);
    }
    let last = 0.0;
    if (j < cols) {
      last = (own * get(source, j) + borrowed * get(peers, j)) * get(scales, j) * f64x2.extract_lane(damping, 0);
      put(target, j, last);
    }
    put(variances, i, get(variances, i) + laneSum(squares) + last * last);
  }
}
