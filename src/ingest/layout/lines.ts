// Lines with a field too many or too few. Evidence: the header, and the lines around them.
import { place } from '../grid.js';
import { counted, unreadable, type Report } from '../report.js';
import type { Roles } from './columns.js';
import type { Sheet } from './sheet.js';

/** A line with a field more than the header and its neighbours has an unquoted separator, which shifts the rest. */
export function checkLongLines({ grid, rows, header }: Sheet): void {
  const named = Math.max(0, ...header.map(({ row }) => grid.width(row)));
  for (let t = 0; t < rows.length && rows.length > 1; t++) {
    const around = Math.max(named, grid.width(rows[t - 1] ?? rows[t + 1]), grid.width(rows[t + 1] ?? rows[t - 1]));
    if (grid.width(rows[t]) > around)
      unreadable(
        `There are ${grid.width(rows[t])} fields in ${place(grid, rows[t])}, and only ${around} in the lines around it. Quote what holds the separator.`,
      );
  }
}

/** A line that lacks a field has shifted the rest to other assets, unless its neighbour ends there too. */
export function checkShortLines({ grid, rows }: Sheet, { values, dates }: Roles, report: Report): void {
  const needed = values[values.length - 1] + 1;
  const short: number[] = [];
  for (let t = 0; t < rows.length; t++)
    if (grid.width(rows[t]) < needed && grid.width(rows[t]) > values[0]) short.push(t);
  if (short.length === 0 || dates.length > 1) return;
  for (const t of short) {
    const width = grid.width(rows[t]);
    if ([rows[t - 1], rows[t + 1]].some((row) => row !== undefined && grid.cell(row, needed - 1) === '')) continue;
    unreadable(
      `There are only ${counted(width, 'field')} in ${place(grid, rows[t])}, and ${needed} in the lines around it. Complete or remove the line.`,
    );
  }
  report.warn(
    'short-lines',
    `${counted(short.length, 'line')} end early, the first in ${place(grid, rows[short[0]])}. Their last assets were taken to be missing.`,
  );
}
