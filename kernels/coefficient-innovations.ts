import { at, mulAdd, put } from './lib/vector';

/**
 * Σₜ (φₜ − μₜ)² under four candidates at once, into `squares` (4 × pairs). `candidates` holds their four levels, then
 * their four α₁ and their four α₂.
 */
export function innovationSquares(phi: usize, offsets: usize, pairs: i32, days: i32, candidates: usize, squares: usize): void {
  const level0 = v128.load(candidates), level1 = v128.load(candidates, 16);
  const past0 = v128.load(candidates, 32), past1 = v128.load(candidates, 48);
  const news0 = v128.load(candidates, 64), news1 = v128.load(candidates, 80);
  for (let e = 0; e < pairs; e++) {
    const offset = v128.load64_splat(at(offsets, e));
    const centre0 = f64x2.add(offset, level0), centre1 = f64x2.add(offset, level1);
    let mu0 = f64x2.splat(0);
    let mu1 = mu0, sum0 = mu0, sum1 = mu0;
    for (const end = at(phi, days); phi < end; phi += 8) {
      const value = v128.load64_splat(phi);
      const x0 = f64x2.sub(value, centre0), x1 = f64x2.sub(value, centre1);
      const gap0 = f64x2.sub(x0, mu0), gap1 = f64x2.sub(x1, mu1);
      sum0 = mulAdd(sum0, gap0, gap0);
      sum1 = mulAdd(sum1, gap1, gap1);
      mu0 = mulAdd(f64x2.mul(news0, x0), past0, mu0);
      mu1 = mulAdd(f64x2.mul(news1, x1), past1, mu1);
    }
    put(squares, e, f64x2.extract_lane(sum0, 0));
    put(squares, pairs + e, f64x2.extract_lane(sum0, 1));
    put(squares, 2 * pairs + e, f64x2.extract_lane(sum1, 0));
    put(squares, 3 * pairs + e, f64x2.extract_lane(sum1, 1));
  }
}
