// Sets of vertices as 64-bit words, and lists of them as 32-bit integers.

@inline
export function word(set: usize, w: i32): u64 {
  return load<u64>(set + ((<usize>w) << 3));
}

@inline
export function putWord(set: usize, w: i32, bits: u64): void {
  store<u64>(set + ((<usize>w) << 3), bits);
}

@inline
export function item(list: usize, k: i32): i32 {
  return load<i32>(list + ((<usize>k) << 2));
}

@inline
export function putItem(list: usize, k: i32, value: i32): void {
  store<i32>(list + ((<usize>k) << 2), value);
}

@inline
export function bit(vertex: i32): u64 {
  return (<u64>1) << (<u64>vertex);
}

@inline
export function contains(set: usize, vertex: i32): bool {
  return (word(set, vertex >> 6) & bit(vertex)) != 0;
}

@inline
export function flip(set: usize, vertex: i32): void {
  putWord(set, vertex >> 6, word(set, vertex >> 6) ^ bit(vertex));
}

@inline
export function remove(set: usize, vertex: i32): void {
  putWord(set, vertex >> 6, word(set, vertex >> 6) & ~bit(vertex));
}

/** Appends the vertices of a set's w-th word to a list of `count`, and returns its new length. */
@inline
export function append(list: usize, count: i32, w: i32, bits: u64): i32 {
  for (; bits != 0; bits &= bits - 1) putItem(list, count++, (w << 6) + <i32>ctz(bits));
  return count;
}

@inline
export function listSet(set: usize, words: i32, list: usize): i32 {
  let count = 0;
  for (let w = 0; w < words; w++) count = append(list, count, w, word(set, w));
  return count;
}
