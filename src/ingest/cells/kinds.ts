import type { Cell } from '../grid.js';
import { isMissingWord, parseNumber } from './numbers.js';
import { parseWrittenDate } from './written-dates.js';

export type CellKind = 'blank' | 'missing' | 'number' | 'date' | 'text';

export function isNumber(cell: Cell): boolean {
  if (typeof cell === 'number') return true;
  return (
    /\p{Nd}/u.test(cell) && !(Number.isNaN(parseNumber(cell, 'point')) && Number.isNaN(parseNumber(cell, 'comma')))
  );
}

export function isDate(cell: Cell): boolean {
  return typeof cell === 'string' && parseWrittenDate(cell) !== null;
}

/** A number that could not be a name, as 7203 could. */
export function isFraction(cell: Cell): boolean {
  return isNumber(cell) && !/^\d+$/.test(String(cell));
}

export function kindOf(cell: Cell): CellKind {
  if (cell === '') return 'blank';
  if (isNumber(cell)) return 'number';
  return isMissingWord(cell as string) ? 'missing' : isDate(cell) ? 'date' : 'text';
}
