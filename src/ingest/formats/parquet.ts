import {
  parquetMetadata,
  parquetRead,
  parquetSchema,
  snappyUncompress,
  type DecodedArray,
  type SchemaElement,
} from 'hyparquet';
import { CovariaError } from '../../core/errors.js';
import type { Grid } from '../grid.js';
import { requireWithin, unreadable } from '../report.js';
import { CODECS, sharedLimit, type Codec } from './codecs.js';
import { frameGrid } from './frame.js';
import { timeOfDay } from './frame-times.js';

const snappy: Codec = (packed, size) => {
  const output = new Uint8Array(size);
  snappyUncompress(packed, output);
  return output;
};

const PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

/** The parser leaves a time of day as a count, and a decimal a rounding off. */
function converter({ logical_type: type, scale }: SchemaElement): ((value: unknown) => unknown) | undefined {
  if (type?.type === 'TIME') return (value) => timeOfDay(Number(value) / PER_MILLISECOND[type.unit]);
  return scale ? (value) => Number(Number(value).toFixed(scale)) : undefined;
}

async function readColumns(file: ArrayBuffer): Promise<Grid> {
  const metadata = parquetMetadata(file);
  const elements = parquetSchema(metadata).children.map(({ element }) => element);
  const records = metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  const chunks = metadata.row_groups.flatMap((group) => group.columns.flatMap(({ meta_data }) => meta_data ?? []));
  requireWithin(
    'bytes',
    chunks.reduce((sum, chunk) => sum + Number(chunk.total_uncompressed_size), 0),
  );
  requireWithin(
    'fileCells',
    chunks.reduce((sum, chunk) => sum + Number(chunk.num_values), 0),
  );
  const stored = (wanted: string): string | undefined =>
    metadata.key_value_metadata?.find(({ key }) => key === wanted)?.value;
  // Parquet itself keeps an instant without its zone.
  const zoned = elements.some(({ logical_type: type }) => type?.type === 'TIMESTAMP' && type.isAdjustedToUTC);
  const schema = zoned && stored('ARROW:schema');
  const zones = schema ? (await import('./arrow.js')).zonesIn(Buffer.from(schema, 'base64')) : undefined;
  const columns = new Map(elements.map(({ name }): [string, unknown[]] => [name, []]));
  const frame = elements.map((element) => {
    const [values, convert] = [columns.get(element.name) as unknown[], converter(element)];
    const value = (t: number): unknown => (convert && (values[t] ?? null) !== null ? convert(values[t]) : values[t]);
    return { name: element.name, value, zone: zones?.get(element.name) };
  });
  const grid = frameGrid(frame, records, stored('pandas'));

  const limited = sharedLimit();
  const pieces: { columnName: string; columnData: DecodedArray; rowStart: number }[] = [];
  await parquetRead({
    file,
    metadata,
    compressors: {
      SNAPPY: limited(snappy),
      GZIP: limited(CODECS.gzip),
      ZSTD: limited(CODECS.zstd),
      BROTLI: limited(CODECS.brotli),
      LZ4: limited(CODECS.lz4Block),
      LZ4_RAW: limited(CODECS.lz4Block),
    },
    onChunk: (piece) => pieces.push(piece),
  });
  for (const { columnName, columnData } of pieces.sort((a, b) => a.rowStart - b.rowStart)) {
    const column = columns.get(columnName) as unknown[];
    for (const value of columnData) column.push(value);
  }
  if ([...columns.values()].some(({ length }) => length !== records)) throw new Error('its columns differ in length');
  return grid;
}

export async function parquetGrid(bytes: Uint8Array): Promise<Grid> {
  return readColumns(new Uint8Array(bytes).buffer).catch((error: Error) => {
    if (error instanceof CovariaError) throw error;
    return unreadable(`The Parquet file is damaged, or of a kind that is not read: ${error.message}.`);
  });
}
