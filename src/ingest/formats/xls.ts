// Workbooks of Excel 5 to 2003.
import { requireWithin, unreadable } from '../report.js';
import { read, SSF, utils, type CellObject, type WorkBook, type WorkSheet } from './sheetjs.js';
import type { Worksheet } from './workbook.js';

/** The day number of 1970-01-01 in a workbook's two calendars. */
const EPOCHS = { 1900: 25_569, 1904: 24_107 };

function parse(bytes: Uint8Array): WorkBook {
  try {
    return read(Buffer.from(bytes), { cellNF: true, cellText: false, cellFormula: false, cellHTML: false });
  } catch (error) {
    const { message } = error as Error;
    return unreadable(
      /password|encrypt/i.test(message)
        ? 'The workbook has a password. Save it without one.'
        : `The file is not an xls workbook, or is damaged: ${message}.`,
    );
  }
}

function valueOf({ t: type, v: value, z: format }: CellObject, epoch: number): unknown {
  if (type === 'e') return '#N/A';
  if (typeof value !== 'number' || !(SSF as { is_date(format: unknown): boolean }).is_date(format ?? '')) return value;
  // A time alone falls on day 0 of either calendar.
  return new Date(Math.round((value - (value < 1 ? EPOCHS[1900] : epoch)) * 86_400_000));
}

export function xlsSheets(bytes: Uint8Array): Worksheet[] {
  const { SheetNames, Sheets, Workbook } = parse(bytes);
  const epoch = EPOCHS[Workbook?.WBProps?.date1904 ? 1904 : 1900];
  let cells = 0;
  return SheetNames.map((sheet) => {
    const content: WorkSheet = Sheets[sheet] ?? {};
    const data: unknown[][] = [];
    // A chart's tab holds a copy of the numbers that it draws.
    for (const address of content['!type'] === 'chart' ? [] : Object.keys(content)) {
      if (address.startsWith('!')) continue;
      const { r, c } = utils.decode_cell(address);
      requireWithin('fileLines', r);
      while (data.length <= r) data.push([]);
      requireWithin('fileCells', (cells += Math.max(0, c + 1 - data[r].length)));
      data[r][c] = valueOf(content[address] as CellObject, epoch);
    }
    return { sheet, data, from1904: epoch === EPOCHS[1904] };
  });
}
