// LZ4, after its block and frame specifications. Every length, offset and checksum is checked.
// No library serves: lz4js misreads block checksums, lz4-wasm and hyparquet-compressors read no frames, and lz4-napi
// is native and takes no limit on what a frame unpacks to.

const [P1, P2, P3, P4, P5] = [2654435761, 2246822519, 3266489917, 668265263, 374761393];
const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));
const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** xxHash32 with the seed 0. */
function checksum(bytes: Uint8Array): number {
  const [view, { length }] = [viewOf(bytes), bytes];
  const lanes = Int32Array.of(P1 + P2, P2, 0, -P1);
  let at = 0;
  for (; at < length - (length % 16); at += 4) {
    const lane = (at >> 2) & 3;
    lanes[lane] = Math.imul(rotated(lanes[lane] + Math.imul(view.getInt32(at, true), P2), 13), P1);
  }
  let hash = length + (length < 16 ? P5 : [1, 7, 12, 18].reduce((sum, bits, k) => sum + rotated(lanes[k], bits), 0));
  for (; at + 4 <= length; at += 4) hash = Math.imul(rotated(hash + Math.imul(view.getInt32(at, true), P3), 17), P4);
  for (; at < length; at++) hash = Math.imul(rotated(hash + Math.imul(bytes[at], P5), 11), P1);
  hash = Math.imul(hash ^ (hash >>> 15), P2);
  hash = Math.imul(hash ^ (hash >>> 13), P3);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** Unpacks a block to `output` from `start` on, and gives where it ends. Without an output it only counts. */
export function lz4Block(packed: Uint8Array, output?: Uint8Array, start: number = 0): number {
  let [at, end] = [0, start];
  const extended = (length: number): number => {
    if (length === 15) for (let more = 255; more === 255; length += more) more = packed[at++];
    return length;
  };
  while (at < packed.length) {
    const token = packed[at++];
    const literals = extended(token >> 4);
    if (!(at + literals <= packed.length)) throw new Error('an LZ4 block ends early');
    if (output) for (let k = 0; k < literals; k++) output[end + k] = packed[at + k];
    at += literals;
    end += literals;
    if (at === packed.length) break;
    const offset = packed[at++] + 256 * packed[at++];
    const length = extended(token & 15) + 4;
    if (!(offset > 0 && offset <= end && length > 0)) throw new Error('an LZ4 block refers to what is not there');
    if (output) for (let k = end; k < end + length && k < output.length; k++) output[k] = output[k - offset];
    end += length;
  }
  return end;
}

/** As `lz4Block`, for a frame of blocks. */
export function lz4Frame(packed: Uint8Array, output?: Uint8Array): number {
  const view = viewOf(packed);
  const word = (at: number): number => view.getUint32(at, true);
  const check = (bytes: Uint8Array, at: number): void => {
    if (checksum(bytes) !== word(at)) throw new Error('an LZ4 checksum does not match');
  };
  const flags = packed[4];
  if (word(0) !== 0x184d2204 || (flags & 0xc1) !== 0x40) throw new Error('a buffer is not an LZ4 frame');
  const [blockSums, statedSize, contentSum] = [flags & 16, flags & 8, flags & 4];
  let [at, end] = [statedSize ? 15 : 7, 0];
  for (let header = word(at); header !== 0; header = word(at)) {
    const [stored, size] = [header >>> 31, header & 0x7fffffff];
    const block = packed.subarray(at + 4, (at += 4 + size));
    if (blockSums && output) check(block, at);
    if (blockSums) at += 4;
    if (stored) output?.set(block, end);
    end = stored ? end + size : lz4Block(block, output, end);
  }
  if (contentSum && output) check(output, at + 4);
  return end;
}
