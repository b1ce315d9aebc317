// Tables of numbers in Arrow's IPC formats, which pandas, Polars and R read without parsing.
import {
  Field,
  Float64,
  makeData,
  RecordBatch,
  Schema,
  Struct,
  Table,
  tableToIPC,
  Utf8,
  vectorFromArray,
} from 'apache-arrow';
import type { Data } from 'apache-arrow';
import { rowView, transpose, type Matrix } from '../numerics/matrix.js';
import { toPlain } from './plain.js';

export interface NumberTable {
  /** The first column, which labels the rows. */
  index: { name: string; labels: readonly (string | number)[] };
  /** Of the other columns. */
  names: readonly string[];
  values: Matrix;
  /** What else the answer says, such as its warnings. It goes into the schema's metadata `covaria`, as JSON. */
  about: object;
}

/** What is not finite is null, as in JSON. */
function numbers(data: Float64Array): Data {
  const { length } = data;
  let nullCount = 0;
  for (let i = 0; i < length; i++) if (!Number.isFinite(data[i])) nullCount++;
  if (nullCount === 0) return makeData({ type: new Float64(), length, nullCount, data });
  const nullBitmap = new Uint8Array(Math.ceil(length / 8));
  for (let i = 0; i < length; i++) if (Number.isFinite(data[i])) nullBitmap[i >> 3] |= 1 << (i & 7);
  return makeData({ type: new Float64(), length, nullCount, nullBitmap, data });
}

export function toArrow({ index, names, values, about }: NumberTable, layout: 'file' | 'stream'): Uint8Array {
  const { labels } = index;
  const columns = transpose(values);
  const children = [
    typeof labels[0] === 'string'
      ? vectorFromArray(labels, new Utf8()).data[0]
      : numbers(Float64Array.from(labels, Number)),
    ...names.map((_, j) => numbers(rowView(columns, j))),
  ];
  // Arrow's writer merges columns of one name, and an asset may be called "asset".
  const taken = new Set<string>();
  const distinct = [...names, index.name].map((name) => {
    while (taken.size === taken.add(name).size) name += '_';
    return name;
  });
  const fields = children.map(({ type }, k) => new Field(distinct.at(k - 1) as string, type, true));
  const schema = new Schema(fields, new Map([['covaria', JSON.stringify(toPlain(about))]]));
  const data = makeData({ type: new Struct(fields), length: labels.length, children });
  return tableToIPC(new Table(schema, new RecordBatch(schema, data)), layout);
}
