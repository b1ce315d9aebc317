// Answers as tables, with the columns that their CSV has. An answer may be as it was computed, or in its JSON form.
import type { Series } from '../analysis/backtest/result.js';
import type { NumberTable } from '../core/arrow.js';
import type { Panel } from '../core/panel.js';
import { buildMatrix, type Matrix } from '../numerics/matrix.js';
import { range } from '../numerics/vector.js';
import { entriesOf } from '../questions/path.js';

type Numbers = ArrayLike<number | null>;
type Rows = Matrix | Numbers[];

const matrixOf = (rows: Rows, cols: number = (rows as Numbers[])[0]?.length): Matrix =>
  Array.isArray(rows) ? buildMatrix(rows.length, cols, (i, j) => rows[i][j] ?? NaN) : rows;

/** Undated rows are numbered from 1. */
const byDate = (dates: string[] | null, name: string, rows: number[]): NumberTable['index'] =>
  dates ? { name: 'date', labels: dates } : { name, labels: rows.map((t) => t + 1) };

interface ForecastAnswer extends Partial<Record<'covariance' | 'correlation' | 'precision' | 'loadings', Rows>> {
  assets: string[];
  mean: Numbers;
  volatility: Numbers;
  specificVariance?: Numbers;
}

function forecast(answer: ForecastAnswer): NumberTable {
  const { assets, covariance, correlation, precision, loadings, specificVariance, ...rest } = answer;
  const index = { name: 'asset', labels: assets };
  const matrix = precision ?? correlation ?? covariance;
  if (matrix) return { index, names: assets, values: matrixOf(matrix), about: rest };
  const { mean, volatility, ...about } = rest;
  const own = Object.entries({ mean, volatility, ...(specificVariance && { specificVariance }) });
  const { cols, data } = matrixOf(loadings ?? [[]]);
  const names = [...own.map(([name]) => name), ...range(cols).map((k) => `factor ${k + 1}`)];
  const entry = (i: number, j: number): number =>
    j < own.length ? (own[j][1][i] ?? NaN) : data[i * cols + j - own.length];
  return { index, names, values: buildMatrix(assets.length, names.length, entry), about };
}

interface PathAnswer {
  kind: Parameters<typeof entriesOf>[0];
  assets: string[];
  offset: number;
  dates: string[] | null;
  values?: Numbers[];
  matrices?: Rows[];
  pairs?: string[][];
}

function path(
  { dates, values, matrices = [], pairs: _, ...about }: PathAnswer,
  { every = 1 }: { every?: number },
): NumberTable {
  const { kind, assets, offset } = about;
  const entries = entriesOf(kind, range(assets.length));
  const names = entries.map(([i, j]) => (kind === 'volatility' ? assets[i] : `${assets[i]} / ${assets[j]}`));
  const lines =
    values ??
    matrices.map((rows) => matrixOf(rows)).map(({ cols, data }) => entries.map(([i, j]) => data[i * cols + j]));
  const rows = lines.map((_line, k) => offset + k * every);
  return { index: byDate(dates, 'row', rows), names, values: matrixOf(lines, names.length), about };
}

function returns({ assets, dates, values }: Panel): NumberTable {
  return { index: byDate(dates, 'row', range(values.rows)), names: assets, values, about: {} };
}

function series({ dates, columns }: Series): NumberTable {
  const values = buildMatrix(columns[0].values.length, columns.length, (t, j) => columns[j].values[t] ?? NaN);
  const names = columns.map(({ name }) => name);
  return { index: byDate(dates, 'forecast', range(values.rows)), names, values, about: {} };
}

/** A call's table has the call's name, and takes its answer and its request. */
export const TABLES = { forecast, path, returns, series };
export type TableName = keyof typeof TABLES;
