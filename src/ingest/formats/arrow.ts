import { runInNewContext } from 'node:vm';
import {
  compressionRegistry,
  CompressionType,
  DataType,
  tableFromIPC,
  util,
  type Table,
  type Vector,
} from 'apache-arrow';
import { CovariaError } from '../../core/errors.js';
import { gridOfRecords, type Grid } from '../grid.js';
import { unreadable } from '../report.js';
import { CODECS, lz4FrameSize, sharedLimit, zstdFrameSize } from './codecs.js';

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
    decode: (packed) => limited(CODECS.lz4Frame)(packed, lz4FrameSize(packed)),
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

function converter({ type }: Vector): (value: never) => unknown {
  if (DataType.isDate(type) || DataType.isTimestamp(type)) return (value) => new Date(Number(value));
  if (DataType.isDecimal(type)) return (value) => util.bigNumToNumber(value, type.scale);
  return (value) => value;
}

/** An Arrow IPC file or stream, which Feather version 2 also is. */
export function arrowGrid(bytes: Uint8Array): Grid {
  try {
    const table = parseInTime(bytes);
    const names = table.schema.fields.map(({ name }) => name);
    const columns = names.map((_, k) => table.getChildAt(k) as Vector);
    const converters = columns.map(converter);
    return gridOfRecords(names, table.numRows, (record, column) => {
      try {
        const value: unknown = columns[column].get(record);
        if (value === undefined) throw new Error('a column ends early');
        return value === null ? null : converters[column](value as never);
      } catch (error) {
        return refuse(error);
      }
    });
  } catch (error) {
    return refuse(error);
  }
}
