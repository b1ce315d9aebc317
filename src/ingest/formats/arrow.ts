import { runInNewContext } from 'node:vm';
import { compressionRegistry, CompressionType, DataType, tableFromIPC, type Table, type Vector } from 'apache-arrow';
import { CovariaError } from '../../core/errors.js';
import type { Grid } from '../grid.js';
import { unreadable } from '../report.js';
import { CODECS, sharedLimit, zstdFrameSize } from './codecs.js';
import { frameGrid, type FrameColumn } from './frame.js';
import { timeOfDay } from './frame-times.js';
import { lz4Frame } from './lz4.js';

function refuse(error: unknown): never {
  if (error instanceof CovariaError) throw error;
  const { message, code } = error as NodeJS.ErrnoException;
  if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
    unreadable('The Arrow file is damaged: its metadata could not be read in time.');
  return unreadable(`The Arrow file is damaged: ${message}.`);
}

/** The eight bytes before a buffer should give its unpacked size. Arrow's JavaScript writer puts the packed one there. */
function registerCodecs(): void {
  const limited = sharedLimit();
  const stated = ({ buffer, byteOffset }: Uint8Array): number =>
    Number(new DataView(buffer).getBigInt64(byteOffset - 8, true));
  compressionRegistry.set(CompressionType.LZ4_FRAME, {
    decode: (packed) => limited(CODECS.lz4Frame)(packed, lz4Frame(packed)),
  });
  compressionRegistry.set(CompressionType.ZSTD, {
    decode: (packed) => limited(CODECS.zstd)(packed, zstdFrameSize(packed) ?? stated(packed)),
  });
}

/** Parsing takes little more time than unpacking. But the parser trusts lengths, and one damaged would never end. */
function parseInTime(bytes: Uint8Array): Table {
  registerCodecs();
  const timeout = 3000 + Math.ceil(bytes.length / 2000);
  return runInNewContext('parse()', { parse: () => tableFromIPC(bytes) }, { timeout }) as Table;
}

/** A decimal is a signed whole number in words of 32 bits, the lowest first. */
function decimalOf(words: Uint32Array, scale: number): number {
  const whole = words.reduceRight((sum, word) => (sum << 32n) + BigInt(word), 0n);
  return Number(`${BigInt.asIntN(32 * words.length, whole)}e${-scale}`);
}

function converter(type: DataType): (value: never) => unknown {
  if (DataType.isDate(type) || DataType.isTimestamp(type)) return (value) => new Date(Number(value));
  if (DataType.isTime(type)) return (value) => timeOfDay(Number(value) / 1000 ** (type.unit - 1));
  if (DataType.isDecimal(type)) return (value) => decimalOf(value, type.scale);
  return (value) => value;
}

const zoneOf = (type: DataType): FrameColumn['zone'] => (DataType.isTimestamp(type) ? type.timezone : undefined);

function frameColumn(name: string, vector: Vector<DataType>): FrameColumn {
  const type = DataType.isDictionary(vector.type) ? (vector.type.dictionary as DataType) : vector.type;
  const convert = converter(type);
  const value = (record: number): unknown => {
    try {
      const own: unknown = vector.get(record);
      if (own === undefined) throw new Error('a column ends early');
      return own === null ? null : convert(own as never);
    } catch (error) {
      return refuse(error);
    }
  };
  return { name, value, zone: zoneOf(type) };
}

/** The time zone of each column, from the Arrow schema that a Parquet file may carry. */
export function zonesIn(schema: Uint8Array): Map<string, FrameColumn['zone']> {
  return new Map(parseInTime(schema).schema.fields.map(({ name, type }) => [name, zoneOf(type as DataType)]));
}

/** An Arrow IPC file or stream, which Feather version 2 also is. */
export function arrowGrid(bytes: Uint8Array): Grid {
  try {
    const table = parseInTime(bytes);
    const columns = table.schema.fields.map(({ name }, k) => frameColumn(name, table.getChildAt(k) as Vector));
    return frameGrid(columns, table.numRows, table.schema.metadata.get('pandas'));
  } catch (error) {
    return refuse(error);
  }
}
