// Tells a file's format by its content. Each parser is loaded when a file first needs it.
import { listNames } from '../../core/errors.js';
import type { Grid } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { quote, requireWithin, unreadable, type Report } from '../report.js';
import { jsonContent, looksLikeJson } from './json.js';
import { decodeText } from './text.js';

export type Content = { grid: Grid } | { inline: Record<string, unknown> };

const UNSUPPORTED: [RegExp, string][] = [
  [/^%PDF/, 'a PDF'],
  [/^(?:BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!|\(\xb5\/\xfd)/, 'packed with something other than gzip or zip'],
  [/^(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|\?xml|table)/i, 'a web page or XML, as a failed download often is'],
];

export async function openFile(
  bytes: Uint8Array,
  options: ReadOptions,
  report: Report,
  depth: number = 0,
): Promise<Content> {
  requireWithin('bytes', bytes.length);
  const start = Buffer.from(bytes.subarray(0, 64)).toString('latin1');
  const [gzip, zip] = [start.startsWith('\x1f\x8b'), start.startsWith('PK\x03\x04')];
  if ((gzip || zip) && depth > 1) unreadable('The file is packed too many times over.');
  if (gzip) {
    report.note('The file was unpacked from gzip.');
    return openFile((await import('./archive.js')).gunzip(bytes), options, report, depth + 1);
  }
  if (zip) {
    const files = await (await import('./archive.js')).unzip(bytes);
    if (files.has('xl/workbook.xml')) {
      const { workbookGrid, xlsxSheets } = await import('./workbook.js');
      return { grid: workbookGrid(await xlsxSheets(files), options, report) };
    }
    if (files.size !== 1)
      unreadable(
        `The zip file is not an xlsx workbook, and must then hold one file, not ${listNames([...files.keys()]) || 'none'}.`,
      );
    const [[name, content]] = files;
    report.note(`${quote(name)} was unpacked from a zip file.`);
    return openFile(content, options, report, depth + 1);
  }
  if (start.startsWith('ARROW1') || start.startsWith('\xff\xff\xff\xff')) {
    report.note('The table was read from Arrow.');
    return { grid: (await import('./arrow.js')).arrowGrid(bytes) };
  }
  if (start.startsWith('PAR1') && !/^[ -~\s]*$/.test(start)) {
    report.note('The table was read from Parquet.');
    return { grid: await (await import('./parquet.js')).parquetGrid(bytes) };
  }
  if (start.startsWith('\xd0\xcf\x11\xe0')) {
    const sheets = (await import('./xls.js')).xlsSheets(bytes);
    return { grid: (await import('./workbook.js')).workbookGrid(sheets, options, report) };
  }
  const unsupported = UNSUPPORTED.find(([signature]) => signature.test(start));
  if (unsupported) unreadable(`The file is ${unsupported[1]}. Send CSV, Excel, JSON, Parquet or Arrow.`);
  let text = await decodeText(bytes, options.encoding, report);
  if (text.startsWith('```')) {
    report.note('The code fence around the text was left out.');
    text = text
      .replace(/^```.*/, '')
      .trimEnd()
      .replace(/```$/, '');
  }
  if (!/\S/.test(text)) unreadable('The file is empty.');
  if (looksLikeJson(text)) return jsonContent(text, options, report);
  if (!/[\r\n]/.test(text))
    unreadable('The file has only one line. With curl use --data-binary, since -d removes line ends.');
  return { grid: (await import('./delimited.js')).delimitedGrid(text, options, report) };
}
