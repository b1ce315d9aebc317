// JSON and JSON Lines: the API's own inline form, or else the largest table that the document holds.
import { option, say } from '../../core/advice.js';
import { codedError, listNames } from '../../core/errors.js';
import { parseJson } from '../../core/json.js';
import { kindOf } from '../cells/kinds.js';
import { gridOfRecords, gridOfRows, toCell, type Grid } from '../grid.js';
import { assetWordRank, fieldOf, isValueField } from '../layout/words.js';
import type { ReadOptions } from '../options.js';
import { badOption, quote, requireWithin, unreadable, type Report } from '../report.js';
import { isFields, isRecords, tablesIn, type JsonRecord, type JsonTable } from './json-tables.js';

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
      throw codedError('invalid-json', `Line ${k + 1} is not valid JSON: ${(error as Error).message}.`);
    }
  });
}

/** A series that is keyed by date is named after its key, so its name says nothing of its shape. */
function shapeOf({ columns }: JsonTable): string {
  if (columns.length === 2 && columns[0].name === 'date') return 'series';
  return columns
    .map(({ name }) => name)
    .sort()
    .join('\n');
}

/** What tells tables of one shape apart: the assets that are named beside them, or else their keys. */
function labelsOf(tables: readonly JsonTable[]): string[] {
  const assets = tables.map(({ asset }) => asset ?? '');
  if (new Set(assets).size === tables.length) return assets;
  return tables.map(({ path }) => path.filter((key, k) => tables.some((other) => other.path[k] !== key)).join(' '));
}

/** Tables of one shape, one for each asset or page, as one long table. */
function stacked(tables: readonly JsonTable[]): JsonTable {
  const [first] = tables;
  if (tables.length === 1) return first;
  const records = tables.reduce((sum, table) => sum + table.records, 0);
  requireWithin('fileLines', records);
  const [owners, starts] = [new Int32Array(records), [0]];
  tables.forEach((table, k) => owners.fill(k, starts[k], (starts[k + 1] = starts[k] + table.records)));
  const columns = first.columns.map(({ name }, j) => {
    const parts = tables.map((table) => table.columns.find((column) => column.name === name) ?? table.columns[j]);
    return { name, value: (t: number) => parts[owners[t]].value(t - starts[owners[t]]) };
  });
  const labels = labelsOf(tables);
  const paged = labels.every((label, k) => label === String(k + 1));
  if (paged || columns.some(({ name }) => assetWordRank(name) <= assetWordRank('symbol')))
    return { ...first, records, columns, rows: undefined };
  return { path: first.path, records, columns: [{ name: 'ticker', value: (t) => labels[owners[t]] }, ...columns] };
}

function holdsNumbers({ records, columns }: JsonTable): boolean {
  return [0, records >> 1, records - 1].some((t) => columns.some(({ value }) => kindOf(toCell(value(t))) === 'number'));
}

/** The tables to choose from, the likeliest first. Keys such as "prices" and "volumes" name fields, and not assets. */
function rankedTables(document: unknown): JsonTable[] {
  const found = tablesIn(document);
  const shapes = new Map<string, JsonTable[]>();
  for (const table of found.length > 1 ? found.filter(holdsNumbers) : found) {
    const shape = shapeOf(table);
    if (!shapes.get(shape)?.push(table)) shapes.set(shape, [table]);
  }
  const namesValues = ({ path }: JsonTable): boolean =>
    path.some((key) => /[a-z]/.test(key) && isValueField(fieldOf(key)));
  return [...shapes.values()]
    .flatMap((tables) => {
      const valued = tables.filter(namesValues);
      const others = tables.filter((table) => !namesValues(table));
      return valued.length > 0 ? [stacked(valued), ...others] : stacked(tables);
    })
    .sort((a, b) => b.records - a.records);
}

function gridOf({ rows, columns, records, asset }: JsonTable): Grid {
  const grid = rows
    ? { ...gridOfRows(rows), impliesPoint: true }
    : gridOfRecords(
        columns.map(({ name }) => name),
        records,
        (t, j) => columns[j].value(t),
      );
  return { ...grid, asset };
}

export function jsonContent(
  text: string,
  { sheet }: ReadOptions,
  report: Report,
): { grid: Grid } | { inline: JsonRecord } {
  const document = parseDocument(text, report);
  if (isFields(document) && ['assets', 'kind', 'values'].some((key) => key in document) && !isRecords(document.values))
    return { inline: document };
  const tables = rankedTables(document);
  if (tables.length === 0) {
    const message = Object.values(document as JsonRecord).find(
      (value) => typeof value === 'string' && value.includes(' '),
    );
    const says = message ? `, and says ${quote(message as string)}` : '';
    unreadable(`The JSON holds no table${says}. Send a list of records, or {kind, assets, dates, values}.`);
  }
  const names = tables.map(({ path }) => path.join('.'));
  const table =
    sheet === undefined || tables.length === 1
      ? tables[0]
      : (tables[names.indexOf(sheet)] ??
        tables[Number(sheet) - 1] ??
        badOption(`The JSON has no table ${quote(sheet)}. It has ${listNames(names)}.`));
  report.note('The table was read from JSON.');
  if (tables.length > 1) {
    const others = listNames(names.filter((_, k) => tables[k] !== table));
    const choice = `Only the table under ${quote(table.path.join('.'))} was read.`;
    report.note(`${choice} The other sheets are ${others}.`);
    if (sheet === undefined && 2 * tables[1].records > table.records)
      report.warn('other-tables', say`${choice} Choose among ${others} with ${option('sheet')}.`);
  }
  return { grid: gridOf(table) };
}
