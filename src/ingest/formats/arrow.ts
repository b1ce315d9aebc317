import { runInNewContext } from 'node:vm';
import { DataType, tableFromIPC, util, type Table, type Vector } from 'apache-arrow';
import { CovariaError } from '../../core/errors.js';
import { gridOfRecords, type Grid } from '../grid.js';
import { unreadable } from '../report.js';

function refuse(error: unknown): never {
  if (error instanceof CovariaError) throw error;
  const { message, code } = error as NodeJS.ErrnoException;
  if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
    unreadable('The Arrow file is damaged: its metadata could not be read in time.');
  return unreadable(
    /compress|codec/i.test(message)
      ? 'The Arrow file has compressed buffers. Write it with compression="uncompressed", and gzip it if need be.'
      : `The Arrow file is damaged: ${message}.`,
  );
}

/** Parsing copies no values and takes milliseconds. But the parser trusts lengths, and one damaged would never end. */
function parseInTime(bytes: Uint8Array): Table {
  const timeout = 3000 + Math.ceil(bytes.length / 20_000);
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
        return value === null ? null : converters[column](value as never);
      } catch (error) {
        return refuse(error);
      }
    });
  } catch (error) {
    return refuse(error);
  }
}
