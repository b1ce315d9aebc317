import { stringify, type Options } from 'csv-stringify/browser/esm/sync';
import { element } from './dom.js';
import type { Rows } from './types.js';
import { button } from './widgets.js';

export type Cells = (string | number | null)[][];

export function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers keep their sign and digits. */
function defuse(text: string): string {
  return /^[=+\-@\t\r＝＋－＠]/.test(text) ? `'${text}` : text;
}

export function saveCsv(name: string, cells: Cells, options: Options = {}): void {
  save(`${name}.csv`, new Blob([stringify(cells, { ...options, cast: { string: defuse } })], { type: 'text/csv' }));
}

export function csvButton(name: string, cells: () => Cells, label: string = 'CSV'): HTMLButtonElement {
  const write = (): void => saveCsv(name, cells());
  return Object.assign(button(label, write, 'small'), { ariaLabel: `Download ${name} as CSV` });
}

export function matrixCells(rows: string[], columns: string[], values: Rows): Cells {
  return [['asset', ...columns], ...values.map((row, i) => [rows[i], ...row])];
}
