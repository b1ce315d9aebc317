// Turns the chosen columns into a panel: a part for each asset of a long file or each block, joined by date.
import { listNames } from '../../core/errors.js';
import { submatrix, type Matrix } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { alignPanels } from '../align.js';
import type { ZonedPanel } from '../calendar/match.js';
import { place, type Cell } from '../grid.js';
import { quote, requireWithin, unreadable, type Report } from '../report.js';
import type { Roles } from './columns.js';
import type { DatedBlock } from './date-columns.js';
import { cleanName } from './header.js';
import type { Sheet } from './sheet.js';

/** Some rows and columns of the values under their dates. A row without a date must have no value. */
function datedPart(
  sheet: Sheet,
  values: Matrix,
  { dates, offset }: DatedBlock,
  rows: number[],
  columns: number[],
  assets: string[],
): ZonedPanel {
  const kept = rows.filter((t) => {
    if (dates[t] === '' && columns.some((j) => !Number.isNaN(values.data[t * values.cols + j])))
      unreadable(`${listNames(assets, 1)} has a value but no date in ${place(sheet.grid, sheet.rows[t])}.`);
    return dates[t] !== '';
  });
  const whole = kept.length === values.rows && columns.length === values.cols;
  return {
    assets,
    dates: kept.map((t) => dates[t]),
    values: whole ? values : submatrix(values, kept, columns),
    utcOffset: kept.length > 0 ? offset(kept[0]) : undefined,
  };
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

/** `values` has a row for each of the sheet's, and a column for each of `columns`, which `names` names. */
export function assemblePanel(
  sheet: Sheet,
  { asset, dates }: Roles,
  columns: readonly number[],
  names: string[],
  values: Matrix,
  report: Report,
): ZonedPanel {
  if (dates.length === 0) return { assets: names, dates: null, values };
  const blockOf = columns.map((column) =>
    Math.max(
      0,
      dates.findLastIndex((block) => block.column < column),
    ),
  );
  const parts =
    asset === undefined
      ? dates.flatMap((block, k) => {
          const own = range(columns.length).filter((j) => blockOf[j] === k);
          return own.length === 0
            ? []
            : datedPart(
                sheet,
                values,
                block,
                range(values.rows),
                own,
                own.map((j) => names[j]),
              );
        })
      : [...rowsByAsset(sheet, asset, report)].map(([name, rows]) =>
          datedPart(sheet, values, dates[0], rows, [0], [name]),
        );
  return parts.length > 1 ? alignPanels(parts, report) : parts[0];
}
