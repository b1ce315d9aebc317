// A data frame's typed columns, laid out as its CSV would be: the index in front, and a row of names for each level.
import { z } from 'zod';
import { gridOfRecords, toCell, type Cell, type Grid } from '../grid.js';
import { periodText, zonedText } from './frame-times.js';

export interface FrameColumn {
  name: string;
  value(record: number): unknown;
  /** Of a column of timestamps. */
  zone?: string | null;
}

const label = z.union([z.string(), z.number()]).nullish();

/** What pandas stores beside a table, under the key "pandas". */
const pandasSchema = z.object({
  index_columns: z.array(z.union([z.string(), z.object({ name: label, start: z.number(), step: z.number() })])),
  column_indexes: z.array(z.object({ name: label })).default([]),
  columns: z.array(
    z.object({
      name: z.unknown(),
      field_name: z.unknown(),
      numpy_type: z.string().nullish(),
      metadata: z.object({ timezone: z.string().nullish() }).nullish(),
    }),
  ),
});
type Pandas = z.output<typeof pandasSchema>;

function typed(column: FrameColumn, described: Pandas['columns'][number] | undefined): FrameColumn {
  const zone = column.zone ?? described?.metadata?.timezone;
  const [, frequency] = /^period\[(.*)\]$/.exec(described?.numpy_type ?? '') ?? [];
  if (!zone && !frequency) return column;
  const text = zone ? zonedText(zone) : periodText(frequency);
  const value = (record: number): unknown => {
    const own = column.value(record);
    return own === null || own === undefined || (frequency && own instanceof Date) ? own : text(Number(own));
  };
  return { ...column, value };
}

/** The parts of a Python tuple, such as ('Close', 7203). */
function levelsOf(name: string, depth: number): string[] {
  const parts = [...name.matchAll(/(?<=^\(|, )(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|([^,'"]+))(?=, |\)$)/g)];
  if (depth > 1 && parts.length === depth)
    return parts.map(([, single, double, bare]) => (single ?? double ?? bare).replace(/\\(.)/g, '$1'));
  return Array.from({ length: depth }, (_, level) => (level === 0 ? name : ''));
}

function indexOf({ index_columns: levels }: Pandas, byName: ReadonlyMap<string, FrameColumn>): FrameColumn[] {
  return levels.flatMap((level) => {
    if (typeof level === 'string') return byName.get(level) ?? [];
    const { name, start, step } = level;
    return start === 0 && step === 1 ? [] : { name: String(name ?? ''), value: (record) => start + step * record };
  });
}

/** `metadata` is pandas' own, as JSON. */
export function frameGrid(stored: readonly FrameColumn[], records: number, metadata?: string): Grid {
  const pandas = metadata
    ? pandasSchema.safeParse(JSON.parse(metadata.replace(/(?<=: )NaN\b/g, 'null'))).data
    : undefined;
  const described = new Map(pandas?.columns.map((column) => [column.field_name ?? column.name, column]));
  const all = stored.map((column) => typed(column, described.get(column.name)));
  const index = pandas ? indexOf(pandas, new Map(all.map((column) => [column.name, column]))) : [];
  const data = all.filter((column) => !index.includes(column));
  const columns = [...index, ...data];
  const names = columns.map(({ name }) => name.replace(/^__index_level_\d+__$/, ''));
  const flat = gridOfRecords(names, records, (record, column) => columns[column].value(record));
  const levels = pandas?.column_indexes ?? [];
  if (levels.length < 2) return { ...flat, labels: index.length };

  const parts = data.map(({ name }) => levelsOf(name, levels.length));
  const header: Cell[][] = levels.map(({ name }, level) => [
    ...index.map((_, k) => (k === 0 ? toCell(name) : '')),
    ...parts.map((own) => own[level]),
  ]);
  if (names.slice(0, index.length).some(Boolean)) header.push(names.slice(0, index.length));
  const shift = header.length - 1;
  return {
    ...flat,
    rows: flat.rows + shift,
    cell: (row, column) => (row > shift ? flat.cell(row - shift, column) : (header[row][column] ?? '')),
    line: (row) => Math.max(0, row - shift),
    named: header.length,
    labels: index.length,
  };
}
