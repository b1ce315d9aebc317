// Unpacking, which stops at the limit whatever sizes an archive claims.
// fflate does not serve: its unzipSync cuts an entry off at the size that it claims, and its Unzip fails on streamed archives.
import { gunzipSync, inflateRawSync } from 'node:zlib';
import { CovariaError } from '../../core/errors.js';
import { limitOf, requireWithin, unreadable } from '../report.js';

const MOST_ENTRIES = 5000;

export function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: limitOf('bytes'), chunkSize: 2 ** 20 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') requireWithin('bytes', Infinity);
    return unreadable(`The gzip file is damaged: ${(error as Error).message}.`);
  }
}

interface Entry {
  name: string;
  size: number;
  deflated: boolean;
  packed: Buffer;
}

/** From the central directory (APPNOTE 4.3.12), since an archive that was streamed states its sizes nowhere else. */
function entriesOf(zip: Buffer): Entry[] {
  const wide = (at: number): number => Number(zip.readBigUInt64LE(at));
  const end = zip.lastIndexOf('PK\x05\x06');
  if (end < 20) throw new Error('it ends early');
  const zip64 = zip.readUInt32LE(end - 20) === 0x07064b50 && wide(end - 12);
  const count = zip64 ? wide(zip64 + 32) : zip.readUInt16LE(end + 10);
  if (count > MOST_ENTRIES) unreadable(`The zip file has more than ${MOST_ENTRIES} entries.`);
  let at = zip64 ? wide(zip64 + 48) : zip.readUInt32LE(end + 16);
  return Array.from({ length: count }, () => {
    if (zip.readUInt32LE(at) !== 0x02014b50) throw new Error('its directory is broken');
    const [flags, method, named, extra, comment] = [8, 10, 28, 30, 32].map((k) => zip.readUInt16LE(at + k));
    if (flags & 1) unreadable('The zip file has a password. Save it without one.');
    if (method !== 0 && method !== 8) unreadable('The zip file is packed with something other than deflate.');
    // A number too large for its place stands in the extra field with the id 1.
    let field = at + 46 + named;
    while (field < at + 46 + named + extra && zip.readUInt16LE(field) !== 1) field += 4 + zip.readUInt16LE(field + 2);
    const [size, length, header] = [24, 20, 42]
      .map((k) => zip.readUInt32LE(at + k))
      .map((value) => (value === 0xffffffff ? wide((field += 8) - 4) : value));
    const name = zip.toString('utf8', at + 46, at + 46 + named);
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    at += 46 + named + extra + comment;
    return { name, size, deflated: method === 8, packed: zip.subarray(start, start + length) };
  });
}

function unpack({ size, deflated, packed }: Entry): Uint8Array {
  const content =
    deflated && size > 0 ? inflateRawSync(packed, { maxOutputLength: size, chunkSize: size + 64 }) : packed;
  if (size > 0 && content.length !== size) throw new Error('an entry is not of the size that it claims');
  return content.subarray(0, size);
}

/** The files in a zip archive, by name. */
export function unzip(bytes: Uint8Array): Map<string, Uint8Array> {
  try {
    const entries = entriesOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    requireWithin(
      'bytes',
      entries.reduce((sum, { size, packed }) => sum + Math.max(size, packed.length), 0),
    );
    return new Map(
      entries.filter(({ name }) => !/\/$|^__MACOSX\//.test(name)).map((entry) => [entry.name, unpack(entry)]),
    );
  } catch (error) {
    if (error instanceof CovariaError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    return unreadable(
      `The zip or xlsx file is damaged: ${code === 'ERR_BUFFER_TOO_LARGE' ? 'an entry is larger than it claims' : message}.`,
    );
  }
}
