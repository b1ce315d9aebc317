// Unpacking, which stops at the limit whatever sizes an archive claims.
import { gunzipSync } from 'node:zlib';
import { Unzip, UnzipInflate, unzipSync } from 'fflate';
import { CovariaError } from '../../core/errors.js';
import { LIMITS } from '../options.js';
import { requireWithin, unreadable } from '../report.js';

/** Deflate expands at most a thousandfold, so one step of this size gives at most 16 MB. */
const STEP_BYTES = 16 * 1024;
const MOST_ENTRIES = 5000;

export function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.bytes, chunkSize: 2 ** 20 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') requireWithin('bytes', Infinity);
    return unreadable(`The gzip file is damaged: ${(error as Error).message}.`);
  }
}

function declaredSizes(bytes: Uint8Array): Map<string, number> {
  const sizes = new Map<string, number>();
  let [entries, total] = [0, 0];
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (++entries > MOST_ENTRIES) unreadable(`The zip file has more than ${MOST_ENTRIES} entries.`);
      requireWithin('bytes', (total += originalSize));
      if (!/\/$|^__MACOSX\//.test(name)) sizes.set(name, originalSize);
      return false;
    },
  });
  return sizes;
}

/** The files in a zip archive, by name. */
export function unzip(bytes: Uint8Array): Map<string, Uint8Array> {
  try {
    const awaited = declaredSizes(bytes);
    const expected = awaited.size;
    const files = new Map<string, Uint8Array>();
    const stream = new Unzip((entry) => {
      const size = awaited.get(entry.name);
      if (size === undefined) return;
      awaited.delete(entry.name);
      const content = new Uint8Array(size);
      let filled = 0;
      entry.ondata = (error, chunk, last) => {
        if (error) throw error;
        if (filled + chunk.length > size) throw new Error('an entry is larger than it claims');
        content.set(chunk, filled);
        filled += chunk.length;
        if (last && filled === size) files.set(entry.name, content);
      };
      entry.start();
    });
    stream.register(UnzipInflate);
    for (let at = 0; at < bytes.length; at += STEP_BYTES)
      stream.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    if (files.size < expected) throw new Error('an entry is incomplete');
    return files;
  } catch (error) {
    if (error instanceof CovariaError) throw error;
    return unreadable(`The zip or xlsx file is damaged: ${(error as Error).message}.`);
  }
}
