// The codecs inside Parquet and Arrow files. Each block states its unpacked size, and gets no more room than that.
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decompress as unzstd } from 'fzstd';
import { requireWithin } from '../report.js';
import { lz4Block, lz4Frame } from './lz4.js';

export type Codec = (packed: Uint8Array, size: number) => Uint8Array;

function filled(size: number, write: (output: Uint8Array) => number): Uint8Array {
  const output = new Uint8Array(size);
  if (write(output) !== size) throw new Error('a block is not of the size that it claims');
  return output;
}

export const CODECS = {
  gzip: (packed, size) => gunzipSync(packed, { maxOutputLength: size }),
  brotli: (packed, size) => brotliDecompressSync(packed, { maxOutputLength: size }),
  zstd: (packed, size) => unzstd(packed, new Uint8Array(size)),
  lz4Frame: (packed, size) => filled(size, (output) => lz4Frame(packed, output)),
  lz4Block: (packed, size) => filled(size, (output) => lz4Block(packed, output)),
} satisfies Record<string, Codec>;

/** What a Zstandard frame unpacks to, if its header says so (RFC 8878, section 3.1.1.1). */
export function zstdFrameSize(packed: Uint8Array): number | undefined {
  const singleSegment = (packed[4] >> 5) & 1;
  const length = [singleSegment, 2, 4, 8][packed[4] >> 6];
  const start = 6 - singleSegment + [0, 1, 2, 4][packed[4] & 3];
  if (!length) return undefined;
  return (
    packed.subarray(start, start + length).reduceRight((size, byte) => 256 * size + byte, 0) + (length === 2 ? 256 : 0)
  );
}

/** Makes codecs share the limit on what one file unpacks to. */
export function sharedLimit(): (codec: Codec) => Codec {
  let total = 0;
  return (codec) => (packed, size) => {
    if (!(size >= 0)) throw new Error('a block claims a negative size');
    requireWithin('bytes', (total += size));
    return size === 0 ? new Uint8Array(0) : codec(packed, size);
  };
}
