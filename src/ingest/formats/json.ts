// JSON and JSON Lines: records, rows, columns, pandas' orients, and the API's own inline form.
import { CovariaError } from '../../core/errors.js';
import { parseJson } from '../../core/json.js';
import { gridOfRecords, gridOfRows, type Grid } from '../grid.js';
import { requireWithin, unreadable, type Report } from '../report.js';

type Fields = Record<string, unknown>;

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isRows = (value: unknown): value is unknown[][] => Array.isArray(value) && value.every(Array.isArray);
const isRecords = (value: unknown): value is Fields[] =>
  Array.isArray(value) && value.length > 0 && value.every(isFields);
const own = (fields: Fields, key: string): unknown => (Object.hasOwn(fields, key) ? fields[key] : undefined);

export function looksLikeJson(text: string): boolean {
  return /^\s*(?:\/[/*].*\n\s*)?(?:\{|\[\s*[[{\]])/.test(text.slice(0, 4096));
}

/** Parsing cannot be stopped halfway, so the limits are checked on the punctuation first. */
function requireSize(text: string): { lineEnds: number } {
  let [values, containers, lineEnds] = [0, 0, 0];
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === 44) values++;
    else if (code === 91 || code === 123) containers++;
    else if (code === 10 || (code === 13 && text.charCodeAt(i + 1) !== 10)) lineEnds++;
  }
  requireWithin('fileCells', values);
  requireWithin('fileLines', containers);
  return { lineEnds };
}

function parseDocument(text: string, report: Report): unknown {
  const { lineEnds } = requireSize(text);
  const [firstLine] = /^\s*\{[^\r\n]*/.exec(text) ?? [''];
  if (!firstLine.trimEnd().endsWith('}') || !text.slice(firstLine.length).trimStart().startsWith('{'))
    return parseJson(Buffer.from(text));
  requireWithin('fileLines', lineEnds);
  report.note('The file is JSON Lines.');
  return text.split(/\r\n?|\n/).flatMap((line, k) => {
    try {
      return line.trim() ? [JSON.parse(line) as unknown] : [];
    } catch (error) {
      throw new CovariaError('invalid-json', `Line ${k + 1} is not valid JSON: ${(error as Error).message}.`, {
        status: 400,
      });
    }
  });
}

function keysOf(records: readonly Fields[]): string[] {
  const keys = new Set<string>();
  for (const record of records) for (const key of Object.keys(record)) keys.add(key);
  return [...keys];
}

function recordsGrid(records: Fields[]): Grid {
  const names = keysOf(records);
  return gridOfRecords(names, records.length, (t, j) => own(records[t], names[j]));
}

function objectGrid(document: Fields): Grid | undefined {
  const { columns, index, data } = document;
  if (Array.isArray(columns) && isRows(data)) {
    if (data.some((row) => row.length !== columns.length))
      unreadable('Each row of "data" needs one entry for each of "columns".');
    const labels = Array.isArray(index) ? [index] : [];
    return gridOfRecords([...labels.map(() => ''), ...columns.map(String)], data.length, (t, j) =>
      j < labels.length ? labels[j][t] : data[t][j - labels.length],
    );
  }
  const [names, entries] = [Object.keys(document), Object.values(document)];
  const lists = entries.filter(isRecords);
  if (lists.length === 1) return recordsGrid(lists[0]);
  if (entries.length > 0 && isRows(entries)) {
    if (entries.some((entry) => entry.length !== entries[0].length))
      unreadable('The lists in the JSON object differ in length.');
    return gridOfRecords(names, entries[0].length, (t, j) => entries[j][t]);
  }
  if (!isRecords(entries)) return undefined;
  // Either level may be the dates, and there are more of them or they start with a digit.
  const inner = keysOf(entries);
  const byRow =
    names.every((name) => /^\d/.test(name)) &&
    !(inner.every((name) => /^\d/.test(name)) && inner.length >= names.length);
  return byRow
    ? gridOfRecords(['', ...inner], names.length, (t, j) => (j === 0 ? names[t] : own(entries[t], inner[j - 1])))
    : gridOfRecords(['', ...names], inner.length, (t, j) => (j === 0 ? inner[t] : own(entries[j - 1], inner[t])));
}

export function jsonContent(text: string, report: Report): { grid: Grid } | { inline: Fields } {
  const document = parseDocument(text, report);
  if (isFields(document) && ['assets', 'kind', 'values'].some((key) => key in document) && !isRecords(document.values))
    return { inline: document };
  report.note('The table was read from JSON.');
  if (isRecords(document)) return { grid: recordsGrid(document) };
  if (isRows(document)) return { grid: { ...gridOfRows(document), impliesPoint: true } };
  const grid = isFields(document) ? objectGrid(document) : undefined;
  return {
    grid: grid ?? unreadable('The JSON holds no table. Send a list of records, or {kind, assets, dates, values}.'),
  };
}
