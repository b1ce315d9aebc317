// Random numbers by the thousand, several times faster than calls of `Random`, which supplies the 64-bit seed.
import { advance, join, scramble, toUniform } from './lib/split-mix';
import { put } from './lib/vector';

export function fillUniforms(out: usize, count: i32, seedHigh: i32, seedLow: i32): void {
  let counter = join(seedHigh, seedLow);
  for (let i = 0; i < count; i++) put(out, i, toUniform(scramble((counter = advance(counter)))));
}

/** Leva's (1992) ratio of uniforms. A rejected value is overwritten, which saves an unpredictable branch. */
export function fillNormals(out: usize, count: i32, seedHigh: i32, seedLow: i32): void {
  let counter = join(seedHigh, seedLow);
  for (let i = 0; i < count; ) {
    const bits = scramble((counter = advance(counter)));
    const u = toUniform(bits), v = 1.7156 * (toUniform(bits >> 32) - 0.5);
    const x = u - 0.449871, y = Math.abs(v) + 0.386595, q = x * x + y * (0.196 * y - 0.25472 * x);
    put(out, i, v / u);
    // Two ellipses enclose the boundary v² = −4u² log u, and only between them is the logarithm needed.
    i += Math.abs(q - 0.277215) > 0.001245 ? <i32>(q < 0.277215) : <i32>(v * v < -4 * u * u * Math.log(u));
  }
}
