// CSV and its kin. csv-parse reads the text up to the last line with intricate quoting. The plain lines after it,
// in a large file nearly all, are only indexed, which is many times quicker and holds no string for each cell.
import { CsvError, parse } from 'csv-parse/sync';
import type { Grid } from '../grid.js';
import type { ReadOptions } from '../options.js';
import { requireWithin, unreadable, type Report } from '../report.js';
import { detectSeparator, SEPARATORS } from './separator.js';

const [TAB, LF, CR, SPACE, QUOTE] = [9, 10, 13, 32, 34];

class Offsets {
  data: Int32Array;
  length = 0;

  constructor(expected: number) {
    this.data = new Int32Array(1024 + Math.floor(expected));
  }

  push(value: number): void {
    if (this.length === this.data.length) {
      const grown = new Int32Array(2 * this.length);
      grown.set(this.data);
      this.data = grown;
    }
    this.data[this.length++] = value;
  }
}

interface PlainLines {
  /** The characters and lines before them. */
  start: number;
  linesBefore: number;
  /** For each line, the start of each of its cells and then one past its end. */
  bounds: Offsets;
  /** Where each line's entries in `bounds` begin. */
  lines: Offsets;
}

/** A line is plain if its quotes only enclose whole fields, without a quote or a line end inside. */
function indexPlainLines(text: string, separator: number): PlainLines {
  const index: PlainLines = { start: 0, linesBefore: 0, bounds: new Offsets(text.length / 5), lines: new Offsets(0) };
  const { bounds, lines } = index;
  let cells = 0;
  for (let i = 0, line = 1; i < text.length; line++) {
    const first = bounds.length;
    let plain = true;
    let quoted = false;
    let enclosed = 0;
    lines.push(first);
    bounds.push(i);
    for (; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code === separator) {
        if (quoted) enclosed++;
        else bounds.push(i + 1);
        if ((bounds.length & 0xffff) === 0) requireWithin('fileColumns', bounds.length - first);
      } else if (code > QUOTE) continue;
      else if (code === LF || code === CR) break;
      else if (code === QUOTE) {
        const next = i + 1 < text.length ? text.charCodeAt(i + 1) : LF;
        plain &&= quoted ? next === separator || next === LF || next === CR : i === bounds.data[bounds.length - 1];
        quoted = !quoted;
      }
    }
    plain &&= !quoted;
    // After a stray quote, separators that seemed enclosed may count.
    const width = bounds.length - first + (plain ? 0 : enclosed);
    requireWithin('fileColumns', width);
    requireWithin('fileCells', (cells += width));
    requireWithin('fileLines', line);
    bounds.push(i + 1);
    i += text.charCodeAt(i) === CR && text.charCodeAt(i + 1) === LF ? 2 : 1;
    if (plain) continue;
    [index.start, index.linesBefore] = [i, line];
    bounds.length = lines.length = 0;
  }
  lines.push(bounds.length);
  return index;
}

function parseRecords(text: string, delimiter: string): { records: string[][]; lines: number[] } {
  const lines: number[] = [];
  try {
    const records = parse(text, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      ltrim: true,
      on_record: (record: string[], context) => (lines.push(context.lines), record),
    });
    return { records, lines };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return unreadable(`The quotes do not pair up, from line ${(lines.at(-1) ?? 0) + 1} on.`);
  }
}

/** Spreadsheets write ="0123" to keep text as text. */
const tidy = (field: string): string =>
  field
    .trim()
    .replace(/^=?"([^"]*)"$/, '$1')
    .trim();

export function splitText(text: string, separator: string): Grid {
  const {
    start,
    linesBefore,
    bounds: { data: bounds },
    lines: { data: lines, length },
  } = indexPlainLines(text, separator.charCodeAt(0));
  const head = parseRecords(text.slice(0, start), separator);
  const top = head.records.length;
  return {
    rows: top + length - 1,
    width: (row) => (row < top ? head.records[row].length : lines[row - top + 1] - lines[row - top] - 1),
    cell(row, column) {
      if (row < top) return tidy(head.records[row][column] ?? '');
      const k = lines[row - top] + column;
      if (k + 1 >= lines[row - top + 1]) return '';
      const [from, to] = [bounds[k], bounds[k + 1] - 1];
      const quotes = from < to && text.charCodeAt(from) === QUOTE ? 1 : 0;
      return text.slice(from + quotes, to - quotes).trim();
    },
    line: (row) => (row < top ? head.lines[row] : linesBefore + row - top + 1),
    lineWord: 'line',
    impliesPoint: separator === ',',
  };
}

/** In columns set out with spaces, a run of them between two fields is one separator. */
function spacesToTabs(text: string): string {
  const bytes = Buffer.from(text);
  let size = 0;
  for (let i = 0, quoted = false, gap = false; i < bytes.length; i++) {
    const byte = bytes[i];
    if (!quoted && (byte === SPACE || byte === TAB)) {
      gap = size > 0 && bytes[size - 1] !== LF && bytes[size - 1] !== CR;
      continue;
    }
    if (gap && byte !== LF && byte !== CR) bytes[size++] = TAB;
    if (byte === QUOTE) quoted = !quoted;
    gap = false;
    bytes[size++] = byte;
  }
  return bytes.toString('utf8', 0, size);
}

function spacedGrid(text: string): Grid {
  const grid = splitText(spacesToTabs(text), '\t');
  return { ...grid, spacedLine: (row) => text.split(/\r\n?|\n/, grid.line(row)).at(-1) ?? '' };
}

export function delimitedGrid(text: string, options: ReadOptions, report: Report): Grid {
  const [declaration, declared] = /^"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])/i.exec(text) ?? [''];
  const body = text.slice(declaration.length);
  const name = options.separator ?? (declared ? null : detectSeparator(body));
  const separator = name ? SEPARATORS[name] : (declared ?? '\t');
  if (name !== 'comma')
    report.note(
      name
        ? `Fields are separated by ${name}s.`
        : declared
          ? `The first line declares the separator ${JSON.stringify(declared)}.`
          : 'The file has one column.',
    );
  return separator === ' ' ? spacedGrid(body) : splitText(body, separator);
}
