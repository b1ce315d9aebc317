// The binary form of all that is stored or sent between processes: "CVRA", a format version, then MessagePack.
import { decode as unpack, encode as pack, ExtensionCodec } from '@msgpack/msgpack';
import type { Factors } from '../numerics/covariance.js';
import { FactorMatrix } from '../numerics/factor-matrix.js';
import { codedError } from './errors.js';

export const FORMAT_VERSION = 1;
/** Added to the format of a value that holds a matrix as its factors, which releases up to 0.2.0 then refuse. */
const FACTORED = 0x100;
const MAGIC = Buffer.from('CVRA');
const HEADER_BYTES = MAGIC.length + 2;

/** A typed array's extension number is its place here plus one, and its bytes are little-endian. Only append. */
const TYPED_ARRAYS = [Float64Array, Int32Array, Uint32Array, Uint16Array, Int16Array, Int8Array, Float32Array];

const extensionCodec = new ExtensionCodec();
TYPED_ARRAYS.forEach((TypedArray, index) =>
  extensionCodec.register({
    type: index + 1,
    encode: (value) =>
      value instanceof TypedArray ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : null,
    decode: (bytes) => new TypedArray(new Uint8Array(bytes).buffer),
  }),
);
let factored = false;
extensionCodec.register({
  type: 100,
  encode(value): Uint8Array | null {
    const source = value instanceof FactorMatrix && value.source;
    if (source) factored = true;
    return source ? pack(source, { extensionCodec }) : null;
  },
  decode(bytes): FactorMatrix {
    const { factors, times } = unpack(bytes, { extensionCodec }) as { factors: Factors; times: number };
    return new FactorMatrix(factors, times);
  },
});
extensionCodec.register({
  type: 127,
  encode(value): null {
    if (value instanceof Map || value instanceof Set) throw new TypeError('A Map or Set is not plain data.');
    return null;
  },
  decode: () => null,
});

/** Bytes that decode to a `Value`. */
export type Encoded<Value> = Uint8Array & { readonly decodesTo?: Value };

export function encode<Value>(value: Value): Encoded<Value> {
  factored = false;
  // The wrapper lets `undefined` come back as itself.
  const body = pack({ value }, { extensionCodec, ignoreUndefined: true });
  const bytes = new Uint8Array(HEADER_BYTES + body.length);
  bytes.set(MAGIC);
  new DataView(bytes.buffer).setUint16(MAGIC.length, FORMAT_VERSION + (factored ? FACTORED : 0));
  bytes.set(body, HEADER_BYTES);
  return bytes;
}

export function requireFormat(version: number, newest: number = FORMAT_VERSION): void {
  if (version >= 1 && version <= newest) return;
  const detail = `A stored value has format ${version}, but this release reads format ${newest}. Upgrade Covaria.`;
  throw codedError('unsupported-format', detail);
}

export const isEncoded = (bytes: Uint8Array): boolean => MAGIC.equals(bytes.subarray(0, MAGIC.length));

const formatOf = (bytes: Uint8Array): number => new DataView(bytes.buffer, bytes.byteOffset).getUint16(MAGIC.length);

/** Whether its value is far larger than its bytes. */
export const isFactored = (bytes: Uint8Array): boolean => isEncoded(bytes) && (formatOf(bytes) & FACTORED) > 0;

export function decode<Value>(bytes: Encoded<Value>): Value {
  if (!isEncoded(bytes)) throw new Error('A stored value lacks its header.');
  requireFormat(formatOf(bytes) & ~FACTORED);
  const body = new Uint8Array(bytes.buffer, bytes.byteOffset + HEADER_BYTES, bytes.length - HEADER_BYTES);
  return (unpack(body, { extensionCodec }) as { value: Value }).value;
}
