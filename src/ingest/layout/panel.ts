// A grid as a panel, in ordered steps. Each step's file says what evidence it uses. A row or column that could be an
// asset, a name or a date is left out only on evidence, with a note; without evidence the reader asks.
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import type { ZonedPanel } from '../calendar/match.js';
import { dropMidpointSignsInPlace, namesCrspPrice } from '../cells/crsp.js';
import { readValues } from '../cells/values.js';
import type { Grid } from '../grid.js';
import { LIMITS, type ReadOptions } from '../options.js';
import { badOption, quote, requirePanelSize, unreadable, type Report } from '../report.js';
import { assemblePanel } from './assemble.js';
import { chooseSeries } from './choose.js';
import { assignRoles, noteRoles } from './columns.js';
import { findSheet } from './find-sheet.js';
import { cleanName } from './header.js';
import { checkLongLines, checkShortLines } from './lines.js';
import { refuseMergedAssets } from './merged.js';
import { nameSeries, warnOfMissingHeader } from './names.js';
import { titleOf } from './sheet.js';
import { fieldOf, splitCompound } from './words.js';

function withGivenName(panel: ZonedPanel, { name }: ReadOptions): ZonedPanel {
  const long = panel.assets.find((asset) => asset.length > LIMITS.nameLength);
  if (long) unreadable(`The name ${quote(long)} is longer than ${LIMITS.nameLength} characters.`);
  if (name === undefined) return panel;
  if (panel.assets.length > 1)
    badOption(say`${option('name')} is for a file with one asset, and this has ${listNames(panel.assets)}.`);
  return { ...panel, assets: [name] };
}

/** `fileName` names the asset of a file that does not name it itself. The panel is not yet sorted or checked. It is `adjusted` if read from adjusted closes. */
export function readPanel(
  grid: Grid,
  options: ReadOptions,
  report: Report,
  fileName?: string,
): ZonedPanel & { adjusted: boolean } {
  // 1. Which rows are the table, and which its header.
  const { sheet, written } = findSheet(grid, options, report);
  checkLongLines(sheet);

  // 2. Which columns hold dates, the assets' names, and numbers.
  const roles = assignRoles(sheet, written, options, report);
  const { asset: assetColumn } = roles;

  // 3. What the columns of numbers are called, and which of them are assets.
  const series = chooseSeries(sheet, roles, nameSeries(sheet, roles, report), options, report);
  const columns = series.map(({ column }) => column);
  const soleName = series.length === 1 ? (grid.asset ?? fileName) : undefined;
  const names = series.map(({ asset, column }) => asset || soleName || titleOf(sheet, column));
  if (!grid.asset) warnOfMissingHeader(sheet, roles, series, options, report);
  checkShortLines(sheet, roles, report);
  noteRoles(sheet, roles, names, report);
  if (assetColumn === undefined) requirePanelSize(sheet.rows.length, series.length);

  // 4. The numbers.
  const asset = (t: number, j: number): string =>
    assetColumn === undefined ? names[j] : cleanName(sheet.grid.cell(sheet.rows[t], assetColumn));
  const fields = series.map(({ field, title }) => field ?? title);
  const others = roles.numeric.filter((column) => !columns.includes(column));
  const values = readValues({ grid: sheet.grid, rows: sheet.rows, columns, fields, others, asset }, options, report);
  refuseMergedAssets(sheet, roles, values, options);

  // 5. One calendar for all assets.
  const panel = assemblePanel(sheet, roles, columns, names, values, report);
  if (options.kind === 'prices' && options.returns !== 'difference')
    dropMidpointSignsInPlace(panel, fields.every(namesCrspPrice), report);
  const adjusted = series.some(({ role, title }) =>
    [role, fieldOf(splitCompound(title)?.field ?? title)].includes('adjusted'),
  );
  return { ...withGivenName(panel, options), adjusted };
}
