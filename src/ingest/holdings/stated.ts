// A statement may name its base currency outside its table, or show it by its rates.
import { range } from '../../numerics/vector.js';
import { filledCells, type Grid } from '../grid.js';
import type { FileLine } from './line.js';
import { CURRENCY } from './words.js';

const STATEMENT =
  /(?:\b(?:base|reporting|reference)[ _]?(?:currency|ccy)|basisw(?:ä|ae)hrung)[\s:=]+([A-Z]{3})(?![\w ]\w)/i;
/** As in Account Information,Data,Base Currency,USD. A longer row is a header or a position. */
const MOST_CELLS = 4;

/** The currency, unless the file names several, and the file with the rows that state it left blank. */
export function statedBase(grid: Grid): { code?: string; rest: Grid } {
  const stated = range(grid.rows).flatMap((row) => {
    const cells = filledCells(grid, row);
    const code = cells.length <= MOST_CELLS && STATEMENT.exec(cells.join('\t').slice(0, 500))?.[1];
    return code && CURRENCY.test(code.toLowerCase()) ? [{ row, code: code.toUpperCase() }] : [];
  });
  const codes = [...new Set(stated.map(({ code }) => code))];
  const rows = new Set(stated.map(({ row }) => row));
  const cell: Grid['cell'] = (row, column) => (rows.has(row) ? '' : grid.cell(row, column));
  return { code: codes.length === 1 ? codes[0] : undefined, rest: rows.size > 0 ? { ...grid, cell } : grid };
}

/** Under a title such as FXRateToBase, the base currency has the rate 1. */
export function baseOfRates(lines: readonly FileLine[]): string | undefined {
  const codes = new Set(
    lines.flatMap(({ table, row }) => {
      const rate = table.columns.find(({ title }) => /(?:rate|fx).?to.?base/i.test(title));
      return table.number(row, rate) === 1 ? [table.text(row, table.withRole('currency')[0])] : [];
    }),
  );
  const [code] = codes;
  return codes.size === 1 && CURRENCY.test(code.toLowerCase()) ? code.toUpperCase() : undefined;
}
