import { stringify } from 'csv-stringify/sync';
import { rowView, type Matrix } from '../numerics/matrix.js';

export type CsvField = string | number | null | undefined;

/**
 * CSV with numbers in full and an empty cell for what is missing or not finite. Text that a spreadsheet would run as
 * a formula, such as =1+1, gets a leading apostrophe.
 */
export function toCsv(rows: CsvField[][]): string {
  return stringify(rows, {
    cast: {
      string: (value) => ({ value, escape_formulas: true }),
      number: (value) => (Number.isFinite(value) ? String(value) : ''),
    },
  });
}

/** A square matrix with the assets along its top and down its side. */
export function matrixToCsv(assets: readonly string[], matrix: Matrix): string {
  return toCsv([['asset', ...assets], ...assets.map((asset, i) => [asset, ...rowView(matrix, i)])]);
}

interface AssetFigures {
  mean: ArrayLike<number>;
  volatility: ArrayLike<number>;
  loadings?: number[][];
  specificVariance?: ArrayLike<number>;
}

/** A forecast without its matrix: a line for each asset. */
export function assetLines(
  assets: readonly string[],
  { mean, volatility, loadings, specificVariance }: AssetFigures,
): string {
  const factors = loadings ? ['specificVariance', ...loadings[0].map((_, k) => `factor ${k + 1}`)] : [];
  const ownOf = (i: number): CsvField[] => (loadings ? [specificVariance?.[i], ...loadings[i]] : []);
  return toCsv([
    ['asset', 'mean', 'volatility', ...factors],
    ...assets.map((asset, i) => [asset, mean[i], volatility[i], ...ownOf(i)]),
  ]);
}
