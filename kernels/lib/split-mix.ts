// Random bits inside a kernel, from a 64-bit seed.

@inline
export function join(high: i32, low: i32): u64 {
  return ((<u64>high) << 32) | (<u64>(<u32>low));
}

/** SplitMix64 (Steele, Lea and Flood 2014): the scrambled values of a counter. */
@inline
export function scramble(x: u64): u64 {
  x = (x ^ (x >> 30)) * join(0xbf58476d, 0x1ce4e5b9);
  x = (x ^ (x >> 27)) * join(0x94d049bb, 0x133111eb);
  return x ^ (x >> 31);
}

@inline
export function advance(counter: u64): u64 {
  return counter + join(0x9e3779b9, 0x7f4a7c15);
}

/** In (0, 1), from 32 bits. */
@inline
export function toUniform(bits: u64): f64 {
  return <f64>(<i32>bits) / 4294967296 + (0.5 + 0.5 / 4294967296);
}
