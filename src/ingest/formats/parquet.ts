import { parquetMetadata, parquetRead, parquetSchema, snappyUncompress, type DecodedArray } from 'hyparquet';
import { CovariaError } from '../../core/errors.js';
import { gridOfRecords, type Grid } from '../grid.js';
import { requireWithin, unreadable } from '../report.js';
import { CODECS, sharedLimit, type Codec } from './codecs.js';

const snappy: Codec = (packed, size) => {
  const output = new Uint8Array(size);
  snappyUncompress(packed, output);
  return output;
};

async function readColumns(file: ArrayBuffer): Promise<Grid> {
  const metadata = parquetMetadata(file);
  const names = parquetSchema(metadata).children.map(({ element }) => element.name);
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
  const columns = new Map(names.map((name): [string, unknown[]] => [name, []]));
  const grid = gridOfRecords(names, records, (t, j) => columns.get(names[j])?.[t]);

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
