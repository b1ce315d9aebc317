import { DataType, tableFromIPC, util, type Vector } from 'apache-arrow';
import { CovariaError } from '../../core/errors.js';
import { gridOfRecords, type Grid } from '../grid.js';
import { unreadable } from '../report.js';

function refuse(error: unknown): never {
  if (error instanceof CovariaError) throw error;
  const { message } = error as Error;
  return unreadable(
    /compress|codec/i.test(message)
      ? 'The Arrow file has compressed buffers. Write it with compression="uncompressed", and gzip it if need be.'
      : `The Arrow file is damaged: ${message}.`,
  );
}

function converter({ type }: Vector): (value: never) => unknown {
  if (DataType.isDate(type) || DataType.isTimestamp(type)) return (value) => new Date(Number(value));
  if (DataType.isDecimal(type)) return (value) => util.bigNumToNumber(value, type.scale);
  return (value) => value;
}

/** An Arrow IPC file or stream, which Feather version 2 also is. */
export function arrowGrid(bytes: Uint8Array): Grid {
  try {
    const table = tableFromIPC(bytes);
    const names = table.schema.fields.map(({ name }) => name);
    const columns = names.map((_, k) => table.getChildAt(k) as Vector);
    const converters = columns.map(converter);
    return gridOfRecords(names, table.numRows, (record, column) => {
      try {
        const value: unknown = columns[column].get(record);
        return value === null ? null : converters[column](value as never);
      } catch (error) {
        return refuse(error);
      }
    });
  } catch (error) {
    return refuse(error);
  }
}
