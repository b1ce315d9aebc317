import { zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { option, say } from '../../core/advice.js';
import { listNames } from '../../core/errors.js';
import { isNumber } from '../cells/kinds.js';
import { gridOfRows, toCell, type Grid } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { badOption, quote, requireWithin, unreadable, type Report } from '../report.js';

const SHEET_ROWS = 2 ** 20;

/** The cells that the parser will make: it pads a sheet to a rectangle, so one far cell can cost gigabytes. */
function paddedSize(xml: string): number {
  let [rows, columns] = [0, 0];
  for (const [tag, name] of xml.matchAll(/<(?:[^\s<>:]+:)?(c|row)\s[^<>]*>?/g)) {
    for (const [, address] of tag.matchAll(/[\s:"']r\s*=\s*["']([^"']*)/g)) {
      const [, letters, digits] = /^([A-Z]{0,3})(\d{1,7})$/.exec(address) ?? [];
      if (!digits || +digits > SHEET_ROWS)
        unreadable(`The workbook has a cell at ${quote(address)}, which no sheet has.`);
      rows = Math.max(rows, +digits);
      if (name === 'c' && !tag.endsWith('/>'))
        columns = Math.max(
          columns,
          [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
        );
    }
    if (!tag.endsWith('>') || !/^(?:[^"']|"[^"]*"|'[^']*')*$/.test(tag.slice(0, 2000)) || tag.length > 2000)
      unreadable('The workbook has a malformed cell.');
  }
  return rows * Math.max(columns, 8);
}

/** The workbook again, uncompressed, with only parts whose size has been checked. */
function checkedWorkbook(files: Map<string, Uint8Array>): Buffer {
  const parts: Record<string, Uint8Array> = {};
  let cells = 0;
  for (const [name, bytes] of files) {
    if (!/\.xml(\.rels)?$/.test(name)) continue;
    parts[name] = bytes;
    const xml = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
    // The parser knows only one of XML's two ways to say yes.
    if (name === 'xl/workbook.xml')
      parts[name] = Buffer.from(xml.replace(/(?<=date1904\s?=\s?["'])true/, '1'), 'latin1');
    if (!xml.includes('sheetData')) continue;
    requireWithin('fileCells', (cells += paddedSize(xml)));
    // The parser would read an ISO time without a zone on this machine's clock.
    if (xml.includes('t="d"'))
      parts[name] = Buffer.from(
        xml.replace(/(t="d"[^<>]{0,80}><(?:\w+:)?v>[\d-]{10}T[\d:.]{5,20})</g, '$1Z<'),
        'latin1',
      );
  }
  const packed = zipSync(parts, { level: 0 });
  return Buffer.from(packed.buffer, packed.byteOffset, packed.length);
}

/** A day number cannot hold a time exactly, so 09:30 may come as 09:29:59.999. A time alone falls on day 0, in 1899. */
function dateText(date: Date): string {
  const second = 1000 * Math.round(date.getTime() / 1000);
  const text = String(toCell(Math.abs(second - date.getTime()) <= 2 ? new Date(second) : date)).replace('Z', '');
  return /^1899-12-3[01]T/.test(text) ? text.slice(11) : text;
}

export interface Worksheet {
  sheet: string;
  data: unknown[][];
  from1904: boolean;
}

export async function xlsxSheets(files: Map<string, Uint8Array>): Promise<Worksheet[]> {
  const sheets = await readWorkbook(checkedWorkbook(files)).catch((error: Error) =>
    unreadable(`The workbook is damaged: ${error.message}.`),
  );
  // A tab with a chart, a dialog or macros has no cells.
  const cellless = [...files.keys()].filter((name) => /^xl\/(chart|dialog|macro)sheets\/[^/]+\.xml$/.test(name));
  if (sheets.filter(({ data }) => !data).length > cellless.length)
    unreadable('The workbook is damaged: a sheet has no part of its own.');
  const from1904 = /date1904\s?=\s?["'](?:1|true)/.test(new TextDecoder().decode(files.get('xl/workbook.xml')));
  return sheets.map(({ sheet, data = [] }) => ({ sheet, data, from1904 }));
}

export function workbookGrid(sheets: Worksheet[], options: ReadOptions, report: Report): Grid {
  const names = sheets.map(({ sheet }) => sheet);
  const numberRows = sheets.map(
    ({ data }) => data.filter((row) => row.some((value) => isNumber(toCell(value)))).length,
  );
  // A cover sheet may hold a few numbers too.
  const least = Math.max(1, Math.min(10, Math.max(0, ...numberRows) / 2));
  const tables = sheets.filter((_, k) => numberRows[k] >= least);
  const { sheet: wanted } = options;
  const chosen =
    wanted === undefined
      ? (tables[0] ?? unreadable('No sheet of the workbook holds numbers.'))
      : (sheets[names.indexOf(wanted)] ??
        sheets[Number(wanted) - 1] ??
        badOption(`The workbook has no sheet ${quote(wanted)}. It has ${listNames(names)}.`));
  report.note(`The sheet ${quote(chosen.sheet)} of a workbook was read.`);
  if (wanted === undefined && tables.length > 1) {
    const others = listNames(tables.slice(1).map(({ sheet }) => sheet));
    report.warn(
      'other-tables',
      say`Only the sheet ${quote(chosen.sheet)} was read. Choose among ${others} with ${option('sheet')}.`,
    );
  }
  if (options.unit === 'percent')
    report.note('A cell that a workbook shows as 1% holds 0.01, so its unit is decimal, not percent.');
  for (const row of chosen.data)
    for (const [column, value] of row.entries()) if (value instanceof Date) row[column] = dateText(value);
  return { ...gridOfRows(chosen.data), from1904: chosen.from1904 };
}
