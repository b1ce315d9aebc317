// Unpacking, which stops at the limit whatever sizes an archive claims.
// fflate does not serve: its unzipSync cuts an entry off at the size that it claims, and its Unzip fails on streamed archives.
import { gunzipSync, inflateRawSync } from 'node:zlib';
import yauzl from 'yauzl';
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

async function entriesOf(bytes: Buffer): Promise<Entry[]> {
  const zip = await yauzl.fromBufferPromise(bytes, { decodeStrings: false, validateEntrySizes: false });
  if (zip.entryCount > MOST_ENTRIES) unreadable(`The zip file has more than ${MOST_ENTRIES} entries.`);
  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry()) {
    const { fileNameRaw, uncompressedSize: size, compressedSize, compressionMethod: method } = entry;
    if (entry.isEncrypted()) unreadable('The zip file has a password. Save it without one.');
    if (method !== 0 && method !== 8) unreadable('The zip file is packed with something other than deflate.');
    const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    const packed = bytes.subarray(start, start + compressedSize);
    entries.push({ name: fileNameRaw.toString(), size, deflated: method === 8, packed });
  }
  return entries;
}

function unpack({ size, deflated, packed }: Entry): Uint8Array {
  const content =
    deflated && size > 0 ? inflateRawSync(packed, { maxOutputLength: size, chunkSize: size + 64 }) : packed;
  if (size > 0 && content.length !== size) throw new Error('an entry is not of the size that it claims');
  return content.subarray(0, size);
}

/** The files in a zip archive, by name. */
export async function unzip(bytes: Uint8Array): Promise<Map<string, Uint8Array>> {
  try {
    const entries = await entriesOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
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
