// A grid as a panel: find the table, its header and its columns, then read the dates and the numbers.
import { listNames } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import { submatrix, type Matrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { alignPanels } from '../align.js';
import { readDates } from '../cells/date-column.js';
import { isMissingWord } from '../cells/numbers.js';
import { listOption, readValues } from '../cells/values.js';
import { place, transposed, type Cell, type Grid } from '../grid.js';
import { LIMITS, type ReadOptions } from '../options.js';
import { badOption, counted, quote, requirePanelSize, requireWithin, unreadable, type Report } from '../report.js';
import { chooseSeries, type Series } from './assets.js';
import { assignRoles, titleOf, type DateSource, type Roles, type Sheet } from './columns.js';
import { cleanName, readHeader } from './header.js';
import { surveyGrid } from './survey.js';
import { findTable } from './tables.js';

function givenHeader(grid: Grid, { header }: ReadOptions): number[] | undefined {
  if (grid.named) return [0];
  if (!header) return header === 0 ? [] : undefined;
  for (let row = 0; row < grid.rows; row++) if (grid.line(row) >= header) return [row];
  return badOption(`header=${header} lies beyond the end of the file.`);
}

function findSheet(
  grid: Grid,
  options: ReadOptions,
  report: Report,
  turned: boolean = false,
): { sheet: Sheet; written: number[] } {
  const given = turned ? undefined : givenHeader(grid, options);
  const from = given?.length ? given[0] + 1 : 0;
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

/** A line with a field more than the header and its neighbours has an unquoted separator, which shifts the rest. */
function checkLongLines({ grid, rows, header }: Sheet): void {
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
function checkShortLines({ grid, rows }: Sheet, { values, dates }: Roles, report: Report): void {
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

/** Each source's date in each row, or '' where it has none. All sources are read together, so one settles another. */
function readAllDates({ grid, rows }: Sheet, sources: DateSource[], options: ReadOptions, report: Report): string[][] {
  const positions = new Map<Cell, number>();
  const firstRows: number[] = [];
  const positionOf = (text: Cell, row: number): number => {
    if (text === '' || isMissingWord(String(text))) return -1;
    requireWithin('rows', firstRows.push(row));
    return positions.set(text, positions.size).size - 1;
  };
  const indices = sources.map(({ cell }) =>
    rows.map((row) => {
      const text = cell(row);
      return positions.get(text) ?? positionOf(text, row);
    }),
  );
  const dates = readDates({ cells: [...positions.keys()], place: (k) => place(grid, firstRows[k]) }, options, report);
  return indices.map((column) => column.map((k) => (k < 0 ? '' : dates[k])));
}

/** Some rows and columns of the values under their dates. A row without a date must have no value. */
function datedPart(
  sheet: Sheet,
  values: Matrix,
  dates: string[],
  rows: number[],
  columns: number[],
  assets: string[],
): Panel {
  const kept = rows.filter((t) => {
    if (dates[t] === '' && columns.some((j) => !Number.isNaN(values.data[t * values.cols + j])))
      unreadable(`${listNames(assets, 1)} has a value but no date in ${place(sheet.grid, sheet.rows[t])}.`);
    return dates[t] !== '';
  });
  const whole = kept.length === values.rows && columns.length === values.cols;
  return { assets, dates: kept.map((t) => dates[t]), values: whole ? values : submatrix(values, kept, columns) };
}

function rowsByAsset({ grid, rows }: Sheet, column: number, report: Report): Map<string, number[]> {
  const byCell = new Map<Cell, number[]>();
  const byName = new Map<string, number[]>();
  for (let t = 0; t < rows.length; t++) {
    const row = rows[t];
    const cell = grid.cell(row, column);
    let group = byCell.get(cell);
    if (!group) {
      if (cell === '') unreadable(`The asset’s name is missing in ${place(grid, row)}.`);
      group = byName.get(cleanName(cell)) ?? [];
      byCell.set(cell, group);
      requireWithin('assets', byName.set(cleanName(cell), group).size);
    }
    group.push(t);
  }
  const spellings = new Map<string, string>();
  for (const name of byName.keys()) {
    const key = name.normalize('NFKC').toLowerCase().replace(/\.$/, '');
    const other = spellings.get(key);
    if (other !== undefined && report.warnings.length < 10)
      report.warn(
        'similar-names',
        `${quote(other)} and ${quote(name)} were read as two assets. If they are one, spell them alike.`,
      );
    spellings.set(key, name);
  }
  return byName;
}

function noteColumns(sheet: Sheet, { dates, asset, texts, empties }: Roles, series: Series[], report: Report): void {
  const titles = (columns: number[]): string => listNames(columns.map((column) => titleOf(sheet, column)));
  if (dates.length === 0) report.note('The rows are undated, and were taken to run from the oldest to the newest.');
  else if (dates.length > 1) report.note(`${dates.length} blocks with their own dates were joined by date.`);
  else report.note(`The dates are under ${titles([dates[0].column, ...dates[0].parts])}.`);
  if (asset !== undefined) report.note(`Each row holds one asset, named under ${titles([asset])}.`);
  const names = new Set(series.map((one) => one.asset));
  const unused = texts.filter((column) => !names.has(cleanName(sheet.grid.cell(sheet.rows[0], column))));
  if (unused.length > 0)
    report.note(
      `Left out for holding no ${sheet.header.length > 0 ? 'prices or returns' : 'numbers'}: ${titles(unused)}.`,
    );
  const beyond = (sheet.header.at(-1)?.names ?? []).slice(sheet.width).filter(Boolean);
  const dead = empties
    .map((column) => titleOf(sheet, column))
    .filter((title, k) => title !== `column ${empties[k] + 1}`);
  if (dead.length + beyond.length > 0) report.note(`Left out for having no value: ${listNames([...dead, ...beyond])}.`);
}

/** `fileName` names the asset of a file that does not name it itself. The panel is not yet sorted or checked. */
export function readPanel(grid: Grid, options: ReadOptions, report: Report, fileName?: string): Panel {
  const { sheet, written } = findSheet(grid, options, report);
  checkLongLines(sheet);
  const roles = assignRoles(sheet, written, options, report);
  const series = chooseSeries(sheet, roles, options, report);
  checkShortLines(sheet, roles, report);
  noteColumns(sheet, roles, series, report);
  const { rows } = sheet;
  const { asset: assetColumn } = roles;
  if (assetColumn === undefined) requirePanelSize(rows.length, series.length);
  else if (series.length > 1) badOption('In a long file, valueColumn must name one column.');

  const names = series.map(
    ({ asset, column }) => asset || (series.length === 1 && (grid.asset ?? fileName)) || titleOf(sheet, column),
  );
  const asset = (t: number, j: number): string =>
    assetColumn === undefined ? names[j] : cleanName(sheet.grid.cell(rows[t], assetColumn));
  const dates = readAllDates(sheet, roles.dates, options, report);
  const values = readValues(
    { grid: sheet.grid, rows, columns: series.map(({ column }) => column), asset },
    options,
    report,
  );

  let parts: Panel[];
  if (assetColumn !== undefined)
    parts = [...rowsByAsset(sheet, assetColumn, report)].map(([name, group]) =>
      datedPart(sheet, values, dates[0], group, [0], [name]),
    );
  else {
    const blocks = series.map(({ column }) =>
      Math.max(
        0,
        roles.dates.findLastIndex((source) => source.column < column),
      ),
    );
    parts = dates.flatMap((blockDates, block) => {
      const columns = range(series.length).filter((j) => blocks[j] === block);
      return columns.length > 0
        ? [
            datedPart(
              sheet,
              values,
              blockDates,
              range(rows.length),
              columns,
              columns.map((j) => names[j]),
            ),
          ]
        : [];
    });
  }
  const panel =
    parts.length > 1 ? alignPanels(parts, 'union', report) : (parts[0] ?? { assets: names, dates: null, values });
  const long = panel.assets.find((name) => name.length > LIMITS.nameLength);
  if (long) unreadable(`The name ${quote(long)} is longer than ${LIMITS.nameLength} characters.`);
  if (options.name === undefined) return panel;
  if (panel.assets.length > 1)
    badOption(`name= is for a file with one asset, and this has ${listNames(panel.assets)}.`);
  return { ...panel, assets: [options.name] };
}
