// Names in text that is set out with spaces. Evidence: the place of each word on its line, over the columns of data.
import { range } from '../../numerics/vector.js';
import { isNumber } from '../cells/kinds.js';
import { isTimeOfDay } from '../cells/written-dates.js';
import type { Grid } from '../grid.js';
import type { Survey } from './survey.js';

interface Span {
  start: number;
  end: number;
}

const wordsOf = (line: string): Span[] =>
  [...line.matchAll(/"[^"]*"|\S+/g)].map(({ index, 0: word }) => ({ start: index, end: index + word.length }));

/** The parts of a line between its tabs and wider gaps. */
export const phrasesOf = (line: string): string[] => line.trim().split(/\s{2,}|\t/);

/** Where each column stands in the first rows; nothing if they are not aligned. */
function columnSpans(lines: readonly string[], width: number): Span[] | undefined {
  const rows = lines.map(wordsOf).filter(({ length }) => length === width);
  if (rows.length === 0 || lines.some((line) => line.includes('\t')) || !lines.some((line) => /\S {2,}\S/.test(line)))
    return undefined;
  const spans = range(width).map((j) => ({
    start: Math.min(...rows.map((words) => words[j].start)),
    end: Math.max(...rows.map((words) => words[j].end)),
  }));
  return spans.every(({ start }, j) => j === 0 || start > spans[j - 1].end) ? spans : undefined;
}

/** A name for each column, if every name stands over one column and every column of numbers under one name. */
export function namesByPosition(
  grid: Grid,
  { key }: Survey,
  data: readonly number[],
  row: number,
  width: number,
): string[] | undefined {
  const lineOf = (at: number): string => grid.spacedLine?.(at) ?? '';
  const [line, columns] = [lineOf(row), columnSpans(data.slice(0, 10).map(lineOf), width)];
  if (!columns || line.includes('\t')) return undefined;
  // Words with one space between them are one name, unless the first ends just where a column does.
  const phrases: Span[] = [];
  for (const word of wordsOf(line)) {
    const last = phrases.at(-1);
    if (last && word.start === last.end + 1 && !columns.some(({ end }) => end === last.end)) last.end = word.end;
    else phrases.push(word);
  }
  const names = columns.map(() => '');
  for (const { start, end } of phrases) {
    const under = range(width).filter((j) => start < columns[j].end && end > columns[j].start);
    const own = under.filter((j, k) => k === 0 || !isTimeOfDay(String(grid.cell(data[0], j))));
    const column =
      own[0] - Number(own[0] > 0 && isTimeOfDay(String(grid.cell(data[0], own[0]))) && names[own[0] - 1] === '');
    if (own.length !== 1 || names[column] !== '') return undefined;
    names[column] = line.slice(start, end).replace(/^"(.*)"$/, '$1');
  }
  const nameless = range(width).filter((j) => names[j] === '' && isNumber(grid.cell(data[0], j)));
  return nameless.every((j) => j === key || (j === 0 && phrases.length === width - 1)) ? names : undefined;
}
