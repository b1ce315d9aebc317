// From a grid to one table with its header: survey.ts, tables.ts and header.ts in turn.
import { option, say } from '../../core/advice.js';
import { range } from '../../numerics/vector.js';
import { listOption } from '../cells/values.js';
import { transposed, type Grid } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { badOption, requireWithin, type Report } from '../report.js';
import { readHeader } from './header.js';
import type { Sheet } from './sheet.js';
import { surveyGrid } from './survey.js';
import { findTable } from './tables.js';

function givenHeader(grid: Grid, { header }: ReadOptions): number[] | undefined {
  if (grid.named) return range(grid.named);
  if (!header) return header === 0 ? [] : undefined;
  for (let row = 0; row < grid.rows; row++) if (grid.line(row) >= header) return [row];
  return badOption(say`${option('header', String(header))} lies beyond the end of the file.`);
}

/** `written` are the columns whose dates are written as such. */
export function findSheet(
  grid: Grid,
  options: ReadOptions,
  report: Report,
  turned: boolean = false,
): { sheet: Sheet; written: number[] } {
  const given = turned ? undefined : givenHeader(grid, options);
  const from = (given?.at(-1) ?? -1) + 1;
  const survey = surveyGrid(grid, from, listOption(options.missing));
  const dateRow = from > 0 && survey.dateColumns.length === 0 ? surveyGrid(grid, from - 1, []).dateRow : survey.dateRow;
  if (dateRow !== undefined && !turned) {
    report.note('The dates run across the file, with one row for each asset.');
    return findSheet(transposed(grid, dateRow), options, report, true);
  }
  requireWithin('assets', survey.dateColumns.length);
  const table = findTable(grid, survey, from, given ?? [], options, report);
  const { header, width } = readHeader(grid, survey, table, (options.table ?? 1) > 1 ? undefined : given, report);
  requireWithin('fileCells', width * table.rows.length);
  return { sheet: { grid, rows: table.rows, header, width }, written: survey.dateColumns };
}
