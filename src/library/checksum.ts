// A saved model ends with the SHA-256 of all its other bytes, as the last field of the encoded object.
import { createHash } from 'node:crypto';
import { decode, encode } from '../core/encoding.js';
import { codedError, CovariaError } from '../core/errors.js';

const DIGEST_BYTES = 32;
/** The field's name, and MessagePack's head for 32 bytes. */
const MARK = Buffer.from('checksum\xc4\x20', 'latin1');
/** Releases up to 0.2.0 saved no checksum, and no other fields than these. */
const EARLIER_FIELDS = ['result', 'live', 'history', 'record', 'settings'];

const digestOf = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes.subarray(0, -DIGEST_BYTES)).digest();

export function encodeChecked<Saved extends object>(saved: Saved): Uint8Array {
  const bytes = encode({ ...saved, checksum: new Uint8Array(DIGEST_BYTES) });
  bytes.set(digestOf(bytes), bytes.length - DIGEST_BYTES);
  return bytes;
}

export function decodeChecked<Saved extends object>(bytes: Uint8Array): Saved {
  const damaged = codedError('not-a-model', 'The saved model is damaged or cut short. Restore it, or fit it again.');
  const marked = MARK.equals(bytes.subarray(-DIGEST_BYTES - MARK.length, -DIGEST_BYTES));
  if (marked && !digestOf(bytes).equals(bytes.subarray(-DIGEST_BYTES))) throw damaged;
  try {
    const saved = decode<Saved>(bytes);
    // Damage to the mark must not pass for an earlier file.
    if (marked || Object.keys(saved).every((name) => EARLIER_FIELDS.includes(name))) return saved;
  } catch (error) {
    if (error instanceof CovariaError) throw error;
  }
  throw damaged;
}
